/**
 * Makes the speculation in one function final. The function is a region, and has the guards of `guards.ts`. Nothing
 * here trusts how those were chosen: the function's code will rest only on what range analysis proves from them, and
 * from three more kinds of guard that uphold the rule of `integer-arrays.ts`:
 *
 * - on entry, that the arrays which it uses still hold integers;
 * - the same after each call that may have given one of them up, which a JIT calls lazy deoptimization;
 * - before each store, that the number is in its array's range.
 *
 * Each guard that is proved never to fail is deleted, and each of the others gets a deoptimization point.
 */
import { EXACT_RANGE, FALSE, TRUE, within } from '../../analysis/ranges/intervals.js';
import { Liveness } from '../../analysis/liveness.js';
import { Ranges } from '../../analysis/ranges/ranges.js';
import { Builder, rewriteBlock } from '../../ir/builder.js';
import { splitBlock } from '../../ir/clone.js';
import { instructionsOf, reversePostorder } from '../../ir/graph.js';
import { type Block, type Func, isRepeatable, jumpTo, type Range, type Value } from '../../ir/ir.js';
import { mapEndOperands, mapInPlace } from '../../ir/operands.js';
import { isFloat } from '../../ir/types.js';
import { type DeoptPoint, deoptTarget, MAX_LIVE_VALUES } from './deoptimization.js';
import { addGuard, isGuard } from './guards.js';
import { type GuardedArray, keepAsIntegers } from './integer-arrays.js';

/** The most values in the deoptimization states of all a function's guards together. Each needs code to save it. */
const MAX_SAVED_VALUES = 6000;

export interface Assumptions {
  readonly arrays: ReadonlyMap<string | undefined, GuardedArray>;
  /** The bits of the arrays that an instruction may give up, by running other code of the program. */
  bitsSetBy(value: Value): number;
  /** The range that a function expects of a parameter, if it is to be passed as an integer. */
  readonly parameters: ReadonlyMap<Value, Range>;
  /** See `Guards`. */
  readonly refining: ReadonlySet<Value>;
  /** The address of the buffer for deoptimization states. */
  readonly buffer: number;
}

/**
 * Returns the deoptimization target, if any guard needs one. Returns false if too many values would have to be saved,
 * and the caller must then remove the guards.
 */
export function commit(func: Func, assumptions: Assumptions): Func | undefined | false {
  const { arrays, buffer: address } = assumptions;
  const used = new Map([...arrays].filter(usedIn(func)) as [string, GuardedArray][]);
  addInterfaceGuards(func, used, assumptions);
  const ranges = new Ranges(func, new Map([...used].map(([aliasClass, { range }]) => [aliasClass, range])));
  const points = choosePoints(ranges);
  if (!points) return false;

  const distinct = [...new Set(points.values())];
  const omitted = new Set([...points.keys()].flatMap((guard) => [guard, guard.args[0]]));
  // The copy is made first, while the function still takes its arrays for floats and relies on no guard.
  const target = distinct.length > 0 ? deoptTarget(func, distinct, address, omitted) : undefined;
  for (const [guard, point] of points) {
    const live = point.live.map(({ value }) => value);
    guard.args.push(...live);
    guard.deopt = target && { target, point: distinct.indexOf(point), address, types: live.map(({ type }) => type) };
  }
  // Record the ranges of the parameters, so that later analyses need not find them again.
  for (const { params } of ranges.graph.blocks.slice(1))
    for (const param of params)
      if (isFloat(param.type) && within(ranges.of(param), EXACT_RANGE)) param.bounds = ranges.of(param);
  refineGuarded(func, assumptions.refining);
  keepAsIntegers(func, used);
  return target;
}

function usedIn(func: Func): (entry: [string | undefined, unknown]) => boolean {
  const classes = new Set(instructionsOf(func).map(({ aliasClass }) => aliasClass));
  return ([aliasClass]) => classes.has(aliasClass);
}

/** Guards what the function shares with others: its arrays, and the arguments that it is to pass as integers. */
function addInterfaceGuards(func: Func, used: ReadonlyMap<string | undefined, GuardedArray>, all: Assumptions): void {
  const bits = [...used.values()].reduce((sum, { bit }) => sum | bit, 0);
  const [first] = used.values();
  const guardBits = (builder: Builder, tested: number): unknown =>
    tested && addGuard(builder, builder.op('and', builder.load('i32', first.flags), tested), FALSE);
  for (const block of reversePostorder(func)) {
    rewriteBlock(func, block, (value, builder, keep) => {
      const { op, args, aliasClass, callee } = value;
      const array = op === 'store' && used.get(aliasClass);
      if (array) addGuard(builder, args[1], array.range);
      callee?.entry.params.forEach((param, at) => {
        const range = all.parameters.get(param);
        if (range) addGuard(builder, args[at], range);
      });
      keep();
      guardBits(builder, bits & all.bitsSetBy(value));
    });
  }
  // The entry block keeps only the guards of the parameters, for `integer-parameters.ts`.
  const { entry } = func;
  let count = 0;
  while (entry.params.includes(entry.instructions[count]?.args[0]) && all.refining.has(entry.instructions[count + 1]))
    count += 2;
  const rest = splitBlock(func, entry, count);
  const builder = new Builder(func, func.newBlock(rest.location, rest.position));
  entry.end = jumpTo(builder.block);
  guardBits(builder, bits);
  builder.jump(rest);
}

/** Deletes the guards that cannot fail, and returns the point of each of the others, unless that costs too much. */
function choosePoints(ranges: Ranges): Map<Value, DeoptPoint> | undefined {
  // For each guard that may fail, the last instruction with a side effect before it in its block.
  const mayFail = new Map<Value, Value | undefined>();
  let [block, lastEffect]: [Block?, Value?] = [];
  ranges.visit((value) => {
    const { op, args } = value;
    if (value.block !== block) [block, lastEffect] = [value.block, undefined];
    if (isGuard(value) && !within(ranges.of(args[0]), TRUE)) mayFail.set(value, lastEffect);
    if (!isRepeatable(value) && !(op === 'slowPath' && within(ranges.of(args[0]), FALSE))) lastEffect = value;
  });
  for (const each of ranges.graph.blocks) {
    const needless = each.instructions.filter((value) => isGuard(value) && !mayFail.has(value));
    const dropped = new Set(needless.flatMap((guard) => [guard, guard.args[0]]));
    each.instructions = each.instructions.filter((value) => !dropped.has(value));
  }

  // A point goes just after the last side effect, or else at the block's start, and the target repeats what lies
  // between there and the guard. All the guards in such a stretch then share one point.
  const liveness = new Liveness(ranges.graph);
  const known = new Map<Value | Block, DeoptPoint>();
  const points = new Map<Value, DeoptPoint>();
  let saved = 0;
  for (const [guard, effect] of mayFail) {
    const block = guard.block as Block;
    const index = effect ? block.instructions.indexOf(effect) + 1 : 0;
    const point = known.get(effect ?? block) ?? {
      block,
      index,
      live: [...liveness.before(block, index)].map((value) => ({ value, bounds: ranges.of(value) })),
    };
    if (point.live.length > MAX_LIVE_VALUES || (saved += point.live.length) > MAX_SAVED_VALUES) return undefined;
    known.set(effect ?? block, point);
    points.set(guard, point);
  }
  return points;
}

/**
 * A value's own range is the one at its definition, before its guard. So later users are given a `refine` of it, which
 * is defined after the guard and has the narrower range.
 */
function refineGuarded(func: Func, refining: ReadonlySet<Value>): void {
  const refined = new Map<Value, Value>();
  const latest = (value: Value): Value => refined.get(value) ?? value;
  for (const block of reversePostorder(func)) {
    rewriteBlock(func, block, (value, builder, keep) => {
      mapInPlace(value.args, latest);
      keep();
      const [guarded] = refining.has(value) ? value.args[0].args : [];
      if (guarded) refined.set(guarded, builder.op('refine', guarded));
    });
    mapEndOperands(block, latest);
  }
}
