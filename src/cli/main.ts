/**
 * Picks the command, parses its arguments and runs it. Loading scripts is much of a short run's time, so each command
 * imports the compiler and its other large parts only when it needs them.
 */
import { workerData } from 'node:worker_threads';
import { Cli, type CommandClass } from 'clipanion';
import { tuneEngine } from '../../runtime/host/node-engine.js';
import { version } from '../driver/build-facts.js';
import { BuildCommand } from './commands/build.js';
import { CheckCommand } from './commands/check.js';
import { ConvertCommand } from './commands/convert-numeric-file.js';
import { ListCommand } from './commands/list.js';
import { LspCommand, splitClientOption } from './commands/lsp.js';
import { nameOf } from './commands/options.js';
import { RenumberCommand } from './commands/renumber.js';
import { ReplCommand } from './commands/repl.js';
import { RunCommand } from './commands/run.js';
import type { WorkerSetup } from '../node/console/protocol.js';
import { Help } from './help.js';
import { explainMisuse, explainUnknownCommand } from './misuse.js';
import { loadBinaryen } from '../node/load-binaryen.js';
import { complain, deliver, Status, statusFor } from '../node/report.js';
import { lacksAddressSpace, restartInLessAddressSpace } from '../node/restart.js';

const COMMANDS: CommandClass[] = [
  RunCommand,
  BuildCommand,
  CheckCommand,
  ListCommand,
  RenumberCommand,
  ReplCommand,
  LspCommand,
  ConvertCommand,
];

async function main(args: string[]): Promise<number> {
  const [word = 'help', ...rest] = args;
  const isHelp = (arg: string): boolean => arg === '--help' || arg === '-h';
  const asksForHelp = word === 'help' || isHelp(word);
  const command = COMMANDS.find((each) => nameOf(each) === (asksForHelp ? rest[0] : word));
  if (word === '--version' || word === '-v') return answer(`${version}\n`);
  const own = rest.includes('--') ? rest.slice(0, rest.indexOf('--')) : rest;
  if (asksForHelp || (command && own.some(isHelp)))
    return answer(new Help(COMMANDS).usage(command, { detailed: true }));
  if (!command) return refuse(explainUnknownCommand(word, COMMANDS));

  if (lacksAddressSpace()) return restartInLessAddressSpace();
  let parsed;
  try {
    parsed = Cli.from(command).process(command === LspCommand ? args.flatMap(splitClientOption) : args);
  } catch (error) {
    return refuse(explainMisuse(command, (error as Error).message));
  }
  return (await parsed.execute()) ?? Status.done;
}

function answer(text: string): number {
  deliver(text);
  return Status.done;
}

function refuse(message: string): number {
  complain(message);
  return Status.refused;
}

/** The worker thread of a direct-mode session runs this script too, and starts here. */
async function session(setup: WorkerSetup): Promise<number> {
  tuneEngine();
  await loadBinaryen();
  return (await import('../node/console/worker.js')).runSession(setup);
}

void (workerData?.signals ? session(workerData as WorkerSetup) : main(process.argv.slice(2)))
  .catch(statusFor)
  .then((status) => process.exit(status));
