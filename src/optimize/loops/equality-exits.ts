/**
 * Looks for a loop that ends when its counter equals a limit, and makes that test an inequality, from which ranges and
 * trip counts follow:
 *
 *     do                         if j and n are small integers, and j + 1 ≤ n:
 *       j = j + 1          →       do j = j + 1 while j < n
 *     while j ≠ n                else:
 *                                  the loop as it was
 *
 * This is exact because every iteration makes the test, and the counter moves by exactly 1 from the near side of the
 * limit, so that it cannot pass the limit without being equal to it.
 */
import { countedLoop, runsEveryIteration, stepOf } from '../../analysis/induction.js';
import { wholeRange } from '../../analysis/ranges/intervals.js';
import { isHoistableFrom } from '../../analysis/invariance.js';
import { isBrief, onlyComputes } from '../../analysis/loop-cost.js';
import { allOf, Builder } from '../../ir/builder.js';
import { appendCopy } from '../../ir/clone.js';
import { sizeOf } from '../../ir/graph.js';
import type { Block, Func, Value } from '../../ir/ir.js';
import type { Loop, Loops } from '../../ir/loops.js';
import { promoteVariables } from '../../ir/ssa.js';
import { isFloat } from '../../ir/types.js';
import { detachLoops, versionLoop } from './versioning.js';

const MAX_NEST_SIZE = 400;
const GROWTH_PER_FUNCTION = 1000;
/** Ranges in which a step of 1 is exact, with room to spare for subscripts. */
const [SINGLES, OTHERS] = [wholeRange(-(2 ** 22), 2 ** 22), wholeRange(-(2 ** 26), 2 ** 26)];

interface EqualityExit {
  readonly loop: Loop;
  /** The block that ends in the test. */
  readonly test: Block;
  readonly start: Value;
  readonly limit: Value;
  readonly step: number;
  /** Which operand of the test is the counter, and whether the step has been added to it by then. */
  readonly side: number;
  readonly isAhead: boolean;
}

export function orderEqualityExits(func: Func, loops: Loops): boolean {
  const all = loops.all.flatMap((loop) => equalityExitOf(loop, loops) ?? []);
  if (all.length === 0) return false;
  let allowance = GROWTH_PER_FUNCTION;
  // A whole nest is versioned where possible, so that the later passes find no test and no copy inside it.
  const plan = (nest: Loop): { nest: Loop; exits: EqualityExit[] }[] => {
    const size = sizeOf(nest.blocks);
    const inside = all.filter(({ loop }) => nest.blocks.has(loop.header));
    const exits = inside.filter(({ start, limit }) => isHoistableFrom(nest, start) && isHoistableFrom(nest, limit));
    const servesInnermost = exits.some(({ loop }) => loop.children.length === 0);
    if (!servesInnermost || size > Math.min(MAX_NEST_SIZE, allowance)) return nest.children.flatMap(plan);
    allowance -= size;
    return [{ nest, exits }];
  };
  // The tests are built first, so that a value which comes out of another of these nests is passed through a variable.
  const plans = loops.all
    .filter(({ parent }) => !parent)
    .flatMap(plan)
    .map(({ nest, exits }) => {
      const builder = new Builder(func, loops.preheader(nest));
      const conditions = exits.flatMap((exit) => conditionsFor(builder, exit, nest));
      return { nest, exits, builder, precondition: allOf(builder, conditions) };
    });
  if (plans.length === 0) return false;
  detachLoops(
    func,
    plans.map(({ nest }) => nest),
  );
  for (const { nest, exits, builder, precondition } of plans) {
    versionLoop(builder, nest, precondition);
    for (const { test, step, side } of exits) {
      const { op, args } = test.end.value as Value;
      const [counter, limit] = [args[side], args[1 - side]];
      test.end.value = new Builder(func, test).op('lt', ...(step > 0 ? [counter, limit] : [limit, counter]));
      if (op === 'eq') test.end.edges.reverse();
    }
  }
  promoteVariables(func);
  return true;
}

function equalityExitOf(loop: Loop, loops: Loops): EqualityExit | undefined {
  const { params } = loop.header;
  for (const test of loop.blocks) {
    const { kind, value, edges } = test.end;
    if (kind !== 'branch' || (value?.op !== 'eq' && value?.op !== 'ne')) continue;
    const [ifEqual, otherwise] = value.op === 'eq' ? edges : edges.toReversed();
    if (loop.blocks.has(ifEqual.to) || !loop.blocks.has(otherwise.to)) continue;
    const side = value.args.findIndex((arg) => !isHoistableFrom(loop, arg));
    const limit = value.args[1 - side];
    if (side < 0 || !isHoistableFrom(loop, limit) || !runsEveryIteration(test, loop, loops)) continue;
    const isAhead = !params.includes(value.args[side]);
    const at = (isAhead ? loop.backEdges()[0].args : params).indexOf(value.args[side]);
    const step = at < 0 ? undefined : stepOf(params[at], loop, loops.graph.func);
    if (step?.op !== 'const' || Math.abs(step.number) !== 1 || !(isFloat(step.type) || step.type === 'i32')) continue;
    if (countedLoop(loop, loops, true) || isBrief(loop, loops) || !onlyComputes(loop, loops)) return undefined;
    return { loop, test, side, isAhead, limit, step: step.number, start: loops.preheader(loop).end.edges[0].args[at] };
  }
  return undefined;
}

/** Builds, before `nest`, the conditions under which the counter comes to its limit. */
function conditionsFor(builder: Builder, exit: EqualityExit, nest: Loop): Value[] {
  const hoisted = (value: Value): Value =>
    nest.isInvariant(value) ? value : appendCopy(builder.func, builder.block, value, value.args.map(hoisted));
  const [start, limit] = [exit.start, exit.limit].map(hoisted);
  const range = start.type === 'f32' ? SINGLES : OTHERS;
  const isBefore = builder.op(exit.isAhead ? 'lt' : 'le', ...(exit.step > 0 ? [start, limit] : [limit, start]));
  return [builder.fits(start, range), builder.fits(limit, range), isBefore];
}
