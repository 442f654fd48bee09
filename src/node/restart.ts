/**
 * Starts the same command again, for needs that a running V8 cannot be told of. There are two restarts:
 *
 * - In a new process, if `ulimit -v` leaves too little address space. V8 normally checks a wasm memory's bounds with
 *   guard pages, and only a flag at start-up makes it use explicit checks instead.
 * - In a worker thread, if the program needs a larger stack, or the main thread has to stay free.
 */
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { isMainThread, Worker } from 'node:worker_threads';
import type { Profile } from '../lowering/target.js';
import { deferringSignals } from './ending-signals.js';
import { relayInput } from './input-relay.js';
import { statusFor } from './report.js';
import { askToStop, stopWords } from './stopping.js';

/** V8 surrounds each wasm memory with 10 GiB of guard pages, and a run can have two. */
const USUAL_ADDRESS_SPACE = 32 * 2 ** 30;
const WITHOUT_GUARD_PAGES = '--disable-wasm-trap-handler';
const [BINARYEN_PAGES, ALL_PAGES] = [4096, 65_536];
const LARGE_STACK_MEGABYTES = 64;

/** Whether `ulimit -v` leaves no room for guard pages, and Node can do without them. */
export function lacksAddressSpace(): boolean {
  if (process.platform !== 'linux' || process.execArgv.includes(WITHOUT_GUARD_PAGES)) return false;
  try {
    const limit = /^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1];
    return Number(limit) < USUAL_ADDRESS_SPACE && process.allowedNodeEnvironmentFlags.has(WITHOUT_GUARD_PAGES);
  } catch {
    return false;
  }
}

/** Whether this process runs without guard pages. V8 would abort it if a further thread found no address space. */
export const isShortOfAddressSpace = (): boolean => process.execArgv.includes(WITHOUT_GUARD_PAGES);

/** Runs the command again in a process that has no guard pages, and returns its exit status. */
export async function restartInLessAddressSpace(): Promise<number> {
  const [{ spawn }, { constants }] = await Promise.all([import('node:child_process'), import('node:os')]);
  const args = [...process.execArgv, WITHOUT_GUARD_PAGES, ...process.argv.slice(1)];
  // Each of glibc's arenas would take 64 MiB more.
  const child = spawn(process.execPath, args, { stdio: 'inherit', env: { MALLOC_ARENA_MAX: '1', ...process.env } });
  process.on('SIGINT', () => child.kill('SIGINT'));
  const ended = new Promise<number>((resolve) => {
    child.on('error', (error) => resolve(statusFor(error)));
    child.on('exit', (status, signal) => resolve(status ?? 128 + constants.signals[signal ?? 'SIGKILL']));
  });
  return deferringSignals(ended, () => child.kill('SIGINT'), { passOn: (signal) => child.kill(signal) });
}

/**
 * Loads Binaryen, with a cap on its memory if address space is short. A wasm memory reserves all the space that it may
 * grow into, so Binaryen's would leave none for the program.
 */
export async function sparingAddressSpace<T>(loadBinaryen: () => Promise<T>): Promise<T> {
  if (!isShortOfAddressSpace()) return loadBinaryen();
  setFlagsFromString(`--wasm-max-mem-pages=${BINARYEN_PAGES}`);
  try {
    return await loadBinaryen();
  } finally {
    setFlagsFromString(`--wasm-max-mem-pages=${ALL_PAGES}`);
  }
}

/** What the worker needs in order to go on with a run. It finds this in `workerData`. */
export interface Handover {
  readonly contents: Uint8Array;
  readonly timings: object;
  /** The module, if it is already compiled. `profile` then says where it keeps its counts. */
  readonly bytes?: Uint8Array;
  readonly profile?: Profile;
}

/**
 * Runs the command again in a worker, and returns its exit status. The worker's stack is large enough for deep calls
 * that pass through the host. The main thread stays free to read standard input for the worker, and to hear a signal to
 * end, upon which the program's files are written out first.
 */
export function restartInThread(handover: Handover): Promise<number> {
  const [input, stop] = [relayInput(), stopWords()];
  const worker = new Worker(process.argv[1], {
    argv: process.argv.slice(2),
    workerData: { ...handover, input, stop },
    transferList: input && [input.port],
    resourceLimits: { stackSizeMb: LARGE_STACK_MEGABYTES },
  });
  const ended = new Promise<number>((resolve) =>
    worker.on('error', (error) => resolve(statusFor(error))).on('exit', resolve),
  );
  return deferringSignals(ended, () => askToStop(stop));
}

/** Whether another thread or process is there to hear a signal while this one runs a program. */
export const hasSignalListener = (): boolean => !isMainThread || isShortOfAddressSpace();
