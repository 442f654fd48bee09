import type { Builder } from '../ir/builder.js';
import type { Graph } from '../ir/dominators.js';
import { type Block, isInteger, type Range, type Value } from '../ir/ir.js';
import type { Loop } from '../ir/loops.js';
import type { CountedLoop } from './induction.js';
import { wholeRange } from './intervals.js';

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

/** An i64, and a bound on its size. */
interface Sized {
  readonly value: Value;
  readonly size: number;
}

/** For each counter, the i64s between which it lies. They must fit an i32. */
export type Spans = ReadonlyMap<Value, readonly Value[]>;

/** Works out affine values before their loop, without wrapping, and collects the conditions under which that is so. */
export class Corners {
  readonly conditions: Value[] = [];

  constructor(
    readonly builder: Builder,
    readonly affine: Affine,
  ) {}

  /** What `value` is at each corner, as i64s. */
  of(value: Value, spans: Spans): Value[] {
    let corners = [new Map<Value, Value>()];
    for (const counter of this.affine.countersOf(value) as Value[])
      corners = corners.flatMap((corner) =>
        (spans.get(counter) as Value[]).map((end) => new Map(corner).set(counter, end)),
      );
    return corners.map((corner) => this.at(value, corner).value);
  }

  /** The i64s between which a loop's counter lies in `block`, given the conditions that this adds. */
  spanOf({ start, step, test, ascends, lastPassing }: CountedLoop, block: Block, graph: Graph): Value[] {
    const { builder, conditions } = this;
    const first = builder.convert(start, 'i64');
    const isAfterTest = block !== test && graph.dominates(test, block);
    const last = isAfterTest
      ? lastPassing(builder)
      : builder.op('add', lastPassing(builder), builder.convert(step, 'i64'));
    conditions.push(ascends ? builder.op('lt', 0, step) : builder.op('lt', step, 0));
    return [first, this.confine(last).value];
  }

  /** Whether this is a test of bounds that `require` can make for every pass at once. */
  canRequire({ op, args }: Value): boolean {
    const { affine } = this;
    return (op === 'fits' || (op === 'below' && affine.loop.isInvariant(args[1]))) && !!affine.countersOf(args[0]);
  }

  require({ op, args, bounds }: Value, spans: Spans): void {
    const { builder } = this;
    for (const corner of this.of(args[0], spans))
      this.conditions.push(
        op === 'fits'
          ? builder.fits(corner, bounds as Range)
          : builder.op('below', corner, builder.convert(args[1], 'i64')),
      );
  }

  private confine(value: Value, size = Infinity): Sized {
    if (size > 2 ** 31) this.conditions.push(this.builder.fits(value, wholeRange(-(2 ** 31), 2 ** 31 - 1)));
    return { value, size: Math.min(size, 2 ** 31) };
  }

  private at(value: Value, corner: Map<Value, Value>): Sized {
    const { builder } = this;
    const { op, type, args } = value;
    if (corner.has(value)) return { value: corner.get(value) as Value, size: 2 ** 31 };
    if (op === 'const') return { value: builder.i64(value.number), size: Math.abs(value.number) };
    if (this.affine.loop.isInvariant(value))
      return this.confine(builder.convert(value, 'i64'), type === 'i32' ? 2 ** 31 : Infinity);
    let [a, b] = args.map((arg) => this.at(arg, corner));
    // An i32 that is widened must not have wrapped.
    if (op === 'convert') return type === 'i64' && !corner.has(args[0]) ? this.confine(a.value) : a;
    if (op === 'shl') b = { value: builder.i64(2 ** b.size), size: 2 ** b.size };
    const isSum = op === 'add' || op === 'sub';
    if (!isSum && a.size * b.size > 2 ** 62) [a, b] = [a, b].map((each) => this.confine(each.value, each.size));
    const [result, size] = [
      builder.op(isSum ? op : 'mul', a.value, b.value),
      isSum ? a.size + b.size : a.size * b.size,
    ];
    return size > 2 ** 61 ? this.confine(result) : { value: result, size };
  }
}
