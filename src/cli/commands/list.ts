import { Command, Option } from 'clipanion';
import { LanguageCommand } from './options.js';

export class ListCommand extends LanguageCommand {
  static override paths = [['list']];
  static override usage = Command.Usage({
    description: 'Print a program as text, even one that is tokenized or protected',
    details: 'The text is UTF-8 with LF line ends, and runs as the file does. Mistakes in the program do not matter.',
    examples: [
      ['Read a file that GW-BASIC saved', '$0 list GAME.BAS'],
      ['Convert it to text', '$0 list GAME.BAS > game-text.bas'],
    ],
  });

  file = Option.String({ name: 'file' });

  protected async perform(): Promise<number> {
    return (await import('../listing.js')).listFile(this.file, this.language());
  }
}
