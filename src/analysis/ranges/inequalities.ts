/**
 * Linear inequalities between integers: which does a condition stand for? Each is
 * a `Sum` that is at least 0, so `I + 1 ≤ N` is n − i − 1. `symbolic-bounds.ts` reasons with them.
 *
 * Unlike a linear form, a sum is exact as a number and not just modulo 2^32, so it can be compared. An operation is
 * taken apart only if range analysis shows that it does not wrap. Any other value is simply a term.
 */
import type { Builder } from '../../ir/builder.js';
import { isBoolean, type Range, type Value } from '../../ir/ir.js';
import { isInteger } from '../../ir/types.js';
import { EXACT_RANGE, I32_RANGE, transfer, wholeRange, widest, within } from './intervals.js';
import type { Ranges } from './ranges.js';

/** `constant` plus each of the `terms` times its factor, which is never 0. */
export interface Sum {
  readonly terms: ReadonlyMap<Value, number>;
  readonly constant: number;
}

const NO_TERMS = new Map<Value, number>();
export const constantSum = (constant: number): Sum => ({ terms: NO_TERMS, constant });
export const termSum = (value: Value): Sum => ({ terms: new Map([[value, 1]]), constant: 0 });

/**
 * `sum` + `factor` · `other`. Its constant is NaN if a double might not hold a result, and nothing follows from that.
 */
export function plus(sum: Sum, other: Sum, factor = 1): Sum {
  const terms = new Map(sum.terms);
  let constant = sum.constant + factor * other.constant;
  for (const [term, each] of other.terms) {
    const total = (terms.get(term) ?? 0) + factor * each;
    if (Math.abs(total) > LARGEST) constant = NaN;
    if (total === 0) terms.delete(term);
    else terms.set(term, total);
  }
  return { terms, constant: Math.abs(constant) > LARGEST ? NaN : constant };
}

const LARGEST = 2 ** 50;
const MAX_TERMS = 6;

export class Inequalities {
  /** The sums of the values that can be taken apart. */
  private readonly sums = new Map<Value, Sum>();

  constructor(private readonly ranges: Ranges) {
    ranges.visit((value) => {
      const sum = isInteger(value.type) && this.takeApart(value);
      if (!sum || sum.terms.size > MAX_TERMS || Number.isNaN(sum.constant)) return;
      const operands = value.args.map((arg) => ranges.of(arg));
      const unwrapped = transfer({ ...value, type: 'f64' }, operands);
      if (within(unwrapped, value.type === 'i32' ? I32_RANGE : EXACT_RANGE)) this.sums.set(value, sum);
    });
  }

  private takeApart({ op, args: [a, b] }: Value): Sum | undefined {
    if (op === 'add' || op === 'sub') return plus(this.sumOf(a), this.sumOf(b), op === 'add' ? 1 : -1);
    if (op === 'convert') return isInteger(a.type) ? this.sumOf(a) : undefined;
    if ((op !== 'mul' && op !== 'shl') || b.op !== 'const') return undefined;
    return plus(constantSum(0), this.sumOf(a), op === 'mul' ? b.number : 2 ** b.number);
  }

  sumOf(value: Value): Sum {
    return value.op === 'const'
      ? plus(constantSum(0), constantSum(value.number))
      : (this.sums.get(value) ?? termSum(value));
  }

  /** Inequalities that all hold just if the truth of `condition` is `holds`. Undefined if there are no such. */
  meaningOf(condition: Value, holds: boolean): Sum[] | undefined {
    const { op, args, bounds } = condition;
    if (op === 'not') return this.meaningOf(args[0], !holds);
    if (op === (holds ? 'and' : 'or') && args.every((arg) => isBoolean(arg))) {
      const [one, other] = args.map((arg) => this.meaningOf(arg, holds));
      return one && other && [...one, ...other];
    }
    if (args.length === 0 || !isInteger(args[0].type)) return undefined;
    const order = (lesser: Sum, greater: Sum, gap = 0): Sum => plus(plus(greater, lesser, -1), constantSum(-gap));
    const [a, b] = args.map((arg) => this.sumOf(arg));
    if (op === 'lt' || op === 'le')
      return [holds ? order(a, b, Number(op === 'lt')) : order(b, a, Number(op === 'le'))];
    if (op === (holds ? 'eq' : 'ne')) return [order(a, b), order(b, a)];
    if (op === 'below' && holds) return [a, order(a, b, 1)];
    if (op !== 'fits' || !holds) return undefined;
    return [order(constantSum((bounds as Range).low), a), order(a, constantSum((bounds as Range).high))];
  }

  /** The sum that is not 0 just if the truth of `condition` is `holds`, if there is one. */
  differenceIn({ op, args }: Value, holds: boolean): Sum | undefined {
    if (op !== (holds ? 'ne' : 'eq') || !isInteger(args[0].type)) return undefined;
    return plus(this.sumOf(args[0]), this.sumOf(args[1]), -1);
  }

  /** The range of a sum, by those of its terms where they are defined. It is unbounded unless doubles are exact. */
  rangeOf({ terms, constant }: Sum): Range {
    let [low, high, magnitude] = [constant, constant, Math.abs(constant)];
    for (const [term, factor] of terms) {
      const range = this.ranges.of(term);
      low += factor * (factor > 0 ? range.low : range.high);
      high += factor * (factor > 0 ? range.high : range.low);
      magnitude += Math.abs(factor) * Math.max(-range.low, range.high);
    }
    return magnitude <= EXACT_RANGE.high ? wholeRange(low, high) : widest('f64');
  }

  /**
   * Builds the test of an inequality whose range is bounded. Its arithmetic may wrap on the way to a result that fits.
   */
  test(builder: Builder, { terms, constant }: Sum): Value {
    // 100 − n ≥ 0 is tested as n ≤ 100.
    const sign = [...terms.values()].every((factor) => factor < 0) ? -1 : 1;
    const variable = plus(constantSum(0), { terms, constant: 0 }, sign);
    const type = within(this.rangeOf(variable), I32_RANGE) && Math.abs(constant) <= I32_RANGE.high ? 'i32' : 'i64';
    let total = builder.operand(type, 0);
    for (const [term, factor] of variable.terms) {
      const multiple = builder.op('mul', builder.convert(term, type), Math.abs(factor));
      total = builder.op(factor > 0 ? 'add' : 'sub', total, multiple);
    }
    return sign > 0 ? builder.op('le', -constant, total) : builder.op('le', total, constant);
  }
}
