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

/**
 * Tests once, before an innermost loop, the conditions of checks and rescues that are the same on every pass, and the
 * bounds of what moves in step with the counter. If one might fail, a copy of the loop with all its checks runs, and
 * fails where it should.
 */
export function hoistChecks(func: Func): boolean {
  let allowance = GROWTH_PER_FUNCTION;
  const loops = withPreheaders(func);
  const plans = loops.all.flatMap((loop) => {
    const size = sizeOf(loop.blocks);
    const isEligible =
      loop.children.length === 0 && !loop.header.isFallback && size <= Math.min(MAX_LOOP_SIZE, allowance);
    if (!isEligible || makesCalls(loop) || isBrief(loop, loops)) return [];
    const builder = new Builder(func, loops.preheader(loop));
    const { known, conditions } = hoistable(loop, loops, builder);
    const restart = restartable(loop, known);
    if (known.size === 0 && !restart) return [];
    allowance -= size;
    // Detaching may give the loop other values for those that it takes from outside.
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
 * A rescue that makes room in a string, where the pass has had no effect yet. The copy can start such a pass again, and
 * the loop itself is then free of all that the routine might change.
 */
function restartable({ header }: Loop, known: Map<Value, number>): Value | undefined {
  const hasNoEffect = (value: Value): boolean =>
    isRepeatable(value) || (value.op === 'slowPath' && known.get(value.args[0]) === 0);
  const first = header.instructions.find((value) => !hasNoEffect(value));
  return first?.op === 'slowPath' && changesText(first.routine) ? first : undefined;
}

function leaveInsteadOf(func: Func, slowPath: Value, exit: Edge): void {
  const block = slowPath.block as Block;
  const rest = splitBlock(func, block, block.instructions.indexOf(slowPath));
  block.end = { kind: 'branch', value: slowPath.args[0], edges: [exit, edgeTo(rest)] };
  slowPath.args[0] = func.constant('i32', 0);
}

/** The truths that are `known` on every pass, if the `conditions` hold. */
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
      // A check that some passes skip may well be skipped because it would fail. Of the counter itself, that is rare.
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
