import { loadHeapTop, maxOffsetOf } from '../ir/addressing.js';
import { allOf } from '../ir/builder.js';
import { type Value, widthOf } from '../ir/ir.js';
import type { Corners, Spans } from './affine.js';
import { mayAlias } from './alias.js';
import { type CanonicalLoop, type Nest, Unsuitable } from './loop-nest.js';

/** A load or a store of the loop as it is written. */
export interface LoopAccess {
  readonly original: Value;
  /** The inner loop that it is in. */
  readonly inside: CanonicalLoop | undefined;
  /** Whether the loop as it is written may skip it. */
  readonly isConditional: boolean;
}

/** All that one iteration does to memory. */
export interface Footprint {
  /** For each address that is held in a register and stored when the iteration ends, the accesses to it. */
  readonly cells: readonly LoopAccess[][];
  /** The other accesses. */
  readonly accesses: readonly LoopAccess[];
  /** Whether the iteration has a check that may fail. */
  readonly mayFail: boolean;
}

/** The bytes from `low` up to, but not including, `high`, as i64s. */
interface Extent {
  readonly low: Value;
  readonly high: Value;
}

/**
 * Adds to `corners` the conditions under which up to `lanes` passes can run side by side. Each then reads memory as it
 * was before them all, since cells are stored at the end, and no two touch an address that either stores.
 */
export class DependenceCheck {
  private readonly extents = new Map<Value, Extent>();

  constructor(
    private readonly nest: Nest,
    private readonly corners: Corners,
    private readonly spans: Spans,
    private readonly lanes: number,
  ) {}

  require({ cells, accesses, mayFail }: Footprint): void {
    const { conditions, builder } = this.corners;
    if (!cells.every((list) => list.some(({ original }) => original.op === 'store'))) throw new Unsuitable();
    cells.forEach((list, at) => {
      const [first] = list;
      const isMoving = this.slopeOf(first) !== 0;
      // A cell that all passes share carries a value from each to the next, unless none reads it.
      if (!isMoving && list.some(({ original }) => original.op === 'load')) throw new Unsuitable();
      if (Number.isNaN(this.slopeOf(first)))
        conditions.push(builder.op('ne', this.strideOf(first, this.nest.outer.counter), 0));
      // A cell that is stored back unchanged may be outside its array, and so inside any other.
      const mayStray = list.every(({ isConditional }) => isConditional);
      if (mayStray || mayFail) this.requireInMemory(first);
      cells.forEach(([other], otherAt) => {
        if (otherAt !== at && (mayStray || (otherAt > at && this.mayMeet(first, other))))
          this.separate(first, other, 'either');
      });
      const firstStore = list.find(({ original }) => original.op === 'store') as LoopAccess;
      for (const other of accesses.filter(
        (each) => this.mayMeet(first, each) || (mayStray && each.original.op === 'store'),
      ))
        this.separate(
          first,
          other,
          other.original.op === 'store' ? 'either' : this.precedes(other, firstStore) ? 'earlier' : 'own',
        );
    });
    for (const access of accesses) {
      if (access.isConditional || (mayFail && this.nest.affine.countersOf(access.original.args[0])))
        this.requireInMemory(access);
      if (access.original.op === 'store')
        for (const other of accesses) if (this.mayMeet(access, other)) this.separateStream(access, other);
    }
  }

  private mayMeet = (one: LoopAccess, other: LoopAccess): boolean => mayAlias(one.original, other.original, NaN);

  private precedes({ original: one, inside }: LoopAccess, { original: other }: LoopAccess): boolean {
    const order = this.nest.outer.loop.instructions();
    return !inside && order.indexOf(one) < order.indexOf(other);
  }

  /** The bytes that an address moves from one pass to the next. */
  private slopeOf({ original }: LoopAccess): number {
    const { affine, outer } = this.nest;
    if (!affine.countersOf(original.args[0])) throw new Unsuitable();
    return affine.slope(original.args[0], outer.counter) * outer.step.number;
  }

  private firstsBut(counter?: Value, ends: readonly Value[] = []): Spans {
    return new Map([...this.spans].map(([each, [first]]) => [each, each === counter ? ends : [first]]));
  }

  /** What an address gains, as an i64, when a counter gains one. It must be the same whatever the other counters are. */
  private strideOf({ original }: LoopAccess, counter: Value): Value {
    const { builder, affine } = this.corners;
    if (affine.multipliesCounters(original.args[0])) throw new Unsuitable();
    const [from, to = from] = this.corners.of(
      original.args[0],
      this.firstsBut(counter, [builder.i64(0), builder.i64(1)]),
    );
    return builder.op('sub', to, from);
  }

  private extentOf({ original }: LoopAccess, spans?: Spans): Extent {
    const { builder } = this.corners;
    const known = spans ? undefined : this.extents.get(original);
    if (known) return known;
    const ends = this.corners.of(original.args[0], spans ?? this.spans);
    const extent = {
      low: builder.op('add', ends.reduce(this.lesser), original.number),
      high: builder.op('add', ends.reduce(this.greater), original.number + widthOf(original)),
    };
    if (!spans) this.extents.set(original, extent);
    return extent;
  }

  private lesser = (a: Value, b: Value): Value =>
    this.corners.builder.select(this.corners.builder.op('lt', a, b), a, b);
  private greater = (a: Value, b: Value): Value =>
    this.corners.builder.select(this.corners.builder.op('lt', a, b), b, a);

  private areDisjoint(one: Extent, other: Extent): Value {
    const { builder } = this.corners;
    return builder.op('or', builder.op('le', one.high, other.low), builder.op('le', other.high, one.low));
  }

  /** An address that only a branch or a later check keeps in bounds must at least be safe to read. */
  private requireInMemory(access: LoopAccess): void {
    const { builder, conditions } = this.corners;
    const { low, high } = this.extentOf(access);
    conditions.push(
      builder.op('le', maxOffsetOf(access.original), low),
      builder.op('le', high, builder.convert(loadHeapTop(builder), 'i64')),
    );
  }

  /** `other` must not touch the cell of an `earlier` pass; nor that of its `own` too; nor that of `either` neighbour. */
  private separate(cell: LoopAccess, other: LoopAccess, spared: 'earlier' | 'own' | 'either'): void {
    const { builder, conditions, affine } = this.corners;
    const [slope, width] = [this.slopeOf(cell), widthOf(cell.original)];
    const isParallel =
      slope === this.slopeOf(other) && slope !== 0 && affine.countersOf(other.original.args[0])?.length === 1;
    if (!isParallel || width !== widthOf(other.original))
      return void conditions.push(this.areDisjoint(this.extentOf(cell), this.extentOf(other)));
    const [from, to] = [cell, other].map((access) => this.extentOf(access, this.firstsBut()).low);
    // How far `other` is ahead of the cell, in the direction in which both move.
    const lead = slope > 0 ? builder.op('sub', to, from) : builder.op('sub', from, to);
    const reach = Math.abs(slope) * (this.lanes - 1) + width;
    const safeLead = spared === 'earlier' ? 0 : spared === 'own' ? width : reach;
    conditions.push(builder.op('or', builder.op('le', lead, -reach), builder.op('le', safeLead, lead)));
  }

  /** For a store that moves with an inner loop. Neighbouring passes must have rows, or columns, of their own. */
  private separateStream(store: LoopAccess, other: LoopAccess): void {
    const { builder, conditions, affine } = this.corners;
    const { counter } = this.nest.outer;
    const [address, otherAddress] = [store, other].map(({ original }) => original.args[0]);
    const [slope] = [store, other].map((access) => Math.abs(this.slopeOf(access)));
    const inner = store.inside?.counter;
    const isAlongside = [address, otherAddress].every((each) =>
      affine
        .countersOf(each)
        ?.filter((one) => one !== counter)
        .every((one) => one === inner),
    );
    if (!inner || slope === 0) throw new Unsuitable();
    const isSame =
      affine.keyOf(address) === affine.keyOf(otherAddress) && store.original.number === other.original.number;
    const along = (access: LoopAccess, moving: Value): Extent =>
      this.extentOf(access, this.firstsBut(moving, this.spans.get(moving)));
    const apart = this.areDisjoint(this.extentOf(store), this.extentOf(other));
    if (!isAlongside) return void conditions.push(apart);
    if (slope !== widthOf(store.original)) {
      const { low, high } = along(store, inner);
      return void conditions.push(
        isSame ? builder.op('le', builder.op('sub', high, low), this.strideOf(store, counter)) : apart,
      );
    }
    const [row, otherRow] = [store, other].map((access) => this.strideOf(access, inner));
    const [one, another] = [store, other].map((access) => along(access, counter));
    const breadth = builder.op('sub', this.greater(one.high, another.high), this.lesser(one.low, another.low));
    const inColumns = [
      builder.op('eq', row, otherRow),
      builder.op('le', breadth, row),
      ...(isSame ? [] : [this.areDisjoint(one, another)]),
    ];
    conditions.push(builder.op('or', apart, allOf(builder, inColumns)));
  }
}
