import { Command, Option } from 'clipanion';
import { standardStreams } from '../../../runtime/host/node-streams.js';
import { readLines } from '../../source/decode.js';
import { listed } from '../../source/render.js';
import { readInput } from '../files.js';
import { inform, showDiagnostics, Status, UsageError } from '../report.js';
import { RunningCommand } from './options.js';

export class ReplCommand extends RunningCommand {
  static override paths = [['repl']];
  static override usage = Command.Usage({
    description: 'Enter, edit and run lines of BEYSIK or Unix bas',
    details:
      'The file, if there is one, is read first as if it were typed. Ctrl-C stops a program and keeps its variables; in BEYSIK, CONTINUE resumes it.',
    examples: [
      ['BEYSIK', '$0 repl'],
      ['Unix bas, starting with a file', '$0 repl --dialect bas plot.bas'],
    ],
  });

  file = Option.String({ name: 'file', required: false });

  protected async perform(): Promise<number> {
    const choices = this.choices(this.file ?? '');
    const source = { file: choices.file, contents: this.file === undefined ? '' : readInput(this.file) };
    const lines = readLines(source);
    if (!Array.isArray(lines)) {
      showDiagnostics([lines], false);
      return Status.refused;
    }
    const { FRONT_ENDS } = await import('../../driver/dialects.js');
    const { directDialectOf } = await import('../../driver/choice.js');
    const dialect = choices.dialect ?? directDialectOf(source.file, lines, choices);
    const { title, directMode } = FRONT_ENDS[dialect];
    if (!directMode) {
      const having = Object.values(FRONT_ENDS).flatMap((each) => each.directMode?.shortTitle ?? []);
      throw new UsageError(`only ${listed(having)} have a direct mode: use "basjit run" for ${dialect}`);
    }
    const isTerminal = standardStreams.isTerminal(0) && standardStreams.isTerminal(1);
    if (isTerminal) inform(`basjit: ${title}. ${directMode.greeting}\n`);
    const { runConsole } = await import('../console.js');
    return runConsole({ dialect, choices, lines }, isTerminal);
  }
}
