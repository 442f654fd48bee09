import { Command, Option } from 'clipanion';
import { MAX_FILE_BYTES } from '../../../runtime/abi/limits.js';
import { readInput, writeOutput } from '../../node/files.js';
import { convertNumericFile } from '../numeric-file.js';
import { Status, UsageError } from '../../node/report.js';
import { BasjitCommand } from './options.js';

export class ConvertCommand extends BasjitCommand {
  static override paths = [['convert-numeric-file']];
  static override usage = Command.Usage({
    description: 'Convert a random numeric file between single and extended precision',
    details:
      'A Multics program opens only numeric files of its own precision. No value changes. The two names may be the same.',
    examples: [['For programs run with --extended', '$0 convert-numeric-file readings readings.dp']],
  });

  single = Option.Boolean('--single', false, { description: 'Convert to single precision' });
  double = Option.Boolean('--double', false, { description: 'Convert to extended precision, which is the default' });
  old = Option.String({ name: 'old' });
  new = Option.String({ name: 'new' });

  protected perform(): number {
    if (this.single && this.double) throw new UsageError('give --single or --double, not both');
    writeOutput(
      this.new,
      convertNumericFile(this.old, readInput(this.old, MAX_FILE_BYTES), this.single ? 'single' : 'extended'),
    );
    return Status.done;
  }
}
