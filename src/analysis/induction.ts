/**
 * Induction variables: does a loop have a counter, and what are its start, step and limit? `FOR` is long gone by the
 * time of the optimizer, so this matches the IR, and finds loops that were written with `IF` and `GOTO` too:
 *
 *     header(i):  …
 *                 branch i + step ≤ limit, header(i + step), exit
 *
 * Only a basic induction variable is found, and only one that an exit test compares with an invariant. `affine.ts`
 * finds the values that derive from it. A match is a proof, but the loop may have other exits, and so end sooner. Most
 * loop passes ask.
 */
import type { Builder } from '../ir/builder.js';
import type { Block, Func, Value } from '../ir/ir.js';
import type { Loop, Loops } from '../ir/loops.js';
import { exactly } from './ranges/intervals.js';

/** A loop whose counter moves by an invariant step, and is tested against an invariant limit in every iteration. */
export interface CountedLoop {
  readonly counter: Value;
  readonly start: Value;
  readonly step: Value;
  readonly limit: Value;
  /** The block that ends in the test. */
  readonly test: Block;
  /** Whether the test keeps the counter below its limit, rather than above. See also `approachesLimit`. */
  readonly ascends: boolean;
  /** Builds the furthest value of the counter, as an i64, with which the test passes. */
  lastPassing(builder: Builder): Value;
}

/** Finds an i32 counter. `orFloat` also accepts a counter of another type, of which `lastPassing` must not be asked. */
export function countedLoop(loop: Loop, loops: Loops, orFloat = false): CountedLoop | undefined {
  const { header } = loop;
  const { func } = loops.graph;
  for (const test of loop.blocks) {
    const { kind, value: condition, edges } = test.end;
    if (kind !== 'branch' || (condition?.op !== 'lt' && condition?.op !== 'le')) continue;
    if (condition.args[0].type !== 'i32' && !orFloat) continue;
    const staysIfTrue = loop.blocks.has(edges[0].to);
    if (staysIfTrue === loop.blocks.has(edges[1].to) || !runsEveryIteration(test, loop, loops)) continue;
    const side = condition.args.findIndex((arg) => !loop.isInvariant(arg));
    if (side < 0 || !loop.isInvariant(condition.args[1 - side])) continue;

    // The test may be of the counter itself, or of the counter plus an invariant, which is usually the step.
    const tested = condition.args[side];
    const counter =
      tested.op === 'add' || tested.op === 'sub' ? tested.args.find((arg) => !loop.isInvariant(arg)) : tested;
    const at = counter ? header.params.indexOf(counter) : -1;
    if (!counter || at < 0) continue;
    const step = stepOf(counter, loop, func);
    const ahead = tested === counter ? undefined : addedTo(counter, tested, loop, func);
    if (!step || (tested !== counter && !ahead)) continue;

    const ascends = (side === 0) === staysIfTrue;
    const isStrict = (condition.op === 'lt') === staysIfTrue;
    const lastPassing = (builder: Builder): Value => {
      const limit = builder.op(
        'add',
        builder.convert(condition.args[1 - side], 'i64'),
        isStrict ? (ascends ? -1 : 1) : 0,
      );
      return ahead ? builder.op('sub', limit, builder.convert(ahead, 'i64')) : limit;
    };
    return {
      counter,
      start: loops.preheader(loop).end.edges[0].args[at],
      step,
      limit: condition.args[1 - side],
      test,
      ascends,
      lastPassing,
    };
  }
  return undefined;
}

/** The invariant that every iteration adds to a parameter of the loop's header, if there is one. */
export function stepOf(param: Value, loop: Loop, func: Func): Value | undefined {
  const [next, ...others] = loop.backEdges().map(({ args }) => args[loop.header.params.indexOf(param)]);
  return others.every((other) => other === next) ? addedTo(param, next, loop, func) : undefined;
}

/** The invariant that `sum` adds to `counter`, if `sum` is such an addition. */
function addedTo(counter: Value, sum: Value, loop: Loop, func: Func): Value | undefined {
  if (sum.op === 'sub' && sum.args[0] === counter && sum.args[1].op === 'const')
    return func.constant(sum.type, -sum.args[1].number);
  const other = sum.op === 'add' && sum.args.includes(counter) ? sum.args[1 - sum.args.indexOf(counter)] : undefined;
  return other && loop.isInvariant(other) ? other : undefined;
}

/** Whether every iteration that goes round again runs `block`. The last one may leave before it. */
export function runsEveryIteration(block: Block, loop: Loop, loops: Loops): boolean {
  return loop.latches.every((latch) => loops.graph.dominates(block, latch));
}

/**
 * About how many iterations a loop makes, if its start, step and limit are constants, and otherwise Infinity. It
 * ignores the exact form of the test, so it serves only for estimates.
 */
export function tripCount(counted: CountedLoop | undefined): number {
  if (!counted || [counted.start, counted.step, counted.limit].some(({ op }) => op !== 'const')) return Infinity;
  const steps = (counted.limit.number - counted.start.number) / counted.step.number;
  return steps >= 0 ? Math.floor(steps) + 1 : Infinity;
}

/** Whether the step is known to lead towards the limit. Otherwise the counter says nothing of when the loop ends. */
export function approachesLimit({ step, ascends }: CountedLoop): boolean {
  const steps = step.op === 'const' ? exactly(step.number) : step.bounds;
  return !!steps && (ascends ? steps.low > 0 : steps.high < 0);
}
