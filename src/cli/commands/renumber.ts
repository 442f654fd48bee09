import { Command, Option } from 'clipanion';
import { LanguageCommand } from './options.js';
import { isWholeNumber } from './validators.js';

/** A longer number might not be exact. */
const DIGITS = /^\d{1,15}$/;

export class RenumberCommand extends LanguageCommand {
  static override paths = [['renumber']];
  static override usage = Command.Usage({
    description: 'Give the lines of a program new numbers',
    details: `
      It changes the line numbers and what refers to them, and no other byte. Without \`-o\` the file is replaced, in one step.

      It changes nothing, and the exit status is 2, if that is not safe: a line is missing or does not parse, or a jump is computed.
      A result that it has to warn of, such as one that stores \`ERL\`, is written only to another file, with \`-o\`.
    `,
    examples: [
      ['Number the lines 10, 20, 30', '$0 renumber game.bas'],
      ['See the result of other numbers', '$0 renumber game.bas --start 1000 --step 5 -o -'],
    ],
  });

  output = Option.String('-o,--output', { description: 'The file to write instead, or - for standard output' });
  start = Option.String('--start', '10', {
    description: 'The number of the first line; by default 10',
    validator: isWholeNumber(0, DIGITS),
  });
  step = Option.String('--step', '10', {
    description: 'How much each line adds to it; by default 10',
    validator: isWholeNumber(1, DIGITS),
  });
  file = Option.String({ name: 'file' });

  protected async perform(): Promise<number> {
    const numbering = { start: this.start, step: this.step };
    return (await import('../listing.js')).renumberFile(this.file, this.output, this.language(), numbering);
  }
}
