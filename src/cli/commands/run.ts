import { workerData } from 'node:worker_threads';
import { Command, Option } from 'clipanion';
import type { Profile } from '../../lowering/target.js';
import { readSource, sourceName } from '../../node/files.js';
import { UsageError } from '../../node/report.js';
import type { Handover } from '../../node/restart.js';
import { runFile } from '../../node/run.js';
import { Timings } from '../../node/timings.js';
import { RunningCommand } from './options.js';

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

  timeLimit = Option.String('--time-limit', { description: 'Stop the program after this many seconds' });
  memoryLimit = Option.String('--memory-limit', {
    description: "Limit the program's memory, in MiB or with a suffix K, M or G",
  });
  threads = Option.String('--threads', {
    description: 'Use at most this many threads for large MAT products and inverses; by default, one for each core',
  });
  profile = Option.Boolean('--profile', false, { description: 'Show the lines that ran most often' });
  timings = Option.Boolean('--timings', false, {
    description: 'Show where the time went, and whether the cache was hit',
  });
  file = Option.String({ name: 'file' });
  args = Option.Rest({ name: 'arguments' });

  protected async perform(): Promise<number> {
    const timeLimit = quantity('--time-limit', this.timeLimit, { '': 1, s: 1, ms: 1e-3 }, 'seconds, such as 2.5');
    const memoryLimit = quantity(
      '--memory-limit',
      this.memoryLimit?.replace(/(?<=[kmg])i?b$/i, ''),
      { '': 2 ** 20, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 },
      'MiB, such as 256, or a size such as 1G',
    );
    const choices = {
      ...this.choices(sourceName(this.file), this.args),
      memoryLimit,
      threads: threadCount(this.threads),
    };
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

function threadCount(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (!/^\d+$/.test(text) || Number(text) < 1)
    throw new UsageError(`--threads takes a whole number from 1 up, not "${text}"`);
  return Number(text);
}

function quantity(
  option: string,
  text: string | undefined,
  units: Record<string, number>,
  expected: string,
): number | undefined {
  if (text === undefined) return undefined;
  const [, number, unit] = /^([\d.]*)\s*(.*)$/s.exec(text.toLowerCase()) as RegExpExecArray;
  const value = Number(number) * units[unit];
  if (!(value > 0)) throw new UsageError(`${option} takes a positive number of ${expected}, not "${text}"`);
  return value;
}
