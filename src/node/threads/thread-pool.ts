/**
 * The thread pool, which spreads a large `MAT` operation over the processor's cores.
 *
 * The program cuts the operation into numbered tasks and calls `share`. Every thread has instances of the task modules
 * on the program's shared memory, so no data is copied. The threads coordinate through a "board" of three atomic words:
 * the kind of task, how many are not yet taken, and how many are not yet done. The program's own thread takes tasks
 * too, and returns when all are done.
 */
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { HOST_MODULE } from '../../../runtime/abi/host-calls.js';
import type { ThreadPool } from '../../../runtime/host/machine.js';
import { taskModules } from './task-modules.js';

/** A thread takes some 30 ms to start, so none starts until a run has had about as much work, in multiplications. */
const WORK_FOR_THREADS = 2e8;

/** A smaller job is over before a thread could be woken, and threads that spun for it would waste time. */
const WORK_TO_SHARE = 1e6;

/** A matrix of order 1000 has no more tasks than this at a time. */
const MAX_THREADS = 32;

type Task = (task: number, thread: number) => void;
type Share = (kind: number, count: number, alone: boolean) => void;

interface Setup {
  readonly modules: readonly WebAssembly.Module[];
  readonly imports: WebAssembly.Imports;
  readonly board: Int32Array;
  readonly thread: number;
}

/**
 * Joins the calling thread to the pool. A worker passes `waits`, and then does tasks for ever. The program's thread
 * gets back a function that posts tasks on the board and helps with them until all are done, or does them `alone`.
 *
 * The text of this function is a worker's whole script, so it must use nothing from outside itself.
 */
function join({ modules, imports, board, thread }: Setup, waits: boolean): Share {
  const [KIND, UNTAKEN, UNDONE, SPINS] = [0, 16, 32, 100_000];
  const tasks = Object.assign(
    {},
    ...modules.map((module) => new WebAssembly.Instance(module, imports).exports),
  ) as Record<string, Task>;
  // Spin before sleeping, since the next task often comes sooner than a thread could be woken.
  const waitWhile = (slot: number, value: number): void => {
    for (let spins = SPINS; Atomics.load(board, slot) === value; spins--)
      if (spins < 0) Atomics.wait(board, slot, value);
  };
  const work = (): void => {
    for (let left; (left = Atomics.load(board, UNTAKEN)) > 0;) {
      if (Atomics.compareExchange(board, UNTAKEN, left, left - 1) !== left) continue;
      tasks[`task${Atomics.load(board, KIND)}`](left - 1, thread);
      if (Atomics.sub(board, UNDONE, 1) === 1) Atomics.notify(board, UNDONE);
    }
  };
  for (; waits; work()) waitWhile(UNTAKEN, 0);
  return (kind, count, alone) => {
    if (alone) {
      for (let task = 0; task < count; task++) tasks[`task${kind}`](task, thread);
      return;
    }
    Atomics.store(board, KIND, kind);
    Atomics.store(board, UNDONE, count);
    Atomics.store(board, UNTAKEN, count);
    Atomics.notify(board, UNTAKEN);
    work();
    for (let undone; (undone = Atomics.load(board, UNDONE)) > 0;) waitWhile(UNDONE, undone);
  };
}

/** Any free thread takes the next task, so a thread that starts late, or never, only costs time. */
export function threadPoolOf(wanted = availableParallelism()): ThreadPool {
  const threads = Math.min(wanted, MAX_THREADS);
  let [setup, share] = [] as [Setup?, Share?];
  let workSoFar = 0;
  return {
    threads,
    share(memory, kind, count, work) {
      const board = (): Int32Array => new Int32Array(new SharedArrayBuffer(256));
      setup ??= { modules: taskModules(), imports: { [HOST_MODULE]: { memory } }, board: board(), thread: 0 };
      share ??= join(setup, false);
      const alone = work < WORK_TO_SHARE;
      if (!alone && workSoFar < WORK_FOR_THREADS && (workSoFar += work) >= WORK_FOR_THREADS)
        for (let thread = 1; thread < threads; thread++) start({ ...setup, thread });
      share(kind, count, alone);
    },
  };
}

function start(setup: Setup): void {
  const script = `(${String(join)})(require('node:worker_threads').workerData, true)`;
  try {
    // A worker with streams of its own leaves those of the process alone.
    new Worker(script, { eval: true, workerData: setup, execArgv: [], stdout: true, stderr: true })
      .on('error', () => undefined)
      .unref();
  } catch {
    // The other threads do this one's share.
  }
}
