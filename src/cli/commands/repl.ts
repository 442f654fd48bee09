import { Command, Option } from 'clipanion';
import { standardStreams } from '../../../runtime/host/node-streams.js';
import { readLines } from '../../source/decode.js';
import { readInput } from '../files.js';
import { inform, showDiagnostics, Status, UsageError } from '../report.js';
import { RunningCommand } from './options.js';

const BANNERS = {
  beysik: 'basjit: BEYSIK. Type HELP for the commands, and END or Ctrl-D to leave.\n',
  bas: 'basjit: Unix bas. Type help for the commands, and done or Ctrl-D to leave.\n',
};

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
    const dialect =
      choices.dialect ??
      (this.file === undefined
        ? 'beysik'
        : (await import('../../driver/analyze.js')).directDialectOf(source.file, lines, choices));
    if (dialect !== 'bas' && dialect !== 'beysik')
      throw new UsageError(`only bas and BEYSIK have a direct mode: use "basjit run" for ${dialect}`);
    const isTerminal = standardStreams.isTerminal(0) && standardStreams.isTerminal(1);
    if (isTerminal) inform(BANNERS[dialect]);
    const { runConsole } = await import('../console.js');
    return runConsole({ dialect, choices, lines }, isTerminal);
  }
}
