import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { HOST_MODULE } from '../../../runtime/abi/host-calls.js';
import type { ThreadPool } from '../../../runtime/host/machine.js';
import { taskModules } from './task-modules.js';

/** A thread takes some 30 ms to start, so none does until a run has had about as much work, in multiplications. */
const WORK_FOR_THREADS = 2e8;

/** An order of 1000 has no more tasks than this at a time. */
const MAX_THREADS = 32;

type Task = (task: number, thread: number) => void;

interface Setup {
  readonly modules: readonly WebAssembly.Module[];
  readonly imports: WebAssembly.Imports;
  readonly board: Int32Array;
  readonly thread: number;
}

/**
 * Gives a way to do the tasks that are on the `board`: [kind, tasks not yet taken, tasks not yet done]. With `waits`, it
 * does them for ever. Its text is all of a worker's script, so it can use nothing from outside.
 */
function join({ modules, imports, board, thread }: Setup, waits: boolean): (kind: number, count: number) => void {
  const [KIND, UNTAKEN, UNDONE, SPINS] = [0, 16, 32, 100_000];
  const tasks = Object.assign(
    {},
    ...modules.map((module) => new WebAssembly.Instance(module, imports).exports),
  ) as Record<string, Task>;
  // The next task often comes sooner than a thread could be woken.
  const waitWhile = (place: number, value: number): void => {
    for (let spins = SPINS; Atomics.load(board, place) === value; spins--)
      if (spins < 0) Atomics.wait(board, place, value);
  };
  const work = (): void => {
    for (let left; (left = Atomics.load(board, UNTAKEN)) > 0;) {
      if (Atomics.compareExchange(board, UNTAKEN, left, left - 1) !== left) continue;
      tasks[`task${Atomics.load(board, KIND)}`](left - 1, thread);
      if (Atomics.sub(board, UNDONE, 1) === 1) Atomics.notify(board, UNDONE);
    }
  };
  for (; waits; work()) waitWhile(UNTAKEN, 0);
  return (kind, count) => {
    Atomics.store(board, KIND, kind);
    Atomics.store(board, UNDONE, count);
    Atomics.store(board, UNTAKEN, count);
    Atomics.notify(board, UNTAKEN);
    work();
    for (let undone; (undone = Atomics.load(board, UNDONE)) > 0;) waitWhile(UNDONE, undone);
  };
}

/** Whoever is free takes the next task, so a thread that is late, or never starts, only costs time. */
export function threadPoolOf(wanted = availableParallelism()): ThreadPool {
  const threads = Math.min(wanted, MAX_THREADS);
  let [setup, share] = [] as [Setup?, ReturnType<typeof join>?];
  let workSoFar = 0;
  return {
    threads,
    share(memory, kind, count, work) {
      const board = (): Int32Array => new Int32Array(new SharedArrayBuffer(256));
      setup ??= { modules: taskModules(), imports: { [HOST_MODULE]: { memory } }, board: board(), thread: 0 };
      share ??= join(setup, false);
      if (workSoFar < WORK_FOR_THREADS && (workSoFar += work) >= WORK_FOR_THREADS)
        for (let thread = 1; thread < threads; thread++) start({ ...setup, thread });
      share(kind, count);
    },
  };
}

function start(setup: Setup): void {
  const script = `(${String(join)})(require('node:worker_threads').workerData, true)`;
  try {
    // With streams of its own, it leaves the process's alone.
    new Worker(script, { eval: true, workerData: setup, execArgv: [], stdout: true, stderr: true })
      .on('error', () => undefined)
      .unref();
  } catch {
    // The others do its share.
  }
}
