/**
 * The operations on arrays: addressing an element, DIM and ERASE.
 *
 * An array comes into being at run time, by DIM or by its first use, and after ERASE it may come back with another
 * number of subscripts (its rank). So a name has one `ArrayStorage` for each rank that the program uses it with, and a
 * variable says which rank, if any, exists now.
 */
import type { Builder } from '../../../../../ir/builder.js';
import type { Value, Variable } from '../../../../../ir/ir.js';
import { between } from '../../../../../lowering/arithmetic.js';
import { suffixOf } from '../../syntax/types.js';
import { inheritedKey, unclaimedArray } from './inherited.js';
import type { Scope, UnitContext } from './scope.js';

/** The original had no room for a larger array. */
export const MAX_STRICT_BYTES = 65_535;
export const COUNTS = between(0, 2 ** 30, true);

/**
 * Where an array of one rank keeps its elements: in row-major order, from subscript 0 whatever OPTION BASE says. An
 * array that does not exist yet is already laid out as its first use would create it, so that no use needs a branch.
 */
export interface ArrayStorage {
  readonly name: string;
  readonly elementBytes: number;
  /**
   * The address and the counts of the elements that are not on the heap. Both are zeros if there are no such elements.
   */
  readonly fixed: number;
  readonly fixedCounts: readonly number[];
  /**
   * The variables that hold the address and the counts. Absent if the array can have only one shape, so that those are
   * constants. `heap` is as in `NonEscapingArray`.
   */
  readonly varying?: { readonly data: Variable; readonly counts: readonly Variable[]; readonly heap: number };
}

/** The storage of each array, by full name and then by rank. */
export type ArrayStorages = Map<string, Map<number, ArrayStorage>>;

export class Arrays {
  constructor(
    private readonly unit: UnitContext,
    readonly storages: ArrayStorages,
  ) {}

  /** The variable that holds an array's rank, or 0 while the array does not exist. */
  rankOf(name: string): Variable {
    return this.unit.variables.state(`${name}.rank`);
  }

  /** The variable that says whether an inherited array is still in the library, since its rank has no storage here. */
  isUnclaimed(name: string): Variable {
    return this.unit.variables.state(`${name}.isUnclaimed`);
  }

  /** A value that is not 0 if an array exists, here or in the library. */
  existenceOf(scope: Scope, name: string): Value {
    const rank = scope.builder.get(this.rankOf(name));
    return this.unit.inherits ? scope.builder.op('or', rank, unclaimedArray(scope, name)) : rank;
  }

  private storageOf(name: string, rank: number): ArrayStorage {
    return this.storages.get(name)?.get(rank) as ArrayStorage;
  }

  layoutOf(builder: Builder, storage: ArrayStorage): { data: Value; counts: Value[] } {
    const { varying, fixed, fixedCounts } = storage;
    if (!varying) return { data: builder.i32(fixed), counts: fixedCounts.map(builder.i32) };
    return { data: builder.get(varying.data), counts: varying.counts.map((count) => builder.get(count)) };
  }

  bytesOf(builder: Builder, storage: ArrayStorage): Value {
    return this.layoutOf(builder, storage).counts.reduce(
      (a, b) => builder.op('mul', a, b),
      builder.i32(storage.elementBytes),
    );
  }

  private baseIn({ builder, environment }: Scope): Value {
    return environment.base === undefined ? builder.get(this.unit.state.base) : builder.i32(environment.base);
  }

  /** Checks the subscripts, which are whole f64s, and gives an element's address. A first use creates the array. */
  addressOf(scope: Scope, name: string, subscripts: Value[]): { address: Value; offset: number } {
    const { builder, environment } = scope;
    const storage = this.storageOf(name, subscripts.length);
    if ((this.storages.get(name)?.size ?? 0) > 1) {
      const rank = builder.get(this.rankOf(name));
      builder.check(builder.op('or', builder.op('not', rank), builder.op('eq', rank, subscripts.length)), 'subscript');
    }
    if (environment.mayBeAbsent(name)) {
      if (this.unit.inherits) builder.check(builder.op('not', builder.get(this.isUnclaimed(name))), 'subscript');
      builder.set(this.rankOf(name), subscripts.length);
    }
    const { data, counts } = this.layoutOf(builder, storage);
    const base = this.baseIn(scope);
    const indexOf = (subscript: Value, count: Value): Value => {
      if (environment.base === 0) return builder.index(subscript, count, 'subscript');
      const offset = builder.op('sub', subscript, builder.convert(base, 'f64'));
      const room = builder.select(count, builder.op('sub', count, base), 0);
      return builder.op('add', builder.index(offset, room, 'subscript', { numbers: [subscript] }), base);
    };
    const element = subscripts
      .map((subscript, axis) => indexOf(subscript, counts[axis]))
      .reduce((row, index, axis) => builder.op('add', builder.op('mul', row, counts[axis]), index));
    const distance = builder.op('shl', element, Math.log2(storage.elementBytes));
    return storage.varying
      ? { address: builder.op('add', data, distance), offset: 0 }
      : { address: distance, offset: storage.fixed };
  }

  /** DIM. The upper bounds are whole f64s. */
  dimension(scope: Scope, name: string, bounds: Value[]): void {
    const { builder } = scope;
    const { varying, elementBytes } = this.storageOf(name, bounds.length);
    builder.check(builder.op('not', this.existenceOf(scope, name)), 'redimension');
    for (const bound of bounds)
      builder.check(builder.op('le', builder.convert(this.baseIn(scope), 'f64'), bound), 'subscript', {
        numbers: [bound],
      });
    if (varying) {
      const counts = bounds.map((bound) => builder.op('add', bound, 1));
      const bytes = counts.reduce((a, b) => builder.op('mul', a, b), builder.f64(elementBytes));
      if (this.unit.precision.isStrict) builder.check(builder.op('le', bytes, MAX_STRICT_BYTES), 'outOfRoom');
      for (const count of counts) builder.check(builder.op('le', count, COUNTS.high), 'outOfRoom');
      builder.set(varying.data, scope.call('gwDimension', bytes));
      counts.forEach((count, axis) => builder.set(varying.counts[axis], builder.convert(count, 'i32')));
      builder.store(varying.heap, builder.get(varying.data));
      builder.store(varying.heap + 4, builder.convert(builder.op('div', bytes, elementBytes), 'i32'));
    }
    builder.set(this.rankOf(name), bounds.length);
  }

  /** Lowers `action` for each storage of an array, under a test that the array now has that storage's rank. */
  ifPresent(builder: Builder, name: string, action: (storage: ArrayStorage, rank: number) => void): void {
    for (const [rank, storage] of this.storages.get(name) ?? [])
      builder.when(builder.op('eq', builder.get(this.rankOf(name)), rank), () => action(storage, rank));
  }

  /** ERASE. */
  erase(scope: Scope, name: string): void {
    const { builder } = scope;
    builder.check(builder.op('ne', this.existenceOf(scope, name), 0), 'badValue');
    this.empty(builder, name);
    if (!this.unit.inherits) return;
    scope.call('gwDropInherited', scope.text(inheritedKey(name, true)));
    builder.set(this.isUnclaimed(name), 0);
  }

  /** Frees an array's elements, and puts it back as it was before it existed. */
  empty(builder: Builder, name: string): void {
    this.ifPresent(builder, name, (storage) => {
      const { data } = this.layoutOf(builder, storage);
      builder.call('gwErase', data, this.bytesOf(builder, storage), Number(suffixOf(name) === '$'), storage.fixed);
    });
    for (const { varying, fixed, fixedCounts } of this.storages.get(name)?.values() ?? []) {
      if (!varying) continue;
      builder.set(varying.data, fixed);
      varying.counts.forEach((count, axis) => builder.set(count, fixedCounts[axis]));
      builder.store(varying.heap + 4, builder.i32(0));
    }
    builder.set(this.rankOf(name), 0);
  }
}
