import { Command, Option } from 'clipanion';
import { version } from '../../driver/build-facts.js';
import { LanguageCommand } from './options.js';

export class LspCommand extends LanguageCommand {
  static override paths = [['lsp']];
  static override usage = Command.Usage({
    description: 'Serve an editor, by the Language Server Protocol',
    details: "The editor starts it. The options are those of check, and the editor's settings override them.",
    examples: [['In the set-up of an editor', '$0 lsp --stdio']],
  });

  stdio = Option.Boolean('--stdio', true, { description: 'Use standard input and output, which is the only way' });
  /** Some editors add this option. vscode-languageserver reads it, and ends the server when that process has gone. */
  clientProcessId = Option.String('--clientProcessId', { hidden: true });

  protected async perform(): Promise<number> {
    const flags = this.language();
    const { serve } = await import('../../editor/server.js');
    serve(process.stdin, process.stdout, flags, version);
    // The server ends the process itself, when the editor tells it to.
    return new Promise(() => undefined);
  }
}

/** clipanion accepts `--name=value` only for a name in lower case, so this option is split into two arguments. */
export const splitClientOption = (arg: string): string[] => arg.split(/(?<=^--clientProcessId)=/);
