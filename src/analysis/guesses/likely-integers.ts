/**
 * Which floats probably hold only whole numbers? BASIC programs keep counts and subscripts in floats, and often read
 * them from input, where no range can prove them whole. After `INPUT N`, `N * N + 1` is probably whole, and `N / 3` is
 * not.
 *
 * This is only a guess, so nothing may rest on it without a guard or a proof. Speculation asks, together with
 * `wanted-integers.ts`. The analysis is optimistic: every float starts as whole, and doubt spreads to the users of each
 * value that gives cause for it, such as a fraction or a root. It spreads between functions too, through arguments,
 * results, arrays and shared variables.
 */
import { isPowerOfTwo } from '../../ir/constants.js';
import type { Graph } from '../../ir/dominators.js';
import { addTo } from '../../ir/graph.js';
import type { Block, Func, Range, Value } from '../../ir/ir.js';
import { isRounding, type Op } from '../../ir/ops.js';
import { isFloat } from '../../ir/types.js';
import type { Loops } from '../../ir/loops.js';
import { isMathematical } from '../../ir/routines.js';
import { likelyItems } from './data-items.js';
import { EXACT_RANGE, exactly, exactRange, FALSE, isPower, union, wholeRange, within } from '../ranges/intervals.js';
import { ignoringSlowPaths, isProductOfVariables, multipleOf, quotientOf } from '../ranges/quotients.js';

/**
 * How good the guess is. Even `sure` is no proof: it takes on trust a number that comes from outside the function once,
 * such as a size. `likely` is for what rests on numbers that a loop keeps fetching from outside, which are more often
 * data.
 */
export const Confidence = { none: 0, likely: 1, sure: 2 } as const;

/** The operations that give a whole number if their operands are whole. */
const KEEP_WHOLE = new Set<Op>(['add', 'sub', 'mul', 'neg', 'abs', 'min', 'max', 'convert']);

export class LikelyIntegers {
  private readonly loops = new Map<Block, Loops>();
  /** What is stored in each place that `placeOf` names. */
  private readonly stored = new Map<string | number, Value[]>();
  /** The arguments of each parameter of a function, from its direct calls. */
  private readonly passed = new Map<Value, Value[]>();
  private readonly returned = new Map<Func, Value[]>();
  /** The remainders that must be computed in floats, and yet are whole, each with its modulus. They are leaves. */
  private readonly roundedRemainders = new Map<Value, number>();
  /**
   * The arrays in which products are summed, as in long multiplication. Their elements soon outgrow an i32, and are
   * best left as floats, so a load from one is a leaf.
   */
  private readonly accumulators = new Set<string | undefined>();
  private readonly doubts = new Map<Value, number>();

  /** `functions` has the loops of each function that is to be looked at. */
  constructor(
    functions: readonly Loops[],
    private readonly nonEscaping: ReadonlyMap<string, unknown>,
  ) {
    const floats = functions.flatMap((loops) => this.survey(loops));
    const users = new Map<Value, Value[]>();
    const pending: Value[] = [];
    const doubt = (value: Value, confidence: number): void => {
      if (confidence >= this.confidenceIn(value)) return;
      this.doubts.set(value, confidence);
      pending.push(value);
    };
    for (const value of floats) {
      const [product, modulus] = overflowingProductIn(value, this.loopsOf(value).graph) ?? [];
      if (product) doubt(product, Confidence.none);
      if (modulus && 2 * modulus <= exactRange(value.type).high) this.roundedRemainders.set(value, modulus);
    }
    for (const value of floats) {
      const sources = this.sourcesOf(value) ?? this.originsOf(value);
      if (!sources) doubt(value, this.confidenceInLeaf(value));
      // Rounding makes a whole number of anything.
      for (const source of isRounding(value.op) ? [] : (sources ?? [])) {
        if (source.op !== 'const') addTo(users, source, value);
        else
          doubt(value, Math.min(this.confidenceIn(source), isSentinel(source, value) ? Confidence.likely : Infinity));
      }
    }
    for (let value; (value = pending.pop());)
      for (const user of users.get(value) ?? []) doubt(user, this.confidenceIn(value));
  }

  /** Records what a function stores, passes and returns. Returns its floats. */
  private survey(loops: Loops): Value[] {
    const floats: Value[] = [];
    for (const block of loops.graph.blocks) {
      this.loops.set(block, loops);
      for (const value of [...block.params, ...block.instructions]) {
        const { op, type, args, callee } = value;
        if (isFloat(type)) floats.push(value);
        const place = op === 'store' && isFloat(args[1].type) ? this.placeOf(value) : undefined;
        if (place !== undefined) addTo(this.stored, place, args[1]);
        if (place !== undefined && addsProduct(value)) this.accumulators.add(value.aliasClass);
        callee?.entry.params.forEach((param, at) => addTo(this.passed, param, args[at]));
      }
      if (block.end.kind === 'return' && block.end.value) addTo(this.returned, loops.graph.func, block.end.value);
    }
    return floats;
  }

  /** The alias class of a non-escaping array, or the address of a variable that is kept in memory. */
  private placeOf({ aliasClass, args, number }: Value): string | number | undefined {
    if (aliasClass) return this.nonEscaping.has(aliasClass) ? aliasClass : undefined;
    return args[0].op === 'const' ? args[0].number + number : undefined;
  }

  private loopsOf = ({ block }: Value): Loops => this.loops.get(block as Block) as Loops;

  confidenceIn(value: Value): number {
    if (value.op === 'const') return Number.isSafeInteger(value.number) ? Confidence.sure : Confidence.none;
    return this.doubts.get(value) ?? Confidence.sure;
  }

  /**
   * The values from which integer arithmetic could compute this one: for an element, all that is stored in its array,
   * and for `INT(X / Y)`, X and Y. Undefined if there are none, which makes the value a leaf.
   */
  sourcesOf(value: Value): Value[] | undefined {
    const { op, args, aliasClass } = value;
    if (op === 'const' || this.roundedRemainders.has(value)) return undefined;
    if (op === 'load' && this.accumulators.has(aliasClass)) return undefined;
    if (op === 'demote') return args;
    if (isRounding(op) || op === 'refine') return quotientOf(ignoringSlowPaths(args[0])) ?? args;
    if (op === 'load' && this.nonEscaping.has(aliasClass as string)) return this.stored.get(aliasClass as string) ?? [];
    return wholeIfTheseAre(value, this.loopsOf(value).graph);
  }

  /** For a leaf that other code of the program supplies, such as a parameter, the values that it supplies. */
  originsOf(leaf: Value): Value[] | undefined {
    if (leaf.op === 'load') return this.stored.get(this.placeOf(leaf) as number);
    return leaf.callee ? this.returned.get(leaf.callee) : this.passed.get(leaf);
  }

  /** The range that the program's text suggests for a leaf, as it does for an item of `DATA`. */
  rangeInText(leaf: Value): Range | undefined {
    if (leaf.op === 'datum') return likelyItems(leaf, this.loopsOf(leaf)).map(exactly).reduce(union, FALSE);
    const modulus = this.roundedRemainders.get(leaf);
    if (!modulus) return undefined;
    // Only a power of two divides and multiplies without rounding.
    return isPowerOfTwo(modulus) ? wholeRange(0, modulus) : wholeRange(-2 * modulus, 2 * modulus);
  }

  private confidenceInLeaf(value: Value): number {
    const { op, aliasClass, routine, block } = value;
    const range = this.rangeInText(value);
    if (range) return within(range, EXACT_RANGE) ? Confidence.sure : Confidence.none;
    const isFromOutside =
      op === 'param' ||
      op === 'invoke' ||
      (op === 'load' && !aliasClass) ||
      (op === 'call' && !isMathematical(routine)) ||
      isPower(value);
    if (!isFromOutside) return Confidence.none;
    return this.loopsOf(value).of(block as Block) ? Confidence.likely : Confidence.sure;
  }
}

/**
 * In `X = X * A + C - M * INT((X * A + C) / M)`, finds the product if it outgrows the exact integers as X comes near M.
 * That is a generator of random numbers that was written for a wider type, and a guard on it would be sure to fail.
 */
function overflowingProductIn(remainder: Value, graph: Graph): [product: Value, modulus: number] | undefined {
  const [dividend, modulus] = (remainder.op === 'sub' && multipleOf(ignoringSlowPaths(remainder.args[1]))) || [];
  if (!dividend || modulus?.op !== 'const' || !Number.isInteger(modulus.number)) return undefined;
  const sum = ignoringSlowPaths(dividend);
  const product = (sum.op === 'add' ? sum.args : [sum]).map(ignoringSlowPaths).find(({ op, type, args }) => {
    if (op !== 'mul' || args[1].op !== 'const' || args[1].number * modulus.number <= exactRange(type).high)
      return false;
    const seeds = new Set([ignoringSlowPaths(args[0])]);
    for (const seed of seeds)
      for (const arg of seed.op === 'param' ? graph.argumentsOf(seed) : []) seeds.add(ignoringSlowPaths(arg));
    return [...seeds].some((seed) => seed.op === 'load' || (seed.op === 'sub' && multipleOf(seed.args[1])));
  });
  return product && [product, modulus.number];
}

/** Whether a store is like `T(I + J) = T(I + J) + A * B(J)`, in doubles. */
function addsProduct({ aliasClass, args }: Value): boolean {
  const sum = ignoringSlowPaths(args[1]);
  const terms = sum.op === 'add' && sum.type === 'f64' ? sum.args.map(ignoringSlowPaths) : [];
  return (
    terms.some(isProductOfVariables) &&
    terms.some((term) => !!aliasClass && term.op === 'load' && term.aliasClass === aliasClass)
  );
}

/** Whether a huge constant is held as it is, as `1E10` is for "no path yet". No i32 could do that. */
const isSentinel = (constant: Value, user: Value): boolean =>
  Math.abs(constant.number) > 2 ** 30 && ['param', 'load', 'select', 'min', 'max'].includes(user.op);

/** The values that make this one whole if they all are and no slow path is taken. Undefined for any other operation. */
export function wholeIfTheseAre(value: Value, graph: Graph): Value[] | undefined {
  const { op, args, block } = value;
  if (KEEP_WHOLE.has(op)) return args;
  if (op === 'select') return args.slice(1);
  if (op === 'slowPath') return [args[1]];
  return op === 'param' && block !== graph.func.entry ? graph.argumentsOf(value) : undefined;
}
