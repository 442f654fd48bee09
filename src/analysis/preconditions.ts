/**
 * Builds the tests, before a loop, that stand for a test in each of its iterations. Bounds-check hoisting, the
 * vectorizer and its dependence check use them.
 *
 * An affine value (see `affine.ts`) is least and greatest at the corners of the iteration space, where each counter has
 * its first or its last value. So what holds at the corners holds throughout:
 *
 *     FOR I = 1 TO N                  0 ≤ 2*1 + D < size  and
 *       … A(2*I + D) …         →      0 ≤ 2*N + D < size
 *
 * The loop's own i32 arithmetic wraps, and a value that wraps could be in bounds at both ends but not between them. So
 * the corners are computed in i64, with further conditions wherever even that could overflow.
 */
import type { Builder } from '../ir/builder.js';
import type { Graph } from '../ir/dominators.js';
import type { Block, Range, Value } from '../ir/ir.js';
import type { Affine } from './affine.js';
import type { CountedLoop } from './induction.js';
import { wholeRange } from './ranges/intervals.js';

/** An i64, and a bound on its absolute value that is known at compile time. */
interface Bounded {
  readonly value: Value;
  readonly magnitude: number;
}

/** For each counter, its first and last values as i64s, or just one value. Each must fit an i32. */
export type IterationSpace = ReadonlyMap<Value, readonly Value[]>;

export class Preconditions {
  /** The caller must run the optimized loop only if all of these are true. */
  readonly conditions: Value[] = [];

  constructor(
    /** Builds before the loop. */
    readonly builder: Builder,
    readonly affine: Affine,
  ) {}

  /** Builds the i64 that an affine `value` is at each corner of `space`. */
  atCorners(value: Value, space: IterationSpace): Value[] {
    let corners = [new Map<Value, Value>()];
    for (const counter of this.affine.countersOf(value) as Value[])
      corners = corners.flatMap((corner) =>
        (space.get(counter) as Value[]).map((end) => new Map(corner).set(counter, end)),
      );
    return corners.map((corner) => this.at(value, corner).value);
  }

  /**
   * Builds the i64s between which a loop's counter lies in `block`, and requires that the step leads from the first
   * towards the second. A block that comes before the loop's test also sees the value with which the test fails.
   */
  endsOf({ start, step, test, ascends, lastPassing }: CountedLoop, block: Block, graph: Graph): Value[] {
    const { builder, conditions } = this;
    const first = builder.convert(start, 'i64');
    const isAfterTest = block !== test && graph.dominates(test, block);
    const last = isAfterTest
      ? lastPassing(builder)
      : builder.op('add', lastPassing(builder), builder.convert(step, 'i64'));
    conditions.push(ascends ? builder.op('lt', 0, step) : builder.op('lt', step, 0));
    return [first, this.requireI32(last).value];
  }

  /** Whether a condition tests an affine value against invariant bounds, so that `require` can take it. */
  canRequire({ op, args }: Value): boolean {
    const { affine } = this;
    return (op === 'fits' || (op === 'below' && affine.loop.isInvariant(args[1]))) && !!affine.countersOf(args[0]);
  }

  /** Requires that a condition holds everywhere in `space`. */
  require({ op, args, bounds }: Value, space: IterationSpace): void {
    const { builder } = this;
    for (const corner of this.atCorners(args[0], space))
      this.conditions.push(
        op === 'fits'
          ? builder.fits(corner, bounds as Range)
          : builder.op('below', corner, builder.convert(args[1], 'i64')),
      );
  }

  /** Requires that `value` fits an i32, unless its `magnitude` shows that already. */
  private requireI32(value: Value, magnitude = Infinity): Bounded {
    if (magnitude > 2 ** 31) this.conditions.push(this.builder.fits(value, wholeRange(-(2 ** 31), 2 ** 31 - 1)));
    return { value, magnitude: Math.min(magnitude, 2 ** 31) };
  }

  /** Builds `value` in i64, with the counters as `corner` gives them. */
  private at(value: Value, corner: Map<Value, Value>): Bounded {
    const { builder } = this;
    const { op, type, args } = value;
    if (corner.has(value)) return { value: corner.get(value) as Value, magnitude: 2 ** 31 };
    if (op === 'const') return { value: builder.i64(value.number), magnitude: Math.abs(value.number) };
    if (this.affine.loop.isInvariant(value))
      return this.requireI32(builder.convert(value, 'i64'), type === 'i32' ? 2 ** 31 : Infinity);
    let [a, b] = args.map((arg) => this.at(arg, corner));
    // An i32 that is widened must not have wrapped.
    if (op === 'convert') return type === 'i64' && !corner.has(args[0]) ? this.requireI32(a.value) : a;
    if (op === 'shl') b = { value: builder.i64(2 ** b.magnitude), magnitude: 2 ** b.magnitude };
    const isSum = op === 'add' || op === 'sub';
    if (!isSum && a.magnitude * b.magnitude > 2 ** 62)
      [a, b] = [a, b].map((each) => this.requireI32(each.value, each.magnitude));
    const [result, magnitude] = [
      builder.op(isSum ? op : 'mul', a.value, b.value),
      isSum ? a.magnitude + b.magnitude : a.magnitude * b.magnitude,
    ];
    return magnitude > 2 ** 61 ? this.requireI32(result) : { value: result, magnitude };
  }
}
