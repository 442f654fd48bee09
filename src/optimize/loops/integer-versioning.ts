/**
 * Loop versioning for integers. Looks for a loop whose subscripts would be whole if some values from outside it were,
 * such as an offset from `INPUT`, and tests those once on entry:
 *
 *     for i = 1 to n                 if d is whole and |d| ≤ 2^26:
 *       a[floor(i + d)] = 1    →       for i = 1 to n: a[i + d] = 1
 *                                    else:
 *                                      the loop as it was
 *
 * Quotients such as `INT(K / 10)` are treated like subscripts, and so is the counter of a loop that would gain from
 * vectors, and the limit of an inner loop, such as `MIN(N, I + M)`. A whole nest is versioned at once where that is
 * possible, so that the test is made seldom.
 *
 * The pass only adds a test and a copy, so its choice of what to test is a heuristic that cannot change a result. The
 * range analysis learns from the test, and it is on the strength of that proof that `fold-ranges` removes the roundings
 * and `narrow` then uses integers. Unlike speculation, this needs no deoptimization, but it cannot help with values
 * that the loop itself loads.
 */
import { countedLoop } from '../../analysis/induction.js';
import { exactRange, negate, wholeRange, within } from '../../analysis/ranges/intervals.js';
import { isHoistableFrom } from '../../analysis/invariance.js';
import { wholeIfTheseAre } from '../../analysis/guesses/likely-integers.js';
import { isBrief, onlyComputes } from '../../analysis/loop-cost.js';
import { ignoringSlowPaths } from '../../analysis/ranges/quotients.js';
import { KnownRanges, type Ranges } from '../../analysis/ranges/ranges.js';
import { allOf, Builder } from '../../ir/builder.js';
import { instructionsIn, sizeOf } from '../../ir/graph.js';
import { type Block, type Func, isConstant, isPure, type Range, type Value } from '../../ir/ir.js';
import { isRounding } from '../../ir/ops.js';
import { isFloat } from '../../ir/types.js';
import { type Loop, type Loops, withPreheaders } from '../../ir/loops.js';
import { isMathematical } from '../../ir/routines.js';
import { promoteVariables } from '../../ir/ssa.js';
import { foldByRanges } from '../scalar/fold-ranges.js';
import { simplify } from '../scalar/simplify.js';
import { detachLoops, versionLoop } from './versioning.js';

/**
 * How large the values that come into a loop may be, for its arithmetic to have a good chance of being proved exact.
 */
interface Magnitudes {
  /** For a value from which a subscript is computed. */
  readonly operand: number;
  /** For a value with which a counter is compared. It need not be whole. */
  readonly limit: number;
}
const DOUBLES: Magnitudes = { operand: 2 ** 26, limit: 2 ** 30 };
/** Singles are exact only to 2^24, which leaves far less room once two of them are multiplied. */
const SINGLES: Magnitudes = { operand: 2 ** 22, limit: 2 ** 24 - 2 ** 22 - 1 };
const MULTIPLIED_SINGLES: Magnitudes = { operand: 4000, limit: 4000 };
const MAX_LOOP_SIZE = 800;
const GROWTH_PER_FUNCTION = 4000;
const MAX_ROUNDS = 3;

export function versionForIntegers(func: Func, known = new KnownRanges(func)): boolean {
  let allowance = GROWTH_PER_FUNCTION;
  const versioned = new Set<Block>();
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const loops = withPreheaders(func);
    const plans = new Map<Loop, Map<Value, Range>>();
    const plan = (loop: Loop): void => {
      const size = sizeOf(loop.blocks);
      const isEligible =
        !versioned.has(loop.header) && size <= Math.min(MAX_LOOP_SIZE, allowance) && gainsFromIntegers(loop, loops);
      const expected = isEligible ? new IntegerPreconditions(loop, loops, known.get()).expected : undefined;
      if (!expected?.size) return loop.children.filter(({ header }) => !header.isFallback).forEach(plan);
      allowance -= size;
      versioned.add(loop.header);
      plans.set(loop, expected);
    };
    loops.all.filter(({ parent, header }) => !parent && !header.isFallback).forEach(plan);
    if (plans.size === 0) break;

    // The tests are built before `detachLoops`, so that an operand which comes out of another of these loops is passed
    // through a variable like any other use.
    const tests = [...plans].map(([loop, expected]) => {
      const builder = new Builder(func, loops.preheader(loop));
      const originals = [...expected.keys()];
      const fits = originals.map((value) => builder.fits(value, expected.get(value) as Range));
      return { loop, builder, fits, substitute: substituter(loop, builder.block, originals) };
    });
    detachLoops(func, [...plans.keys()]);
    for (const { loop, builder, fits, substitute } of tests) {
      versionLoop(builder, loop, allOf(builder, fits));
      substitute(fits.map((test) => builder.op('refine', test.args[0])));
    }
    known.forget();
    promoteVariables(func);
    simplify(func);
    foldByRanges(func);
    simplify(func);
  }
  return versioned.size > 0;
}

/** Whether a loop that may run for long has anything that integers would speed up. */
function gainsFromIntegers(loop: Loop, loops: Loops): boolean {
  const isBusy = (block: Block): boolean => !block.isFallback && !isBrief(loops.of(block) as Loop, loops);
  const hasSubscripts = [...loop.blocks].some((block) => block.instructions.some(prefersInteger) && isBusy(block));
  return hasSubscripts || [loop, ...loop.children].some((each) => counterForVectors(each, loops));
}

/** Whether a value is a subscript, or a quotient such as `INT(K / 10)`, which on integers needs no division. */
function prefersInteger({ op, args }: Value): boolean {
  const fraction = op === 'floor' || op === 'trunc' ? ignoringSlowPaths(args[0]) : undefined;
  return (
    op === 'index' ||
    (fraction?.op === 'div' && fraction.args[1].op === 'const' && Number.isInteger(fraction.args[1].number))
  );
}

/**
 * The floating counter of an innermost loop with slow operations. Vectors would pay there, but need an integer counter.
 */
function counterForVectors(loop: Loop, loops: Loops): Value | undefined {
  const isSlow = ({ op, routine }: Value): boolean =>
    op === 'div' || op === 'sqrt' || (op === 'call' && isMathematical(routine));
  const isCandidate =
    loop.children.length === 0 && !loop.header.isFallback && onlyComputes(loop, loops) && !isBrief(loop, loops);
  const counted = isCandidate && loop.instructions().some(isSlow) && countedLoop(loop, loops, true);
  return counted && isFloat(counted.counter.type) ? counted.counter : undefined;
}

/**
 * Notes where the loop uses `originals`, and returns a function that puts other values there, once the loop has been
 * copied.
 */
function substituter(loop: Loop, preheader: Block, originals: Value[]): (replacements: Value[]) => void {
  const lists = [preheader.end.edges[0].args];
  for (const block of loop.blocks)
    lists.push(...block.instructions.map(({ args }) => args), ...block.end.edges.map(({ args }) => args));
  const uses = lists.flatMap((list) => list.map((value, at) => ({ list, at, which: originals.indexOf(value) })));
  return (replacements) => {
    for (const { list, at, which } of uses) if (which >= 0) list[at] = replacements[which];
  };
}

/** Chooses which of the values that come into a loop are worth testing, and for what. */
class IntegerPreconditions {
  /** The range that each value is to be tested for. */
  readonly expected = new Map<Value, Range>();
  /** The values, inside the loop or not, that should be whole but are not proved to be. */
  private readonly wanted = new Set<Value>();

  constructor(
    private readonly loop: Loop,
    private readonly loops: Loops,
    private readonly ranges: Ranges,
  ) {
    const instructions = instructionsIn([...loop.blocks].filter((block) => !block.isFallback));
    // An invariant subscript needs no test, since its check can be hoisted as it is.
    for (const value of instructions.filter(prefersInteger))
      if (!isHoistableFrom(loop, value.args[0])) this.want(value.op === 'index' ? value.args[0] : value);
    for (const each of [loop, ...loop.children]) {
      const counter = counterForVectors(each, loops);
      if (counter) this.want(counter);
    }
    // A limit that is worked out afresh for each entry, or a counter's test for equality, would keep floats in the
    // nest.
    for (const each of loops.all.filter(({ header }) => loop.blocks.has(header) && !header.isFallback)) {
      const counted = countedLoop(each, loops, true);
      if (!counted || isBrief(each, loops) || !each.instructions().some(prefersInteger)) continue;
      const equals = each
        .instructions()
        .filter(({ op, args }) => (op === 'eq' || op === 'ne') && args.includes(counted.counter));
      const limits = isHoistableFrom(loop, counted.limit) ? [] : [counted.limit];
      for (const value of [...limits, ...equals.flatMap(({ args }) => args)])
        if (isFloat(value.type) && this.looksWhole(value)) this.want(value);
    }
    const multiplies = [...this.wanted].some(({ op, args }) => op === 'mul' && args.every((arg) => arg.op !== 'const'));
    const magnitudesOf = ({ type }: Value): Magnitudes =>
      type === 'f64' ? DOUBLES : multiplies ? MULTIPLIED_SINGLES : SINGLES;
    for (const value of this.wanted)
      if (loop.isInvariant(value))
        this.expected.set(value, wholeRange(-magnitudesOf(value).operand, magnitudesOf(value).operand));
    this.boundByArrays(instructions);
    for (const { op, args } of instructions) {
      if ((op !== 'lt' && op !== 'le') || !isFloat(args[0].type)) continue;
      // A `FOR` with a variable step tests its sign. The loop is counted only if that is known.
      if (op === 'lt' && isConstant(args[1], 0)) this.expectSign(args[0], magnitudesOf(args[0]).operand, instructions);
      for (const [counter, limit] of [args, args.toReversed()]) {
        const isLimitOfWanted = this.wanted.has(counter) && !loop.isInvariant(counter) && loop.isInvariant(limit);
        const bounds = { low: -magnitudesOf(limit).limit, high: magnitudesOf(limit).limit, whole: false, nan: false };
        if (isLimitOfWanted && !this.expected.has(limit) && !within(ranges.of(limit), bounds) && limit.op !== 'const')
          this.expected.set(limit, bounds);
      }
    }
  }

  /** Expects a step to be negative if it is written with a minus sign or leads to 0 or 1, and otherwise not to be. */
  private expectSign(step: Value, magnitude: number, instructions: Value[]): void {
    const tested = step.op === 'neg' && !this.expected.has(step) ? step.args[0] : step;
    if (!this.expected.get(tested)?.whole) return;
    const endsLow = ({ op, args: [limit, next] }: Value): boolean =>
      op === 'le' && (isConstant(limit, 0) || isConstant(limit, 1)) && next.op === 'add' && next.args.includes(step);
    const isNegative = step.op === 'neg' || instructions.some(endsLow);
    const range = wholeRange(isNegative ? 1 : 0, magnitude);
    this.expected.set(tested, isNegative && tested === step ? negate(range) : range);
  }

  /**
   * A single that no limit bounds, as in `WHILE A(J) > X: J = J - 1`, is exact as long as it is a subscript, if the
   * array is not huge.
   */
  private boundByArrays(instructions: Value[]): void {
    const isUnbounded = (value: Value): boolean => {
      const loop = value.op === 'param' && value.type === 'f32' && this.loops.of(value.block as Block);
      if (!loop || loop.header !== value.block || this.loop.isInvariant(value)) return false;
      const counted = countedLoop(loop, this.loops, true);
      return counted?.counter !== value || counted.step.op !== 'const';
    };
    if (![...this.wanted].some(isUnbounded)) return;
    const sizes = wholeRange(0, SINGLES.limit);
    for (const { op, args } of instructions)
      if (
        op === 'index' &&
        this.loop.isInvariant(args[1]) &&
        args[1].op !== 'const' &&
        !within(this.ranges.of(args[1]), sizes)
      )
        this.expected.set(args[1], sizes);
  }

  /**
   * Adds to `wanted` all that `subscript` is computed from, unless testing the invariants among them would not make it
   * whole.
   */
  private want(subscript: Value): void {
    const sources = new Set([subscript]);
    for (const value of sources) {
      if (this.isProvedWhole(value)) continue;
      const operands = this.loop.isInvariant(value) ? (value.op === 'const' ? undefined : []) : this.operandsOf(value);
      if (!operands) return;
      for (const operand of operands) sources.add(operand);
    }
    for (const value of sources) if (!this.isProvedWhole(value)) this.wanted.add(value);
  }

  /** Whether nothing that a value is computed from, inside the loop or before it, suggests a fraction. */
  private looksWhole(root: Value): boolean {
    const sources = new Set([root]);
    for (const value of sources) {
      if (this.ranges.of(value).whole) continue;
      const { op, args, routine } = value;
      const operands = op === 'refine' || op === 'demote' ? args : wholeIfTheseAre(value, this.loops.graph);
      if (!operands && (op === 'const' || isPure(value) || isMathematical(routine))) return false;
      for (const operand of operands ?? []) sources.add(operand);
    }
    return true;
  }

  private isProvedWhole(value: Value): boolean {
    const isWidened = value.op === 'convert' && value.args[0].type === 'f32';
    return isWidened ? this.isProvedWhole(value.args[0]) : within(this.ranges.of(value), exactRange(value.type));
  }

  /**
   * The values that must be integers for this one to be computed in integers. Undefined if that would not be enough.
   */
  private operandsOf(value: Value): Value[] | undefined {
    const { op, args } = value;
    if (op === 'refine') return args;
    if (isRounding(op)) {
      const inner = ignoringSlowPaths(args[0]);
      if (this.loop.isInvariant(inner)) return [inner];
      if (inner.op === 'div') return inner.args;
      return inner.op === 'mul' && inner.args[1].op === 'const' && !Number.isInteger(inner.args[1].number)
        ? [inner.args[0]]
        : [inner];
    }
    return wholeIfTheseAre(value, this.loops.graph);
  }
}
