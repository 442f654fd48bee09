/**
 * Cuts large matrix operations into tasks that the host's thread pool can share. Each task is assembled into the
 * library, for a run on one thread, and also into a task module, which the workers instantiate on the program's memory.
 */
import { HOST_MODULE, SHARE_TASKS } from '../../../abi/host-calls.js';
import {
  type Definition,
  type F64,
  f64,
  forRange,
  type I32,
  i32,
  imported,
  none,
  routine,
  statics,
  when,
} from '../../builder/index.js';
import { shared } from '../../core/state.js';

const shareTasks = imported(HOST_MODULE, SHARE_TASKS, { kind: i32, count: i32, work: f64 }, none);

/** Handing over less than this many multiplications costs more than it saves. */
const LEAST_WORK = 100_000;

/** The exports of the two task modules. `simd256` has a second form of some of `simd128`'s tasks. */
export const TASK_EXPORTS: Record<'simd128' | 'simd256', Record<string, { definition: Definition }>> = {
  simd128: {},
  simd256: {},
};

/** The rows or columns that one task has, and the thread that does it. */
export interface TaskRange {
  readonly first: I32;
  readonly count: I32;
  readonly thread: I32;
}

/** How a job's rows or columns are divided among tasks. `work` is roughly its number of multiplications. */
export interface Partition {
  readonly total: I32;
  /** How many of the `total` go to each task. */
  readonly size: I32 | number;
  readonly work: F64;
}

type Body<Name extends string> = (given: Record<Name, I32>, share: TaskRange) => void;

/**
 * Defines a job whose tasks can run on any thread, and returns the function that runs it. `names` are its arguments,
 * which reach the tasks through static memory. A task must not fault or touch another's results, so that the bits are
 * the same whichever thread runs it.
 *
 * `simd256` is the same `body` for 256-bit registers. Two jobs that must run in the same form, as when one packs data
 * for the other, must have the same `work`.
 */
export function parallelizable<Name extends string>(
  names: readonly Name[],
  body: Body<Name>,
  simd256?: Body<Name>,
): (given: Record<Name, I32>, partition: Partition) => void {
  const each = <T>(value: T): Record<Name, T> =>
    Object.fromEntries(names.map((name) => [name, value])) as Record<Name, T>;
  const job = statics({ ...each('i32' as const), total: 'i32', size: 'i32' }) as Record<Name | 'total' | 'size', I32>;
  const taskOf = (form: Body<Name>) =>
    routine({ task: i32, thread: i32 }, none, ({ task, thread }) => {
      const first = task.mul(job.size);
      const given = Object.fromEntries(names.map((name) => [name, job[name]])) as Record<Name, I32>;
      form(given, { first, count: job.total.sub(first).min(job.size), thread });
    });
  const kind = Object.keys(TASK_EXPORTS.simd128).length;
  const simd128 = (TASK_EXPORTS.simd128[`task${kind}`] = taskOf(body));
  if (simd256) TASK_EXPORTS.simd256[`task${kind}`] = taskOf(simd256);
  return (given, { total, size, work }) => {
    for (const name of names) job[name] = given[name];
    Object.assign(job, { total, size });
    const count = total.add(size).sub(1).divUnsigned(size);
    when(
      shared.threads.ne(0).and(work.ge(LEAST_WORK)),
      () => shareTasks({ kind, count, work }),
      () => forRange(0, count, (task) => simd128({ task, thread: 0 })),
    );
  };
}

/** Moving an element takes about as long as this many multiplications. */
const ELEMENT_WORK = 4;

/** The partition for a job that visits each element of a grid once. */
export const byRows = ({ rows, columns }: { rows: I32; columns: I32 }): Partition => ({
  total: rows,
  size: i32(16_384).divUnsigned(columns.max(1)).add(1),
  work: rows.toF64().mul(columns.toF64()).mul(ELEMENT_WORK),
});
