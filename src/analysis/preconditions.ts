import type { Builder } from '../ir/builder.js';
import type { Graph } from '../ir/dominators.js';
import type { Block, Range, Value } from '../ir/ir.js';
import type { Affine } from './affine.js';
import type { CountedLoop } from './induction.js';
import { wholeRange } from './intervals.js';

/** An i64, and a bound on its size. */
interface Bounded {
  readonly value: Value;
  readonly magnitude: number;
}

/** For each counter, the i64s between which it lies. They must fit an i32. */
export type IterationSpace = ReadonlyMap<Value, readonly Value[]>;

/** Works out affine values before their loop, without wrapping, and collects the conditions under which that is so. */
export class Preconditions {
  readonly conditions: Value[] = [];

  constructor(
    readonly builder: Builder,
    readonly affine: Affine,
  ) {}

  /** What `value` is at each corner, as i64s. */
  atCorners(value: Value, space: IterationSpace): Value[] {
    let corners = [new Map<Value, Value>()];
    for (const counter of this.affine.countersOf(value) as Value[])
      corners = corners.flatMap((corner) =>
        (space.get(counter) as Value[]).map((end) => new Map(corner).set(counter, end)),
      );
    return corners.map((corner) => this.at(value, corner).value);
  }

  /** The i64s between which a loop's counter lies in `block`, given the conditions that this adds. */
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

  /** Whether this is a test of bounds that `require` can make for every pass at once. */
  canRequire({ op, args }: Value): boolean {
    const { affine } = this;
    return (op === 'fits' || (op === 'below' && affine.loop.isInvariant(args[1]))) && !!affine.countersOf(args[0]);
  }

  require({ op, args, bounds }: Value, space: IterationSpace): void {
    const { builder } = this;
    for (const corner of this.atCorners(args[0], space))
      this.conditions.push(
        op === 'fits'
          ? builder.fits(corner, bounds as Range)
          : builder.op('below', corner, builder.convert(args[1], 'i64')),
      );
  }

  private requireI32(value: Value, magnitude = Infinity): Bounded {
    if (magnitude > 2 ** 31) this.conditions.push(this.builder.fits(value, wholeRange(-(2 ** 31), 2 ** 31 - 1)));
    return { value, magnitude: Math.min(magnitude, 2 ** 31) };
  }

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
