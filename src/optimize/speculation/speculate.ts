/**
 * Integer speculation. BASIC keeps its numbers in floats, and range analysis often cannot prove that one is a small
 * integer: it may come from `INPUT`, or from an array. This pass guesses, and adds guards that test the guess at run
 * time. Range analysis takes a guard that has passed as a fact, so `narrow.ts` can then use integers.
 *
 *     input k                           input k; guard k is a whole number in 0..2^30
 *     for i = 1 to n                    for i = 1 to n
 *       a(i) = a(a(i)) + k       →        t = a(a(i)) + k; guard t is a whole number in -2^30..2^30
 *                                         a(i) = t                        ; `a` is stored as i32s
 *
 * A guard is a `check` with a deoptimization state in place of a fault. If it fails, the run goes on from the same
 * place in a copy of the function that assumes nothing; `deoptimization.ts` explains how. So a wrong guess costs time,
 * and never changes a result. The steps are:
 *
 * 1. Guess. `LikelyIntegers` finds the floats that are probably whole. `WantedIntegers` keeps those that a hot loop
 *    would rather have as integers (subscripts, whole quotients, elements that it compares), with all that they come
 *    from.
 * 2. Guard all that could make one of those inexact as an integer (`addGuards`).
 * 3. Run range analysis with the guards in place, and delete each guard that it proves cannot fail. Give each of the
 *    others a deoptimization point (`planDeoptimization`). If that would cost too much, take all the guards out again.
 * 4. Make the deoptimization target, and store as integers the non-escaping arrays whose elements are now proved to fit
 *    (`commit`, `integer-arrays.ts`). With no guard left, the arrays still change, and there is no target.
 *
 * Loop versioning (`loops/versioning.ts`) also chooses between two copies of some code. But it tests once, before a
 * loop, what is known by then; its copies are in one function and meet after the loop; and the next entry chooses
 * afresh. A guard tests a value that arises in the middle of a loop, and its failure lasts until the function returns.
 * Only that allows a fact about a whole array, such as that every element is an i32.
 */
import { countedLoop } from '../../analysis/induction.js';
import { exactRange, FALSE, I32_RANGE, TRUE, wholeRange, within } from '../../analysis/intervals.js';
import { LikelyIntegers } from '../../analysis/likely-integers.js';
import { Liveness } from '../../analysis/liveness.js';
import { onlyComputes } from '../../analysis/loop-cost.js';
import { ignoringSlowPaths, multipleOf } from '../../analysis/quotients.js';
import { Ranges } from '../../analysis/ranges.js';
import { isProductOfVariables, WantedIntegers } from '../../analysis/wanted-integers.js';
import { type Builder, rewriteBlock } from '../../ir/builder.js';
import { Graph } from '../../ir/dominators.js';
import { sizeOf } from '../../ir/graph.js';
import { type Block, type Func, isConstant, isRepeatable, type Memory, type Range, type Value } from '../../ir/ir.js';
import { isRounding } from '../../ir/ops.js';
import { type Loop, Loops } from '../../ir/loops.js';
import { applyReplacements, mapEndOperands, mapInPlace } from '../../ir/operands.js';
import type { PassContext } from '../pass-context.js';
import { removeDeadCode } from '../scalar/dead-code.js';
import { foldByRanges } from '../scalar/fold-ranges.js';
import { type DeoptPoint, deoptTarget } from './deoptimization.js';
import { refineExactQuotients } from './exact-quotients.js';
import { keepAsIntegers, restoreFloats } from './integer-arrays.js';

const upTo = (size: number): Range => wholeRange(-size, size);
/**
 * The ranges that guards test for. They leave room for a few more steps of arithmetic: `SMALL` in an i32, `LARGE` in
 * the integers that a double holds exactly, and `SMALL_SINGLES` in those that a single does.
 */
const [SMALL, LARGE] = [upTo(2 ** 30), upTo(2 ** 50)];
const SMALL_SINGLES = upTo(2 ** 24 - 2 ** 22 - 1);
/**
 * An array whose elements are proved to stay within this gets no guards at its stores. If that proof allows more than
 * an i32, the elements probably do get that large, and a guard would only fail.
 */
const BOUNDED = upTo(2 ** 40);

const MAX_FUNCTION_SIZE = 6000;
/** A larger function gets no deoptimization target, and so gains only if all its guards are proved needless. */
const MAX_COPIED_SIZE = 2000;
/** The most values in one deoptimization state, and in those of all the guards together. Each needs code to save it. */
const MAX_LIVE_VALUES = 200;
const MAX_SAVED_VALUES = 3000;

/** Returns whether the function was changed. A deoptimization target is appended to `context.functions`. */
export function speculate(func: Func, context: PassContext): boolean {
  const graph = new Graph(func);
  const size = sizeOf(graph.blocks);
  if (size > MAX_FUNCTION_SIZE || !context.nonEscaping) return false;
  const originalLoops = new Loops(graph);
  if (!hasComputeOnlyLoop(originalLoops)) return false;
  const loops = refineExactQuotients(graph) ? new Loops(new Graph(func)) : originalLoops;
  const likely = new LikelyIntegers(loops, context.nonEscaping);
  const wanted = new WantedIntegers(loops, likely);
  const speculation = wanted.isWorthSpeculating && new Speculation(loops, likely, wanted);
  const isAffordable = speculation && speculation.planDeoptimization(context.mayDeoptimize && size <= MAX_COPIED_SIZE);
  if (!isAffordable) {
    // Take back the guards and the `refine`s of exact quotients.
    for (const { instructions } of loops.graph.blocks)
      for (const value of instructions)
        if (value.op === 'refine' || (speculation && speculation.guards.has(value))) value.replacement = value.args[0];
    applyReplacements(loops.graph.blocks);
    if (speculation) removeDeadCode(func);
    return false;
  }
  const target = speculation.commit(context.memory);
  if (target) context.functions.push(target);
  foldByRanges(func);
  return true;
}

/**
 * A target for every part of a split function would double the compile time of a huge program, so a part is speculated
 * on only if it has a nest of counted loops.
 */
function hasComputeOnlyLoop(loops: Loops): boolean {
  const { isSplitPart } = loops.graph.func;
  const isCounted = (loop: Loop | undefined): boolean => !!loop && !!countedLoop(loop, loops, true);
  return loops.all.some((loop) => onlyComputes(loop) && (!isSplitPart || [loop, loop.parent].every(isCounted)));
}

/** One attempt on one function. The constructor adds the guards, which have no deoptimization state until `commit`. */
class Speculation {
  readonly guards = new Set<Value>();
  /**
   * The guards that follow a value's definition. Later users take a `refine` of the value, which has the guard's range.
   */
  private readonly refining = new Set<Value>();
  private readonly func: Func;
  /** The deoptimization point of each guard that may fail. */
  private readonly points = new Map<Value, DeoptPoint>();
  private ranges: Ranges;

  constructor(
    private readonly loops: Loops,
    private readonly likely: LikelyIntegers,
    private readonly wanted: WantedIntegers,
  ) {
    this.func = loops.graph.func;
    this.addGuards();
    this.ranges = new Ranges(this.func, wanted.aliasClasses);
    // An array whose elements have no bound yet, as after `a(i) = a(i) + 1`, gets a guard before each store.
    const growing = [...wanted.aliasClasses].filter(
      (aliasClass) => !within(this.ranges.contentsOf(aliasClass), BOUNDED),
    );
    if (growing.length === 0) return;
    for (const block of loops.graph.blocks) {
      rewriteBlock(this.func, block, (value, builder, keep) => {
        if (value.op === 'store' && growing.includes(value.aliasClass as string))
          this.guard(builder, value.args[1], SMALL);
        keep();
      });
    }
    this.ranges = new Ranges(this.func, wanted.aliasClasses);
  }

  private guard(builder: Builder, value: Value, bounds: Range, refines = false): void {
    if (value.op === 'const' && Math.abs(value.number) <= bounds.high) return;
    const check = builder.append('check', 'none', [builder.fits(value, bounds)]);
    this.guards.add(check);
    if (refines) this.refining.add(check);
  }

  /**
   * Returns `roots` and the wanted values that they are computed from, going back through the operations that
   * `isFollowed` accepts, but never through a load.
   */
  private feeding(roots: Value[], isFollowed: (value: Value) => boolean): Set<Value> {
    const found = new Set(roots);
    for (const value of found)
      if (this.wanted.values.has(value) && value.op !== 'load' && isFollowed(value))
        for (const source of this.likely.sourcesOf(value) ?? []) found.add(source);
    return found;
  }

  /**
   * Adds every guard that could matter. Range analysis will prove most of them needless. The guards say that:
   *
   * - a leaf, such as a reply to `INPUT`, is a small integer, and for most leaves not a negative one;
   * - a double that is carried round a loop is a small integer at the head of each iteration;
   * - the divisor of a quotient that gets rounded, as in `INT(X/Y)`, is a positive integer;
   * - a quotient that the program seems to know is whole (see `exact-quotients.ts`) is so;
   * - a slow path is not taken;
   * - the factors of a product of doubles are small enough for an i64 to hold it;
   * - a sum, a product or a conversion stays among the integers that its type holds exactly.
   *
   * What feeds a dividend may be `LARGE`, since a program that takes remainders often works near the top of a double.
   */
  private addGuards(): void {
    const { values, leaves, quotientOperands } = this.wanted;
    const dividing = this.feeding(quotientOperands, (value) => !isProductOfVariables(value));
    const fractions = new Set([...values].flatMap((value) => (leaves.has(value) ? [] : fractionIn(value))));
    const guardLeaf = (builder: Builder, value: Value): void => {
      const bounds = value.type === 'f32' ? SMALL_SINGLES : dividing.has(value) ? LARGE : SMALL;
      // What is known not to be negative is quicker to divide.
      const mayBeNegative = isRounding(value.op) || value.op === 'datum';
      this.guard(builder, value, mayBeNegative ? bounds : { ...bounds, low: 0 }, true);
    };

    for (const block of this.loops.graph.blocks) {
      const { instructions, params } = block;
      // A placeholder, which is not kept, gives the callback a turn at the block's start to guard the parameters.
      block.instructions = [this.func.newValue('const', 'none'), ...instructions];
      rewriteBlock(this.func, block, (value, builder, keep) => {
        if (value.op === 'const') {
          for (const param of params.filter((each) => values.has(each))) {
            if (leaves.has(param)) guardLeaf(builder, param);
            else if (param.type === 'f64' && this.loops.of(block)?.header === block)
              this.guard(builder, param, dividing.has(param) ? LARGE : SMALL);
          }
          return;
        }
        const { op, type, args } = value;
        // Lowering tests a divisor before it divides, first for zero. A guard ahead of that test lets all of them go.
        const isTest = op === 'eq' && isConstant(args[1], 0);
        const next = isTest ? instructions.slice(instructions.indexOf(value)).find((each) => each.op === 'div') : value;
        if (
          next?.op === 'div' &&
          fractions.has(next) &&
          next.args[1].op !== 'const' &&
          (next === value || next.args[1] === args[0])
        )
          this.guard(builder, next.args[1], { ...exactRange(next.type), low: 1 });
        if (!values.has(value)) return keep();
        if (op === 'slowPath') this.guard(builder, args[0], FALSE);
        if (op === 'refine') this.guard(builder, args[0], exactRange(type));
        if (op === 'mul' && type === 'f64' && !multipleOf(value)) {
          const factor = args.find((arg) => arg.op === 'const')?.number;
          const bounds = factor ? upTo(Math.floor(exactRange(type).high / Math.abs(factor))) : I32_RANGE;
          for (const arg of args.filter((each) => each.op !== 'const')) this.guard(builder, arg, bounds);
        }
        keep();
        if (leaves.has(value)) guardLeaf(builder, value);
        else if (MAY_ROUND.has(op)) this.guard(builder, value, exactRange(type), true);
      });
    }
  }

  /**
   * Deletes the guards that cannot fail, and chooses a deoptimization point for each of the others. Returns false if a
   * guard may fail in a function that cannot have a target, or if too many values would have to be saved.
   */
  planDeoptimization(mayDeoptimize: boolean): boolean {
    const { ranges, guards } = this;
    // For each guard that may fail, the last instruction with a side effect before it in its block.
    const mayFail = new Map<Value, Value | undefined>();
    let [block, lastEffect]: [Block?, Value?] = [];
    ranges.visit((value) => {
      const { op, args } = value;
      if (value.block !== block) [block, lastEffect] = [value.block, undefined];
      if (guards.has(value) && !within(ranges.of(args[0]), TRUE)) mayFail.set(value, lastEffect);
      if (!isRepeatable(value) && !(op === 'slowPath' && within(ranges.of(args[0]), FALSE))) lastEffect = value;
    });
    if (mayFail.size > 0 && !mayDeoptimize) return false;
    const needless = new Set([...guards].flatMap((guard) => (mayFail.has(guard) ? [] : [guard, guard.args[0]])));
    for (const each of this.loops.graph.blocks)
      each.instructions = each.instructions.filter((value) => !needless.has(value));
    if (mayFail.size === 0) return true;

    // A point goes just after the last side effect, or else at the block's start, and the target repeats what lies
    // between there and the guard. All the guards in such a stretch then share one point.
    const liveness = new Liveness(this.loops.graph);
    const known = new Map<Value | Block, DeoptPoint>();
    let saved = 0;
    for (const [guard, effect] of mayFail) {
      const block = guard.block as Block;
      const index = effect ? block.instructions.indexOf(effect) + 1 : 0;
      const live = [...liveness.before(block, index)].map((value) => ({ value, bounds: ranges.of(value) }));
      if (live.length > MAX_LIVE_VALUES || (saved += live.length) > MAX_SAVED_VALUES) return false;
      const point = known.get(effect ?? block) ?? { block, index, live };
      known.set(effect ?? block, point);
      this.points.set(guard, point);
    }
    return true;
  }

  /** Makes the speculation final. Returns the deoptimization target, if any guard needs one. */
  commit(memory: Memory): Func | undefined {
    const { func, ranges, wanted } = this;
    const contents = new Map([...wanted.aliasClasses].map((aliasClass) => [aliasClass, ranges.contentsOf(aliasClass)]));
    const points = [...new Set(this.points.values())];
    let target: Func | undefined;
    if (points.length > 0) {
      const address = memory.persistent('deoptState', 8 * MAX_LIVE_VALUES);
      const omitted = new Set([...this.points.keys()].flatMap((guard) => [guard, guard.args[0]]));
      const restore = (builder: Builder): void => restoreFloats(builder, func, contents);
      // The copy is made first, while the function still keeps its arrays as floats and relies on no guard.
      target = deoptTarget(func, points, address, omitted, restore);
      for (const [guard, point] of this.points) {
        const live = point.live.map(({ value }) => value);
        guard.args.push(...live);
        guard.deopt = { target, point: points.indexOf(point), address, types: live.map(({ type }) => type) };
      }
    }
    // Record the ranges of the parameters, so that later analyses need not find them again.
    for (const value of wanted.values) if (value.op === 'param') value.bounds = ranges.of(value);
    this.refineGuarded();
    keepAsIntegers(func, contents);
    return target;
  }

  /**
   * A value's own range is the one at its definition, before its guard. So later users are given a `refine` of it,
   * which is defined after the guard and has the narrower range.
   */
  private refineGuarded(): void {
    const refined = new Map<Value, Value>();
    const latest = (value: Value): Value => refined.get(value) ?? value;
    for (const block of this.loops.graph.blocks) {
      rewriteBlock(this.func, block, (value, builder, keep) => {
        mapInPlace(value.args, latest);
        keep();
        const [guarded] = this.refining.has(value) ? value.args[0].args : [];
        if (guarded) refined.set(guarded, builder.op('refine', guarded));
      });
      mapEndOperands(block, latest);
    }
  }
}

/** Operations that can take exact integers out of the range in which their type is exact. */
const MAY_ROUND = new Set(['add', 'sub', 'mul', 'convert', 'demote']);

/** The operand of a rounding or a `refine`, which may be a quotient. The list is empty for any other value. */
const fractionIn = ({ op, args }: Value): Value[] =>
  isRounding(op) || op === 'refine' ? [ignoringSlowPaths(args[0])] : [];
