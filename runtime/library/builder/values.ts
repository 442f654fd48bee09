/** Wasm's value types, with a method for each operation: `a.add(1).lt(b)` emits the code for `a + 1 < b`. */
import binaryen from 'binaryen';
import { append, context, type Expression, type TypeName } from './context.js';

type Module = binaryen.Module;

/**
 * A wasm value. Each operation is carried out where it is written and its result kept in a local, so a value
 * may be used any number of times. Binaryen removes the needless locals.
 */
export abstract class Value {
  abstract readonly type: TypeName;
  constructor(readonly local: number) {}

  read(): Expression {
    return context().module.local.get(this.local, binaryen[this.type]);
  }
}

/** A value type. It names the type in a routine's signature, and calling it makes a constant: `i32(5)`. */
export interface Kind<T extends Value> {
  (value: T | number): T;
  readonly type: TypeName;
  /** Wraps an existing local. */
  wrap(local: number): T;
  /** Emits the expression that `build` makes, and keeps its result in a new local. */
  compute(build: (module: Module) => Expression): T;
}

function kind<T extends Value>(
  type: TypeName,
  wrap: (local: number) => T,
  constant: (module: Module, value: number) => Expression,
): Kind<T> {
  const compute = (build: (module: Module) => Expression): T => {
    const local = context().addLocal(type);
    append((module) => module.local.set(local, build(module)));
    return wrap(local);
  };
  const from = (value: T | number): T => (typeof value === 'number' ? compute((m) => constant(m, value)) : value);
  return Object.assign(from, { type, wrap, compute });
}

type Binary = (left: Expression, right: Expression) => Expression;
type IntegerOperations = Module['i32'] | Module['i64'];

/** Integer arithmetic is signed unless a name says otherwise. Comparisons give 0 or 1. */
abstract class Integer<T extends Value> extends Value {
  protected abstract kind(): Kind<T>;

  private apply<R extends Value>(result: Kind<R>, pick: (of: IntegerOperations) => Binary, other: T | number): R {
    const right = this.kind()(other);
    return result.compute((m) => pick(this.type === 'i32' ? m.i32 : m.i64)(this.read(), right.read()));
  }

  add = (other: T | number): T => this.apply(this.kind(), (of) => of.add, other);
  sub = (other: T | number): T => this.apply(this.kind(), (of) => of.sub, other);
  mul = (other: T | number): T => this.apply(this.kind(), (of) => of.mul, other);
  divUnsigned = (other: T | number): T => this.apply(this.kind(), (of) => of.div_u, other);
  remUnsigned = (other: T | number): T => this.apply(this.kind(), (of) => of.rem_u, other);
  /** Bitwise; as a logical operator it always evaluates both sides. */
  and = (other: T | number): T => this.apply(this.kind(), (of) => of.and, other);
  or = (other: T | number): T => this.apply(this.kind(), (of) => of.or, other);
  xor = (other: T | number): T => this.apply(this.kind(), (of) => of.xor, other);
  shl = (other: T | number): T => this.apply(this.kind(), (of) => of.shl, other);
  shr = (other: T | number): T => this.apply(this.kind(), (of) => of.shr_s, other);
  shrUnsigned = (other: T | number): T => this.apply(this.kind(), (of) => of.shr_u, other);
  eq = (other: T | number): I32 => this.apply(i32, (of) => of.eq, other);
  ne = (other: T | number): I32 => this.apply(i32, (of) => of.ne, other);
  lt = (other: T | number): I32 => this.apply(i32, (of) => of.lt_s, other);
  le = (other: T | number): I32 => this.apply(i32, (of) => of.le_s, other);
  gt = (other: T | number): I32 => this.apply(i32, (of) => of.gt_s, other);
  ge = (other: T | number): I32 => this.apply(i32, (of) => of.ge_s, other);
  /** The unsigned comparison, which for a positive `other` tests 0 ≤ this < other. */
  below = (other: T | number): I32 => this.apply(i32, (of) => of.lt_u, other);
  not = (): I32 => this.eq(0);
}

export class I32 extends Integer<I32> {
  readonly type = 'i32';
  protected kind = (): Kind<I32> => i32;

  min = (other: I32 | number): I32 => select<I32>(this.lt(other), this, other);
  max = (other: I32 | number): I32 => select<I32>(this.gt(other), this, other);
  neg = (): I32 => i32(0).sub(this);
  abs = (): I32 => this.max(this.neg());
  /** Whether low ≤ this ≤ high. */
  between = (low: number, high: number): I32 => this.sub(low).below(high - low + 1);
  /** Whether this is the code of one of `characters`. */
  is = (characters: string): I32 => [...characters].map((each) => this.eq(code(each))).reduce((a, b) => a.or(b));
  leadingZeros = (): I32 => i32.compute((m) => m.i32.clz(this.read()));
  trailingZeros = (): I32 => i32.compute((m) => m.i32.ctz(this.read()));
  countOnes = (): I32 => i32.compute((m) => m.i32.popcnt(this.read()));
  toI64 = (): I64 => i64.compute((m) => m.i64.extend_s(this.read()));
  toI64Unsigned = (): I64 => i64.compute((m) => m.i64.extend_u(this.read()));
  toF64 = (): F64 => f64.compute((m) => m.f64.convert_s.i32(this.read()));
}

export class I64 extends Integer<I64> {
  readonly type = 'i64';
  protected kind = (): Kind<I64> => i64;

  low = (): I32 => i32.compute((m) => m.i32.wrap(this.read()));
  high = (): I32 => this.shrUnsigned(32).low();
  leadingZeros = (): I64 => i64.compute((m) => m.i64.clz(this.read()));
  trailingZeros = (): I64 => i64.compute((m) => m.i64.ctz(this.read()));
  toF64 = (): F64 => f64.compute((m) => m.f64.convert_s.i64(this.read()));
  /** The double that has these bits. */
  asF64 = (): F64 => f64.compute((m) => m.f64.reinterpret(this.read()));
}

export class F64 extends Value {
  readonly type = 'f64';

  private apply<R extends Value>(result: Kind<R>, pick: (of: Module['f64']) => Binary, other: F64 | number): R {
    const right = f64(other);
    return result.compute((m) => pick(m.f64)(this.read(), right.read()));
  }

  add = (other: F64 | number): F64 => this.apply(f64, (of) => of.add, other);
  sub = (other: F64 | number): F64 => this.apply(f64, (of) => of.sub, other);
  mul = (other: F64 | number): F64 => this.apply(f64, (of) => of.mul, other);
  div = (other: F64 | number): F64 => this.apply(f64, (of) => of.div, other);
  min = (other: F64 | number): F64 => this.apply(f64, (of) => of.min, other);
  max = (other: F64 | number): F64 => this.apply(f64, (of) => of.max, other);
  withSignOf = (other: F64): F64 => this.apply(f64, (of) => of.copysign, other);
  eq = (other: F64 | number): I32 => this.apply(i32, (of) => of.eq, other);
  ne = (other: F64 | number): I32 => this.apply(i32, (of) => of.ne, other);
  lt = (other: F64 | number): I32 => this.apply(i32, (of) => of.lt, other);
  le = (other: F64 | number): I32 => this.apply(i32, (of) => of.le, other);
  gt = (other: F64 | number): I32 => this.apply(i32, (of) => of.gt, other);
  ge = (other: F64 | number): I32 => this.apply(i32, (of) => of.ge, other);
  neg = (): F64 => f64.compute((m) => m.f64.neg(this.read()));
  abs = (): F64 => f64.compute((m) => m.f64.abs(this.read()));
  sqrt = (): F64 => f64.compute((m) => m.f64.sqrt(this.read()));
  floor = (): F64 => f64.compute((m) => m.f64.floor(this.read()));
  trunc = (): F64 => f64.compute((m) => m.f64.trunc(this.read()));
  nearest = (): F64 => f64.compute((m) => m.f64.nearest(this.read()));
  /** The nearest number that a single can hold. */
  toSingle = (): F64 => f64.compute((m) => m.f64.promote(m.f32.demote(this.read())));
  isFinite = (): I32 => this.abs().le(Number.MAX_VALUE);
  bits = (): I64 => i64.compute((m) => m.i64.reinterpret(this.read()));
  /** Truncates, and saturates. */
  toI32 = (): I32 => i32.compute((m) => m.i32.trunc_s_sat.f64(this.read()));
  toI64 = (): I64 => i64.compute((m) => m.i64.trunc_s_sat.f64(this.read()));
  splat = (): Pair => pair.compute((m) => m.f64x2.splat(this.read()));
}

/** Two doubles in a SIMD register. */
export class Pair extends Value {
  readonly type = 'v128';

  add = (other: Pair): Pair => pair.compute((m) => m.f64x2.add(this.read(), other.read()));
  sub = (other: Pair): Pair => pair.compute((m) => m.f64x2.sub(this.read(), other.read()));
  mul = (other: Pair): Pair => pair.compute((m) => m.f64x2.mul(this.read(), other.read()));
  div = (other: Pair): Pair => pair.compute((m) => m.f64x2.div(this.read(), other.read()));
  lane = (index: number): F64 => f64.compute((m) => m.f64x2.extract_lane(this.read(), index));
  /** These three work on the bits. `without` clears those that are set in `mask`. */
  and = (other: Pair): Pair => pair.compute((m) => m.v128.and(this.read(), other.read()));
  or = (other: Pair): Pair => pair.compute((m) => m.v128.or(this.read(), other.read()));
  without = (mask: Pair): Pair => pair.compute((m) => m.v128.andnot(this.read(), mask.read()));
}

export const i32: Kind<I32> = kind(
  'i32',
  (local) => new I32(local),
  (m, value) => m.i32.const(value),
);
export const i64: Kind<I64> = kind(
  'i64',
  (local) => new I64(local),
  (m, value) => m.i64.const(BigInt(value)),
);
export const f64: Kind<F64> = kind(
  'f64',
  (local) => new F64(local),
  (m, value) => m.f64.const(value),
);
export const pair: Kind<Pair> = kind(
  'v128',
  (local) => new Pair(local),
  (m, value) => m.f64x2.splat(m.f64.const(value)),
);

/** An i64 constant that a double cannot hold. */
export function wide(value: bigint): I64 {
  return i64.compute((m) => m.i64.const(BigInt.asIntN(64, value)));
}

export function kindOf<T extends Value>(value: T): Kind<T> {
  return { i32, i64, f64, v128: pair }[value.type] as unknown as Kind<T>;
}

/** The code of a character, as a number at build time. */
export function code(character: string): number {
  return character.charCodeAt(0);
}

/** Wasm's `select`: both values are computed, whatever the condition. */
export function select<T extends Value>(condition: I32, ifTrue: T, ifFalse: NoInfer<T> | number): T {
  const other = kindOf(ifTrue)(ifFalse);
  return kindOf(ifTrue).compute((m) => m.select(condition.read(), ifTrue.read(), other.read()));
}

/** An assignable local. It is read at each use, so copy it, as by `x.add(0)`, to keep an earlier value. */
export type Mutable<T extends Value> = T & { set(value: T | number): void };

/** A local that can be assigned, starting as a copy of `initial`. */
export function mutable<T extends Value>(initial: T): Mutable<T> {
  const variable = kindOf(initial).compute(() => initial.read());
  const set = (value: T | number): void => {
    const source = kindOf(initial)(value);
    append((m) => m.local.set(variable.local, source.read()));
  };
  return Object.assign(variable, { set });
}

export function increment(counter: Mutable<I32>, amount: I32 | number = 1): void {
  counter.set(counter.add(amount));
}
