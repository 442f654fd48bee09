import { isInteger, type Value } from '../ir/ir.js';
import type { Loop } from '../ir/loops.js';

const MAX_DEPTH = 10;

/**
 * The integers of a loop that are linear in each of its counters, as `I * N + J` is. Such a value is at its least and its
 * greatest where every counter is at one end of its range.
 */
export class Affine {
  private readonly known = new Map<Value, Value[] | undefined>();

  constructor(
    readonly loop: Loop,
    readonly counters: readonly Value[],
  ) {}

  /** Those that it depends on. Undefined if it is not linear in them, or depends on anything else that changes. */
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
    return op === 'mul' && all.length < parts.flat().length ? undefined : all;
  }

  /** How much it grows when the counter grows by one. NaN if that is not a constant. */
  slope(value: Value, counter: Value): number {
    if (value === counter) return 1;
    if (!this.countersOf(value)?.includes(counter)) return 0;
    const { op, args } = value;
    const [a, b = 0] = args.map((arg) => this.slope(arg, counter));
    if (op === 'shl') return a * 2 ** args[1].number;
    if (op === 'mul') return args[1].op === 'const' ? a * args[1].number : NaN;
    return op === 'sub' ? a - b : a + b;
  }

  /** Whether it has a product of two counters, so that its slope in one depends on the other. */
  multipliesCounters = (value: Value): boolean =>
    !this.counters.includes(value) &&
    !this.loop.isInvariant(value) &&
    ((value.op === 'mul' && value.args.every((arg) => this.countersOf(arg)?.length)) ||
      value.args.some(this.multipliesCounters));

  /** Values that are written alike have the same key. */
  keyOf(value: Value): string {
    if (this.loop.isInvariant(value) || this.counters.includes(value)) return String(value.id);
    return `${value.op}${value.type}(${value.args.map((arg) => this.keyOf(arg))})`;
  }
}
