import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const BENCHES = fileURLToPath(new URL('../../benches/', import.meta.url));
export const PROGRAMS = join(BENCHES, 'programs');
const CLI = fileURLToPath(new URL('../bin/basjit.cjs', import.meta.url));
/** The current folder of every command. */
export const SCRATCH = mkdtempSync(join(tmpdir(), 'basjit-bench-'));
process.on('exit', () => rmSync(SCRATCH, { recursive: true, force: true }));

/** OpenBLAS gets one thread, and picks its own kernels for the processor. */
const ENVIRONMENT = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('OPENBLAS_'))),
  OPENBLAS_NUM_THREADS: '1',
  BASJIT_CACHE_DIR: join(SCRATCH, 'cache'),
  BASJIT_STATE_DIR: join(SCRATCH, 'state'),
  WASMER_DIR: join(SCRATCH, 'wasmer'),
  WASMER_CACHE_DIR: join(SCRATCH, 'wasmer'),
};

export type Command = readonly string[];

export interface Measurement {
  readonly seconds: number;
  /** The last few numbers that it printed. */
  readonly numbers: number[];
  /** Standard error. */
  readonly messages: string;
}

const ROUNDS = 7;
/** A run that takes longer is not repeated, since noise matters little to it. */
const LONG_RUN_SECONDS = 20;
const NUMBER = /-?(?:\d+\.?\d*|\.\d+)(?: ?e[-+]?\d+)?/gi;

export const basjit = (...args: string[]): Command => [process.execPath, CLI, ...args];
export const onOneThread = (file: string): Command => basjit('run', '--threads', '1', file);

export function runOnce([program, ...args]: Command, input: string): Measurement {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    input,
    cwd: SCRATCH,
    env: ENVIRONMENT,
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${[program, ...args].join(' ')} failed: ${error?.message ?? stderr}`);
  const numbers = stdout.subarray(-200).toString().match(NUMBER) ?? [];
  return { seconds, messages: stderr.toString(), numbers: numbers.map((text) => Number(text.replace(' ', ''))) };
}

export function succeeds(command: Command): boolean {
  try {
    runOnce(command, '');
    return true;
  } catch {
    return false;
  }
}

/** The quickest run of each job. They take turns, so that a slow spell of the machine falls on all alike. */
export function quickest(jobs: readonly { command: Command; input?: string }[], rounds = ROUNDS): Measurement[] {
  const run = ({ command, input = '' }: (typeof jobs)[number]): Measurement => runOnce(command, input);
  const best = jobs.map(run);
  for (let round = 1; round < rounds; round++)
    jobs.forEach((job, at) => {
      if (best[at].seconds > LONG_RUN_SECONDS) return;
      const result = run(job);
      if (result.seconds < best[at].seconds) best[at] = result;
    });
  return best;
}

/** Times each command on the input `size`, less its time on `trivial`. All must give the same answer. */
export function netOfStartUp(commands: Command[], size: number, trivial: number, rounds = ROUNDS): Measurement[] {
  const jobs = commands.flatMap((command) => [trivial, size].map((input) => ({ command, input: `${input}\n` })));
  const runs = quickest(jobs, rounds);
  const net = commands.map((_, at) => ({
    ...runs[2 * at + 1],
    seconds: runs[2 * at + 1].seconds - runs[2 * at].seconds,
  }));
  net.forEach((each, at) => {
    if (!agree(each, net[0])) throw new Error(`${commands[at].join(' ')} gives ${each.numbers}, not ${net[0].numbers}`);
  });
  return net;
}

/** Whether two runs end with the same number. The tolerance allows for BASIC's printing only six digits. */
export function agree(one: Measurement, other: Measurement): boolean {
  const [a, b] = [one, other].map(({ numbers }) => numbers.at(-1) ?? NaN);
  return Math.abs(a - b) <= 1e-5 * Math.abs(b);
}

export const meanOf = (ratios: number[]): number =>
  Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);

/** Compiles the C file that stands beside `program`. Undefined if gcc or a library is missing. */
export function compileTwin(program: string, ...flags: string[]): Command | undefined {
  const source = program.replace(/\.\w+$/, '.c');
  const output = join(SCRATCH, `${basename(source, '.c')}${flags.length}`);
  const { status } = spawnSync('gcc', ['-O2', '-I', PROGRAMS, source, '-o', output, ...flags, '-lm']);
  return status === 0 ? [output] : undefined;
}

export function scratchFile(name: string, text: string): string {
  writeFileSync(join(SCRATCH, name), text);
  return join(SCRATCH, name);
}

/** A basjit command whose last message is its peak memory, which `peakBytes` reads. */
export function watchingMemory(...args: string[]): Command {
  const report = "process.on('exit', () => require('fs').writeSync(2, ` ${process.resourceUsage().maxRSS}`));";
  return [process.execPath, '--require', scratchFile('peak.cjs', report), CLI, ...args];
}

export const peakBytes = ({ messages }: Measurement): number => 1024 * Number(/\d+$/.exec(messages)?.[0]);
