/**
 * Dependence check: may several consecutive iterations of a loop run side by side? The vectorizer asks. The answer is a
 * proof in two parts. At compile time, a loop that cannot be handled is refused with `NotVectorizable`. The rest is
 * left to run time, as conditions that are tested once before the loop, and if any is false the scalar loop runs
 * instead. There is no GCD or Banerjee test: where all is constant, the conditions simply fold.
 *
 * Call the iterations that run together a group. The vector loop treats memory in three ways:
 *
 * - A promoted location is an address that the iteration stores to and that no inner loop moves, as in `A(I) = …`. It
 *   is loaded when the group starts, kept in a value, and stored when the group ends, even if the program's store was
 *   skipped.
 * - An inner store has an address that moves with an inner loop, as in `C(K,I) = …`. It is made in place.
 * - Any other load is made even if a branch would skip it, and before any promoted location is stored.
 *
 * At compile time, accesses of different alias classes are known to be independent, so `A(I) = B(I) * X` needs no
 * dependence test. Accesses whose addresses are written alike are one promoted location, so `A(I) = A(I) * X` needs
 * none either. These are refused:
 *
 *     A(M) = A(M) + B(I)    every iteration reads and writes one location
 *     A(I) = A(P(I))        an address that is not affine, in an array that the loop writes
 *
 * At run time, with I as the loop's counter, K as an inner loop's, and four iterations in a group:
 *
 *     Case               Example                     Condition
 *     distance           A(I) = A(I+D) * X           D ≥ 0 or D ≤ -4: no load needs a store of its own group
 *     disjoint extents   A(I) = A(I) / A(M)          A(M) lies outside all that the whole loop stores
 *     unknown stride     A(I*D) = SQR(B(I))          D ≠ 0: each iteration has an element of its own
 *     rows               S = S + C(I,K): C(I,K) = S  the inner loop stays within one row (S starts afresh in each)
 *     columns            C(K,I) = C(K,I) - C(K,M)    the columns fit in one row, and M is not among those stored
 *     skipped access     IF B(I) > 0 THEN A(I) = 1   all of A(I) is inside the memory, so touching it cannot trap
 *
 * The methods below say why each condition is enough. Only the distance test uses the size of a group, and so it proves
 * nothing about iterations that are further apart.
 */
import { loadHeapTop, maxOffsetOf } from '../ir/addressing.js';
import { allOf } from '../ir/builder.js';
import { type Value, widthOf } from '../ir/ir.js';
import { mayAlias } from './alias.js';
import { type CanonicalLoop, type Nest, NotVectorizable } from './loop-nest.js';
import type { IterationSpace, Preconditions } from './preconditions.js';

/** A load or a store of the scalar loop. */
export interface LoopAccess {
  readonly original: Value;
  /** The inner loop that holds the access, if any. */
  readonly innerLoop: CanonicalLoop | undefined;
  /** Whether a branch of the scalar loop may skip the access. */
  readonly isConditional: boolean;
}

/** All that one iteration does to memory. */
export interface Footprint {
  /** For each promoted location, the accesses to it in program order. */
  readonly promoted: readonly LoopAccess[][];
  /** The other accesses: loads, and inner stores. */
  readonly accesses: readonly LoopAccess[];
  /** Whether the iteration has a check that could not be moved before the loop, and that an access may rely on. */
  readonly mayFail: boolean;
}

/** The bytes from `low` up to, but not including, `high`, as i64s. */
interface Extent {
  readonly low: Value;
  readonly high: Value;
}

/** Adds to `preconditions` what must hold for groups of up to `laneCount` iterations of `nest` to be independent. */
export class DependenceCheck {
  /** The extent of each access over the whole iteration space, so that its code is built once. */
  private readonly extents = new Map<Value, Extent>();

  constructor(
    private readonly nest: Nest,
    private readonly preconditions: Preconditions,
    private readonly space: IterationSpace,
    private readonly laneCount: number,
  ) {}

  require({ promoted, accesses, mayFail }: Footprint): void {
    const { conditions, builder } = this.preconditions;
    // A location has no store if its store lies on the side of an invariant branch that the vector loop leaves out.
    if (!promoted.every((list) => list.some(({ original }) => original.op === 'store'))) throw new NotVectorizable();
    promoted.forEach((list, at) => {
      const [first] = list;
      const isMoving = this.strideOf(first) !== 0;
      // A location that all iterations share would carry a value from each to the next, unless none reads it.
      if (!isMoving && list.some(({ original }) => original.op === 'load')) throw new NotVectorizable();
      // A stride that is known only at run time could be 0, and the location would then be shared after all.
      if (Number.isNaN(this.strideOf(first)))
        conditions.push(builder.op('ne', this.runtimeSlopeOf(first, this.nest.outer.counter), 0));
      // If the program may skip every access, nothing shows that the subscript is valid. The location may then lie in
      // an array of any alias class, where storing its old value back could undo another store.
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

  /** Whether `one` always comes before `other` in an iteration. In an inner loop it may also come after. */
  private precedes({ original: one, innerLoop }: LoopAccess, { original: other }: LoopAccess): boolean {
    const order = this.nest.outer.loop.instructions();
    return !innerLoop && order.indexOf(one) < order.indexOf(other);
  }

  /**
   * The bytes by which an address moves from one iteration to the next, or NaN if that is not a constant. An address
   * that is not affine makes the loop not vectorizable.
   */
  private strideOf({ original }: LoopAccess): number {
    const { affine, outer } = this.nest;
    if (!affine.countersOf(original.args[0])) throw new NotVectorizable();
    return affine.slope(original.args[0], outer.counter) * outer.step.number;
  }

  /** The part of the iteration space in which `counter` takes `ends`, and every other counter has its first value. */
  private atStartExcept(counter?: Value, ends: readonly Value[] = []): IterationSpace {
    return new Map([...this.space].map(([each, [first]]) => [each, each === counter ? ends : [first]]));
  }

  /** Builds the i64 by which an address grows when `counter` grows by one. It must not depend on another counter. */
  private runtimeSlopeOf({ original }: LoopAccess, counter: Value): Value {
    const { builder, affine } = this.preconditions;
    if (affine.multipliesCounters(original.args[0])) throw new NotVectorizable();
    const [from, to = from] = this.preconditions.atCorners(
      original.args[0],
      this.atStartExcept(counter, [builder.i64(0), builder.i64(1)]),
    );
    return builder.op('sub', to, from);
  }

  /** Builds the bounds of all that an access touches in `space`, which by default is the whole run of the loop. */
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

  /**
   * For an access that the vector loop makes where the scalar loop might not, because of a branch or of
   * a check that fails first. Its subscript may be invalid. That does no harm, since what is read by mistake is
   * discarded, but the address must be one that cannot trap.
   */
  private requireInMemory(access: LoopAccess): void {
    const { builder, conditions } = this.preconditions;
    const { args, aliasClass } = access.original;
    // A variable's memory slot is always there.
    if (args[0].op === 'const' && aliasClass === undefined) return;
    const { low, high } = this.extentOf(access);
    conditions.push(
      builder.op('le', maxOffsetOf(access.original), low),
      builder.op('le', high, builder.convert(loadHeapTop(builder), 'i64')),
    );
  }

  /**
   * Requires that another access keeps clear of a promoted location. If both move by the same constant stride, the
   * distance between them never changes, and it is enough that they do not meet within one group. Otherwise their
   * extents over the whole loop must be disjoint.
   *
   * `mustMiss` says whose copies of the location `other` must avoid. For a store to `A(I)` and groups of four:
   *
   *     earlier   X = A(I+D): A(I) = …   D ≥ 0 or D ≤ -4   This load must miss what earlier iterations store.
   *     own       A(I) = …: X = A(I+D)   D ≥ 1 or D ≤ -4   This one must also miss its own iteration's store.
   *     either    A(I) = …: A(I+D) = …   D ≥ 4 or D ≤ -4   Two stores must not meet, as their order is not kept.
   *
   * A load may read what a later iteration will store, since the group stores only after all its loads.
   */
  private separateLocation(location: LoopAccess, other: LoopAccess, mustMiss: 'earlier' | 'own' | 'either'): void {
    const { builder, conditions, affine } = this.preconditions;
    const [stride, width] = [this.strideOf(location), widthOf(location.original)];
    const isParallel =
      stride === this.strideOf(other) && stride !== 0 && affine.countersOf(other.original.args[0])?.length === 1;
    if (!isParallel || width !== widthOf(other.original))
      return void conditions.push(this.areDisjoint(this.extentOf(location), this.extentOf(other)));
    const [from, to] = [location, other].map((access) => this.extentOf(access, this.atStartExcept()).low);
    // The bytes by which `other` is ahead of the location, in the direction in which both move.
    const distance = stride > 0 ? builder.op('sub', to, from) : builder.op('sub', from, to);
    // The bytes that one group covers.
    const reach = Math.abs(stride) * (this.laneCount - 1) + width;
    const safeDistance = mustMiss === 'earlier' ? 0 : mustMiss === 'own' ? width : reach;
    conditions.push(builder.op('or', builder.op('le', distance, -reach), builder.op('le', safeDistance, distance)));
  }

  /**
   * Requires that no iteration's inner store touches what `other` touches in another iteration. `other` may be the
   * store itself. The extents of such accesses usually overlap, since iterations interleave in memory, so there are two
   * finer tests:
   *
   *     rows: C(I,K)      I=1  a a a a .        columns: C(K,I)      K=1  a b c . .
   *                       I=2  b b b b .                             K=2  a b c . .
   *                       I=3  c c c c .                             K=3  a b c . .
   *
   * - Rows: both addresses move by the same step from one row to the next, and all that their inner loops cover is no
   *   longer than that. Each iteration then has a row to itself.
   * - Columns: both move by one element with each iteration, and by the same row length with their inner counters.
   *   Together they cover no more than that length, so no column wraps round into another. They are then independent if
   *   they start in the same column, or if their columns are disjoint. `other` may also stay in one column.
   *
   * The two may be in different inner loops, as when a row is first summed and then changed. In any other case the
   * whole extents must be disjoint, which a store's never is from its own.
   */
  private separateInnerStore(store: LoopAccess, other: LoopAccess): void {
    const { builder, conditions, affine } = this.preconditions;
    const { counter } = this.nest.outer;
    const both = [store, other];
    // Asking for the stride of `other` refuses it if it is not affine.
    const [stride, otherStride] = both.map((access) => this.strideOf(access));
    if (!store.innerLoop || stride === 0) throw new NotVectorizable();
    const innerOf = ({ innerLoop = store.innerLoop }: LoopAccess): Value => (innerLoop as CanonicalLoop).counter;
    const hasOwnCounters = (access: LoopAccess): boolean =>
      !!affine.countersOf(access.original.args[0])?.every((each) => each === counter || each === innerOf(access));
    const disjoint = store === other ? builder.i32(0) : this.areDisjoint(this.extentOf(store), this.extentOf(other));
    if (!both.every(hasOwnCounters)) return void conditions.push(disjoint);
    const fitsIn = ([one, another]: Extent[], length: Value): Value =>
      builder.op(
        'le',
        builder.op('sub', this.greater(one.high, another.high), this.lesser(one.low, another.low)),
        length,
      );
    const width = widthOf(store.original);
    let tests: Value[];
    if (Math.abs(stride) !== width) {
      const [row, otherRow] = both.map((access) => this.runtimeSlopeOf(access, counter));
      const firstRows = both.map((access) =>
        this.extentOf(access, this.atStartExcept(innerOf(access), this.space.get(innerOf(access)))),
      );
      tests = [builder.op('eq', row, otherRow), fitsIn(firstRows, row)];
    } else {
      const [row, otherRow] = both.map((access) => this.runtimeSlopeOf(access, innerOf(access)));
      // The columns are compared in row 0, since the inner loops may start in different rows.
      const inRowZero = new Map(
        [...this.space].map(([each, ends]) => [each, each === counter ? ends : [builder.i64(0)]]),
      );
      const [one, another] = both.map((access) => this.extentOf(access, inRowZero));
      const isParallel = stride === otherStride && width === widthOf(other.original);
      const isAlike = isParallel ? builder.op('eq', one.low, another.low) : builder.i32(0);
      tests = [
        builder.op('eq', row, otherRow),
        fitsIn([one, another], row),
        builder.op('or', isAlike, this.areDisjoint(one, another)),
      ];
    }
    conditions.push(builder.op('or', disjoint, allOf(builder, tests)));
  }
}
