/**
 * Affine analysis: is an integer a linear function of a loop's counters, and with what slope? `I * N + J` is, in I and
 * J, if the loop does not change N. The answer is a proof. Bounds-check hoisting, the vectorizer and poll lifting ask.
 *
 * The useful property is that such a value is least and greatest where every counter is at one end of its range, so a
 * few tests before the loop cover every iteration (see `preconditions.ts`). That holds for any value that is linear in
 * each counter taken alone, so `I * J` is accepted too, and `I * I` is not.
 *
 * Two words have one meaning throughout the optimizer. A slope is what a value gains when a counter gains one. A stride
 * is what it gains from one iteration to the next: the slope times the loop's step.
 *
 * `linear-form.ts` also takes sums apart, but for another question. This file asks how a value moves over a whole loop.
 * It allows factors that are known only at run time, and refuses anything else that the loop changes. A linear form
 * says how two values differ at one moment. It allows any value as a term, but only constant factors.
 */
import type { Value } from '../ir/ir.js';
import { isInteger } from '../ir/types.js';
import type { Loop } from '../ir/loops.js';

const MAX_DEPTH = 10;

export class Affine {
  private readonly known = new Map<Value, Value[] | undefined>();

  constructor(
    readonly loop: Loop,
    readonly counters: readonly Value[],
  ) {}

  /**
   * The counters that `value` depends on. Undefined if it is not affine in them, or depends on anything else that
   * changes.
   */
  countersOf(value: Value, depth = MAX_DEPTH): Value[] | undefined {
    if (this.counters.includes(value)) return [value];
    if (this.loop.isInvariant(value)) return isInteger(value.type) ? [] : undefined;
    if (!this.known.has(value)) this.known.set(value, depth > 0 ? this.combine(value, depth) : undefined);
    return this.known.get(value);
  }

  private combine({ op, type, args }: Value, depth: number): Value[] | undefined {
    const isLinear =
      op === 'add' || op === 'sub' || op === 'mul' || op === 'convert' || (op === 'shl' && args[1].op === 'const');
    const parts = isLinear && isInteger(type) ? args.map((arg) => this.countersOf(arg, depth - 1)) : [undefined];
    if (parts.includes(undefined)) return undefined;
    const all = [...new Set(parts.flat() as Value[])];
    // A product with the same counter on both sides is quadratic.
    return op === 'mul' && all.length < parts.flat().length ? undefined : all;
  }

  /**
   * How much `value` grows when `counter` grows by one. NaN if that is not a constant, and 0 if `value` is not affine.
   */
  slope(value: Value, counter: Value): number {
    if (value === counter) return 1;
    if (!this.countersOf(value)?.includes(counter)) return 0;
    const { op, args } = value;
    const [a, b = 0] = args.map((arg) => this.slope(arg, counter));
    if (op === 'shl') return a * 2 ** args[1].number;
    if (op === 'mul') return args[1].op === 'const' ? a * args[1].number : NaN;
    return op === 'sub' ? a - b : a + b;
  }

  /** Whether `value` has a product of two counters, so that its slope in one depends on the other. */
  multipliesCounters = (value: Value): boolean =>
    !this.counters.includes(value) &&
    !this.loop.isInvariant(value) &&
    ((value.op === 'mul' && value.args.every((arg) => this.countersOf(arg)?.length)) ||
      value.args.some(this.multipliesCounters));

  /** Values that are written alike have the same key, and so are equal in any one iteration. */
  keyOf(value: Value): string {
    if (this.loop.isInvariant(value) || this.counters.includes(value)) return String(value.id);
    return `${value.op}${value.type}(${value.args.map((arg) => this.keyOf(arg))})`;
  }
}
