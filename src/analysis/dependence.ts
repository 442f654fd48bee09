import { loadHeapTop, maxOffsetOf } from '../ir/addressing.js';
import { allOf } from '../ir/builder.js';
import { type Value, widthOf } from '../ir/ir.js';
import { mayAlias } from './alias.js';
import { type CanonicalLoop, type Nest, NotVectorizable } from './loop-nest.js';
import type { IterationSpace, Preconditions } from './preconditions.js';

/** A load or a store of the loop as it is written. */
export interface LoopAccess {
  readonly original: Value;
  /** The inner loop that it is in. */
  readonly innerLoop: CanonicalLoop | undefined;
  /** Whether the loop as it is written may skip it. */
  readonly isConditional: boolean;
}

/** All that one iteration does to memory. */
export interface Footprint {
  /** For each address that is held in a register and stored when the iteration ends, the accesses to it. */
  readonly promoted: readonly LoopAccess[][];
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
 * Adds to `preconditions` the conditions under which up to `laneCount` passes can run side by side. Each then reads memory as it
 * was before them all, since cells are stored at the end, and no two touch an address that either stores.
 */
export class DependenceCheck {
  private readonly extents = new Map<Value, Extent>();

  constructor(
    private readonly nest: Nest,
    private readonly preconditions: Preconditions,
    private readonly space: IterationSpace,
    private readonly laneCount: number,
  ) {}

  require({ promoted, accesses, mayFail }: Footprint): void {
    const { conditions, builder } = this.preconditions;
    if (!promoted.every((list) => list.some(({ original }) => original.op === 'store'))) throw new NotVectorizable();
    promoted.forEach((list, at) => {
      const [first] = list;
      const isMoving = this.strideOf(first) !== 0;
      // A cell that all passes share carries a value from each to the next, unless none reads it.
      if (!isMoving && list.some(({ original }) => original.op === 'load')) throw new NotVectorizable();
      if (Number.isNaN(this.strideOf(first)))
        conditions.push(builder.op('ne', this.runtimeSlopeOf(first, this.nest.outer.counter), 0));
      // A cell that is stored back unchanged may be outside its array, and so inside any other.
      const mayBeOutOfBounds = list.every(({ isConditional }) => isConditional);
      if (mayBeOutOfBounds || mayFail) this.requireInMemory(first);
      promoted.forEach(([other], otherAt) => {
        if (otherAt !== at && (mayBeOutOfBounds || (otherAt > at && this.shareAliasClass(first, other))))
          this.separateLocation(first, other, 'either');
      });
      const firstStore = list.find(({ original }) => original.op === 'store') as LoopAccess;
      for (const other of accesses.filter(
        (each) => this.shareAliasClass(first, each) || (mayBeOutOfBounds && each.original.op === 'store'),
      ))
        this.separateLocation(
          first,
          other,
          other.original.op === 'store' ? 'either' : this.precedes(other, firstStore) ? 'earlier' : 'own',
        );
    });
    for (const access of accesses) {
      if (access.isConditional || (mayFail && this.nest.affine.countersOf(access.original.args[0])))
        this.requireInMemory(access);
      if (access.original.op === 'store')
        for (const other of accesses) if (this.shareAliasClass(access, other)) this.separateInnerStore(access, other);
    }
  }

  private shareAliasClass = (one: LoopAccess, other: LoopAccess): boolean =>
    mayAlias(one.original, other.original, NaN);

  private precedes({ original: one, innerLoop }: LoopAccess, { original: other }: LoopAccess): boolean {
    const order = this.nest.outer.loop.instructions();
    return !innerLoop && order.indexOf(one) < order.indexOf(other);
  }

  /** The bytes that an address moves from one pass to the next. */
  private strideOf({ original }: LoopAccess): number {
    const { affine, outer } = this.nest;
    if (!affine.countersOf(original.args[0])) throw new NotVectorizable();
    return affine.slope(original.args[0], outer.counter) * outer.step.number;
  }

  private atStartExcept(counter?: Value, ends: readonly Value[] = []): IterationSpace {
    return new Map([...this.space].map(([each, [first]]) => [each, each === counter ? ends : [first]]));
  }

  /** What an address gains, as an i64, when a counter gains one. It must be the same whatever the other counters are. */
  private runtimeSlopeOf({ original }: LoopAccess, counter: Value): Value {
    const { builder, affine } = this.preconditions;
    if (affine.multipliesCounters(original.args[0])) throw new NotVectorizable();
    const [from, to = from] = this.preconditions.atCorners(
      original.args[0],
      this.atStartExcept(counter, [builder.i64(0), builder.i64(1)]),
    );
    return builder.op('sub', to, from);
  }

  private extentOf({ original }: LoopAccess, space?: IterationSpace): Extent {
    const { builder } = this.preconditions;
    const known = space ? undefined : this.extents.get(original);
    if (known) return known;
    const ends = this.preconditions.atCorners(original.args[0], space ?? this.space);
    const extent = {
      low: builder.op('add', ends.reduce(this.lesser), original.number),
      high: builder.op('add', ends.reduce(this.greater), original.number + widthOf(original)),
    };
    if (!space) this.extents.set(original, extent);
    return extent;
  }

  private lesser = (a: Value, b: Value): Value =>
    this.preconditions.builder.select(this.preconditions.builder.op('lt', a, b), a, b);
  private greater = (a: Value, b: Value): Value =>
    this.preconditions.builder.select(this.preconditions.builder.op('lt', a, b), b, a);

  private areDisjoint(one: Extent, other: Extent): Value {
    const { builder } = this.preconditions;
    return builder.op('or', builder.op('le', one.high, other.low), builder.op('le', other.high, one.low));
  }

  /** An address that only a branch or a later check keeps in bounds must at least be safe to read. */
  private requireInMemory(access: LoopAccess): void {
    const { builder, conditions } = this.preconditions;
    const { low, high } = this.extentOf(access);
    conditions.push(
      builder.op('le', maxOffsetOf(access.original), low),
      builder.op('le', high, builder.convert(loadHeapTop(builder), 'i64')),
    );
  }

  /** `other` must not touch the cell of an `earlier` pass; nor that of its `own` too; nor that of `either` neighbour. */
  private separateLocation(location: LoopAccess, other: LoopAccess, mustMiss: 'earlier' | 'own' | 'either'): void {
    const { builder, conditions, affine } = this.preconditions;
    const [stride, width] = [this.strideOf(location), widthOf(location.original)];
    const isParallel =
      stride === this.strideOf(other) && stride !== 0 && affine.countersOf(other.original.args[0])?.length === 1;
    if (!isParallel || width !== widthOf(other.original))
      return void conditions.push(this.areDisjoint(this.extentOf(location), this.extentOf(other)));
    const [from, to] = [location, other].map((access) => this.extentOf(access, this.atStartExcept()).low);
    // How far `other` is ahead of the cell, in the direction in which both move.
    const distance = stride > 0 ? builder.op('sub', to, from) : builder.op('sub', from, to);
    const reach = Math.abs(stride) * (this.laneCount - 1) + width;
    const safeDistance = mustMiss === 'earlier' ? 0 : mustMiss === 'own' ? width : reach;
    conditions.push(builder.op('or', builder.op('le', distance, -reach), builder.op('le', safeDistance, distance)));
  }

  /** For a store that moves with an inner loop. Neighbouring passes must have rows, or columns, of their own. */
  private separateInnerStore(store: LoopAccess, other: LoopAccess): void {
    const { builder, conditions, affine } = this.preconditions;
    const { counter } = this.nest.outer;
    const [address, otherAddress] = [store, other].map(({ original }) => original.args[0]);
    const [stride] = [store, other].map((access) => Math.abs(this.strideOf(access)));
    const inner = store.innerLoop?.counter;
    const haveSameCounters = [address, otherAddress].every((each) =>
      affine
        .countersOf(each)
        ?.filter((one) => one !== counter)
        .every((one) => one === inner),
    );
    if (!inner || stride === 0) throw new NotVectorizable();
    const isSame =
      affine.keyOf(address) === affine.keyOf(otherAddress) && store.original.number === other.original.number;
    const along = (access: LoopAccess, moving: Value): Extent =>
      this.extentOf(access, this.atStartExcept(moving, this.space.get(moving)));
    const disjoint = this.areDisjoint(this.extentOf(store), this.extentOf(other));
    if (!haveSameCounters) return void conditions.push(disjoint);
    if (stride !== widthOf(store.original)) {
      const { low, high } = along(store, inner);
      return void conditions.push(
        isSame ? builder.op('le', builder.op('sub', high, low), this.runtimeSlopeOf(store, counter)) : disjoint,
      );
    }
    const [row, otherRow] = [store, other].map((access) => this.runtimeSlopeOf(access, inner));
    const [one, another] = [store, other].map((access) => along(access, counter));
    const breadth = builder.op('sub', this.greater(one.high, another.high), this.lesser(one.low, another.low));
    const inColumns = [
      builder.op('eq', row, otherRow),
      builder.op('le', breadth, row),
      ...(isSame ? [] : [this.areDisjoint(one, another)]),
    ];
    conditions.push(builder.op('or', disjoint, allOf(builder, inColumns)));
  }
}
