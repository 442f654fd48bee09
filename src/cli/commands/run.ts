import { workerData } from 'node:worker_threads';
import { Command, Option } from 'clipanion';
import type { Profile } from '../../lowering/target.js';
import { readSource, sourceName } from '../../node/files.js';
import type { Handover } from '../../node/restart.js';
import { runFile } from '../../node/run.js';
import { Timings } from '../../node/timings.js';
import { RunningCommand } from './options.js';
import { isQuantity, isWholeNumber } from './validators.js';

const SECONDS_IN = { '': 1, s: 1, ms: 1e-3 };
/** A size may end in K, KB or KiB, which all mean 1024 bytes, and likewise for M and G. */
const BYTES_IN = {
  '': 2 ** 20,
  ...{ k: 2 ** 10, kb: 2 ** 10, kib: 2 ** 10 },
  ...{ m: 2 ** 20, mb: 2 ** 20, mib: 2 ** 20 },
  ...{ g: 2 ** 30, gb: 2 ** 30, gib: 2 ** 30 },
};

export class RunCommand extends RunningCommand {
  static override paths = [['run']];
  static override usage = Command.Usage({
    description: 'Run a BASIC program, or a module that basjit has built',
    details: `
      The program may open files under the current folder, its own folder and each \`--dir\` or \`--drive\`. Only those two options let it use a name that starts with a dot or a subfolder of the home folder, or let a wildcard delete a file that the run did not make.

      The exit status is 0 when it is done, 1 after a run-time error, 2 after a compile or usage error, and 130 when it is interrupted.
    `,
    examples: [
      ['Run a Multics BASIC program', '$0 run primes.basic'],
      ['Pass it arguments', '$0 run copy.basic -- old new'],
      ['Read the program from standard input', '$0 run - < primes.basic'],
      ['Run a program that you did not write', '$0 run --time-limit 10 --memory-limit 256 found.bas'],
    ],
  });

  timeLimit = Option.String('--time-limit', {
    description: 'Stop the program after this many seconds',
    validator: isQuantity('seconds, such as 2.5', SECONDS_IN),
  });
  memoryLimit = Option.String('--memory-limit', {
    description: "Limit the program's memory, in MiB or with a suffix K, M or G",
    validator: isQuantity('MiB, such as 256, or a size such as 1G', BYTES_IN),
  });
  threads = Option.String('--threads', {
    description: 'Use at most this many threads for MAT; by default, one for each core',
    validator: isWholeNumber(1),
  });
  profile = Option.Boolean('--profile', false, { description: 'Show the lines that ran most often' });
  timings = Option.Boolean('--timings', false, {
    description: 'Show where the time went, and whether the cache was hit',
  });
  file = Option.String({ name: 'file' });
  args = Option.Rest({ name: 'arguments' });

  protected async perform(): Promise<number> {
    const { timeLimit, memoryLimit, threads } = this;
    const choices = { ...this.choices(sourceName(this.file), this.args), memoryLimit, threads };
    const handover = workerData as Handover | null;
    const profile: Profile | undefined = handover?.profile ?? (this.profile ? new Map() : undefined);
    const timings = Object.assign(new Timings(), handover?.timings);
    const contents = handover?.contents ?? readSource(this.file);
    return runFile({
      contents,
      bytes: handover?.bytes,
      choices,
      usesCache: !this.noCache,
      timeLimit,
      timings,
      showsTimings: this.timings,
      profile,
    });
  }
}
