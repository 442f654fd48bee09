/**
 * Bounds-check hoisting, by loop versioning. Looks in an innermost loop without calls for the bounds checks of affine
 * subscripts, and for any check or slow path whose condition is invariant. It tests them all once, before the loop:
 *
 *     for i = 1 to n               if 1 and n are both in bounds:
 *       check i in bounds    →       for i = 1 to n: a[i] = 5
 *       a[i] = 5                   else:
 *                                    the loop as it was
 *
 * An affine subscript that is in bounds for the first and last values of the counter is in bounds for all between (see
 * `analysis/preconditions.ts`), so no check that is removed could have failed. The test itself never reports a fault.
 * If it is false, the fallback runs with every check, and fails in the right iteration, or not at all if it leaves
 * early.
 */
import { Affine } from '../../analysis/affine.js';
import { countedLoop, runsEveryIteration } from '../../analysis/induction.js';
import { isBrief, makesCalls } from '../../analysis/loop-cost.js';
import { Preconditions } from '../../analysis/preconditions.js';
import { allOf, Builder } from '../../ir/builder.js';
import { splitBlock } from '../../ir/clone.js';
import { sizeOf } from '../../ir/graph.js';
import { type Block, type Edge, edgeTo, type Func, isBoolean, isRepeatable, type Value } from '../../ir/ir.js';
import { type Loop, type Loops, withPreheaders } from '../../ir/loops.js';
import { changesText } from '../../ir/routines.js';
import { promoteVariables } from '../../ir/ssa.js';
import { detachLoops, versionLoop } from './versioning.js';

const MAX_LOOP_SIZE = 400;
const GROWTH_PER_FUNCTION = 3000;

export function hoistChecks(func: Func): boolean {
  let allowance = GROWTH_PER_FUNCTION;
  const loops = withPreheaders(func);
  const plans = loops.all.flatMap((loop) => {
    const size = sizeOf(loop.blocks);
    const isEligible =
      loop.children.length === 0 && !loop.header.isFallback && size <= Math.min(MAX_LOOP_SIZE, allowance);
    if (!isEligible || makesCalls(loop, loops) || isBrief(loop, loops)) return [];
    const builder = new Builder(func, loops.preheader(loop));
    const { known, conditions } = hoistable(loop, loops, builder);
    const restart = restartable(loop, known);
    if (known.size === 0 && !restart) return [];
    allowance -= size;
    // The uses are noted by position, since `detachLoops` may replace the values that the loop takes from outside. A
    // condition that is not a boolean is known only to be other than zero, so it is replaced only where it is tested.
    const uses = [...loop.blocks].flatMap(({ instructions }) =>
      instructions.flatMap(({ op, args }) =>
        args.flatMap((arg, at) =>
          known.has(arg) && (isBoolean(arg) || (at === 0 && (op === 'check' || op === 'slowPath')))
            ? { args, at, truth: known.get(arg) as number }
            : [],
        ),
      ),
    );
    return { loop, builder, uses, restart, precondition: allOf(builder, conditions) };
  });
  if (plans.length === 0) return false;
  detachLoops(
    func,
    plans.map(({ loop }) => loop),
  );
  for (const { loop, builder, uses, restart, precondition } of plans) {
    const fallback = versionLoop(builder, loop, precondition);
    for (const { args, at, truth } of uses) args[at] = builder.i32(truth);
    if (restart) leaveInsteadOf(func, restart, edgeTo(fallback, [...loop.header.params]));
  }
  promoteVariables(func);
  return true;
}

/**
 * Finds a slow path that changes a string, as when `A$ = A$ + "x"` runs out of room, before which the iteration has had
 * no effect. The fallback can do such an iteration again from its start. So the loop can leave for the fallback instead
 * of calling the routine, and later passes need not allow for all that the routine might change.
 */
function restartable({ header }: Loop, known: Map<Value, number>): Value | undefined {
  const hasNoEffect = (value: Value): boolean =>
    isRepeatable(value) || (value.op === 'slowPath' && known.get(value.args[0]) === 0);
  const first = header.instructions.find((value) => !hasNoEffect(value));
  return first?.op === 'slowPath' && changesText(first.routine) ? first : undefined;
}

/** Takes the edge `exit` where the slow path would have been needed. */
function leaveInsteadOf(func: Func, slowPath: Value, exit: Edge): void {
  const block = slowPath.block as Block;
  const rest = splitBlock(func, block, block.instructions.indexOf(slowPath));
  block.end = { kind: 'branch', value: slowPath.args[0], edges: [exit, edgeTo(rest)] };
  slowPath.args[0] = func.constant('i32', 0);
}

/**
 * Builds `conditions` before the loop, under which each value in `known` is true (1) or false (0) in every iteration.
 */
function hoistable(loop: Loop, loops: Loops, builder: Builder): { known: Map<Value, number>; conditions: Value[] } {
  const counted = countedLoop(loop, loops);
  const preconditions = new Preconditions(builder, new Affine(loop, counted ? [counted.counter] : []));
  const known = new Map<Value, number>();
  const expect = (condition: Value, holds: boolean): void => {
    const { op, args } = condition;
    if (known.has(condition)) return;
    if (loop.isInvariant(condition)) {
      preconditions.conditions.push(builder.op(holds ? 'ne' : 'eq', condition, 0));
      known.set(condition, Number(holds));
    } else if (op === 'not') expect(args[0], !holds);
    else if (op === (holds ? 'and' : 'or') && args.every((arg) => isBoolean(arg)))
      for (const arg of args) expect(arg, holds);
  };
  for (const block of loop.blocks) {
    const isSure = runsEveryIteration(block, loop, loops);
    let space: Map<Value, Value[]> | undefined;
    for (const value of block.instructions) {
      if (isSure && (value.op === 'check' || value.op === 'slowPath')) expect(value.args[0], value.op === 'check');
      // A check that some iterations skip may be skipped just because it would fail, and the fallback would then always
      // run. So it is hoisted only if the subscript is the counter itself, where that is rare.
      if (
        !counted ||
        !preconditions.canRequire(value) ||
        !(isSure || (value.op === 'below' && value.args[0] === counted.counter))
      )
        continue;
      space ??= new Map([[counted.counter, preconditions.endsOf(counted, block, loops.graph)]]);
      preconditions.require(value, space);
      known.set(value, 1);
    }
  }
  return { known, conditions: preconditions.conditions };
}
