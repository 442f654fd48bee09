import { Command, Option } from 'clipanion';
import { standardStreams } from '../../../runtime/host/node-streams.js';
import { readInput } from '../../node/files.js';
import { inform, showDiagnostics, Status } from '../../node/report.js';
import { RunningCommand } from './options.js';

export class ReplCommand extends RunningCommand {
  static override paths = [['repl']];
  static override usage = Command.Usage({
    description: 'Enter, edit and run a program line by line',
    details:
      'The file, if there is one, is read first and chooses the dialect. Ctrl-C stops a program and keeps its variables. Type help for the commands.',
    examples: [
      ['Work on a program', '$0 repl orbit.bas'],
      ['Start one in GW-BASIC', '$0 repl'],
      ['Start one in BEYSIK', '$0 repl --dialect beysik'],
    ],
  });

  file = Option.String({ name: 'file', required: false });

  protected async perform(): Promise<number> {
    const choices = this.choices(this.file ?? '');
    const source = { file: choices.file, contents: this.file === undefined ? '' : readInput(this.file) };
    const { startOfSession } = await import('../../driver/session-start.js');
    const { start, diagnostics } = startOfSession(source, choices);
    showDiagnostics(diagnostics, choices.quiet);
    if (!start) return Status.refused;
    const { dialect, lines, greeting } = start;
    const isTerminal = standardStreams.isTerminal(0) && standardStreams.isTerminal(1);
    if (isTerminal) inform(`basjit: ${greeting}\n`);
    const { runConsole } = await import('../../node/console/console.js');
    return runConsole({ dialect, choices, lines, isTerminal });
  }
}
