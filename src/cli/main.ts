import { Builtins, Cli } from 'clipanion';
import { version } from '../build-id.js';
import { BuildCommand } from './commands/build.js';
import { CheckCommand } from './commands/check.js';
import { ConvertCommand } from './commands/convert-numeric-file.js';
import { ReplCommand } from './commands/repl.js';
import { RunCommand } from './commands/run.js';
import { complain, Status, writerFor } from './report.js';

const cli = Cli.from(
  [RunCommand, BuildCommand, CheckCommand, ReplCommand, ConvertCommand, Builtins.HelpCommand, Builtins.VersionCommand],
  {
    binaryName: 'basjit',
    binaryLabel: 'basjit, a compiler from classic BASIC to WebAssembly',
    binaryVersion: version,
    enableColors: false,
  },
);

async function main(args: string[]): Promise<number> {
  const context = { ...Cli.defaultContext, stdout: writerFor(1), stderr: writerFor(2) };
  let command;
  try {
    command = cli.process(args, context);
  } catch (error) {
    complain(`${(error as Error).message.split('\n\n')[0]}\nTry "basjit --help", or "basjit COMMAND --help".`);
    return Status.refused;
  }
  return cli.run(command, context);
}

process.exit(await main(process.argv.slice(2)));
