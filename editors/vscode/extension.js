import { workspace } from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node';

let client;

export async function activate({ extension }) {
  const [program, ...args] = workspace.getConfiguration('basjit').get('command');
  // On Windows npm installs a command as a batch file, which only a shell can start.
  const shell = process.platform === 'win32';
  const quoted = (word) => (shell && word.includes(' ') ? `"${word}"` : word);
  client = new LanguageClient(
    'basjit',
    { command: quoted(program), args: [...args.map(quoted), 'lsp', '--stdio'], options: { shell } },
    {
      documentSelector: extension.packageJSON.contributes.languages.map(({ id }) => ({ language: id })),
      synchronize: { configurationSection: 'basjit' },
    },
  );
  await client.start();
}

export const deactivate = () => client?.stop();
