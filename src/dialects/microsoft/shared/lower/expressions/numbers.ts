/**
 * Numeric values during lowering, and the conversions between them.
 *
 * The language has 16-bit integers (i32 in the IR), singles (f32) and doubles (f64). A `Num` carries more than that
 * type, so that cheaper code can stand in for the original's: a `Whole` stays in integer arithmetic while its range
 * allows, and a `Truth` stays 0 or 1 until something needs BASIC's -1.
 */
import { GW_LARGEST, Rank } from '../../../../../../runtime/abi/microsoft/layouts.js';
import type { Builder, Operand } from '../../../../../ir/builder.js';
import type { Range, Value } from '../../../../../ir/ir.js';
import { largestOf, type Type } from '../../../../../ir/types.js';
import { between, mayBeOverflowed } from '../../../../../lowering/arithmetic.js';
import type { Literal } from '../../syntax/numbers.js';
import type { Suffix } from '../../syntax/tree.js';

/** An i32 from `low` to `high`. To BASIC it is an integer if it fits in 16 bits, and otherwise a single. */
export interface Whole {
  readonly kind: 'whole';
  readonly value: Value;
  readonly low: number;
  readonly high: number;
}

export interface Float {
  readonly kind: 'float';
  /** An f32 for a single, or an f64. */
  readonly value: Value;
  /**
   * The `Rank` of a value whose type only the run can tell, as that of VAL depends on its text. The value is an f64.
   */
  readonly rank?: Value;
  /** Whether the value may be an infinity from an overflow that has not been reported yet. */
  readonly mayOverflow?: boolean;
  /** For the result of `\` or MOD: the same value as an integer, which is valid unless the divisor is zero. */
  readonly exact?: { readonly whole: Whole; readonly divisor: Value };
}

/** The result of a comparison. `value` is 1 or 0, which to BASIC is -1 or 0. */
export interface Truth {
  readonly kind: 'truth';
  readonly value: Value;
}

export type Num = Whole | Float | Truth;

export const INTEGERS = between(-(2 ** 15), 2 ** 15 - 1, true);
/** The range of an argument that may be 16 bits with or without a sign. */
export const WORDS = { ...INTEGERS, high: 65_535 };
export const LARGEST = between(-GW_LARGEST, GW_LARGEST, true);

export const whole = (value: Value, { low, high }: Pick<Range, 'low' | 'high'> = INTEGERS): Whole => ({
  kind: 'whole',
  value,
  low,
  high,
});
export const float = (value: Value, mayOverflow = false): Float => ({ kind: 'float', value, mayOverflow });
export const truth = (value: Value): Truth => ({ kind: 'truth', value });

export const bounded = (value: Value, bounds: Range): Value => Object.assign(value, { bounds });

/** Whether an ON ERROR handler is in force. */
export type Trapping = 'never' | 'maybe' | 'always';

export interface Precision {
  /** The type of a single: f64 under `--extended`. */
  readonly single: 'f32' | 'f64';
  readonly isStrict: boolean;
}

export const typeOf = (suffix: Suffix, { single }: Precision): Type =>
  (({ '%': 'i32', '!': single, '#': 'f64', $: 'i64' }) as const)[suffix];

/** Converts between the types of number. */
export class Numbers {
  readonly single: 'f32' | 'f64';
  /**
   * Whether an overflow must be reported by the statement that causes it. Otherwise that can wait until the result is
   * used.
   */
  private readonly checksOverflow: boolean;

  constructor(
    readonly builder: Builder,
    precision: Precision,
    readonly trapping: Trapping,
  ) {
    this.single = precision.single;
    this.checksOverflow = precision.isStrict || trapping !== 'never';
  }

  literal({ value, rank }: Literal): Num {
    if (rank === Rank.integer) return whole(this.builder.i32(value), { low: value, high: value });
    const constant = this.builder.operand(rank === Rank.double ? 'f64' : this.single, value);
    return float(constant.number === Infinity ? this.finite(constant) : constant);
  }

  /** Wraps a value that was loaded from a variable or an element. */
  of(value: Value): Num {
    return value.type === 'i32' ? whole(value) : float(value);
  }

  /** Turns a `Truth` into the integer -1 or 0, and leaves any other number as it is. */
  materialized(number: Num): Whole | Float {
    return number.kind === 'truth' ? whole(this.builder.op('sub', 0, number.value), { low: -1, high: 0 }) : number;
  }

  /**
   * Checks for a pending overflow, if `checksOverflow`. An infinity survives sums and products, so one check serves a
   * whole chain of them.
   */
  overflowChecked(number: Num): Num {
    if (number.kind !== 'float' || !number.mayOverflow || !this.checksOverflow) return number;
    return { ...number, value: this.finite(number.value), mayOverflow: false };
  }

  /** Reports an overflow if a value is infinite. If the program goes on, it does so with the largest number. */
  finite(value: Value): Value {
    const { builder } = this;
    const hasOverflowed = builder.nonFinite(value);
    if (this.trapping === 'always') return (builder.check(builder.op('not', hasOverflowed), 'hardOverflow'), value);
    return bounded(builder.slowPath(hasOverflowed, value, 'overflowed', builder.convert(value, 'f64')), LARGEST);
  }

  /**
   * Reports an overflow in a value that is about to be compared, and gives the value unchanged. `Arithmetic.noticed`
   * says why.
   */
  noticed(value: Value): Value {
    if (mayBeOverflowed(value)) this.finite(value);
    return value;
  }

  /** Converts to a single or a double. Narrowing a double may overflow. */
  toFloat(given: Num, type: 'f32' | 'f64'): Value {
    const number = this.materialized(given);
    const { value } = number;
    if (value.op === 'const' && Math.abs(value.number) <= largestOf('f32'))
      return this.builder.operand(type, value.number);
    // The IR's `convert` must be exact, but under --extended a `Whole` has not been rounded to 24 bits.
    const needsRounding = type === 'f32' && this.single === 'f64' && number.kind === 'whole';
    if (needsRounding) return this.builder.demote(this.builder.convert(value, 'f64'));
    if (value.type !== 'f64' || type === 'f64') return this.builder.convert(value, type);
    return this.overflowChecked(float(this.builder.demote(value), true)).value;
  }

  toSingle(number: Num): Value {
    return this.toFloat(number, this.single);
  }

  toDouble(number: Num): Value {
    return this.toFloat(number, 'f64');
  }

  /** The nearest whole number, of any size, as an f64. */
  rounded(given: Num): Value {
    const number = this.materialized(given);
    return this.toDouble(number.kind === 'whole' ? number : float(this.builder.op('roundAway', number.value)));
  }

  /** Rounds, and fails with an overflow outside `range`. */
  toInteger(given: Num, range = INTEGERS): Whole {
    const { builder } = this;
    const number = this.materialized(given);
    if (number.kind === 'float' && number.exact) {
      builder.check(builder.op('ne', number.exact.divisor, 0), 'hardOverflow');
      return this.toInteger(number.exact.whole, range);
    }
    if (number.kind === 'whole') return this.rangeChecked(number, range, 'hardOverflow');
    const nearest = builder.op('roundAway', number.value);
    builder.check(builder.fits(nearest, { ...range, whole: false }), 'hardOverflow');
    return whole(builder.convert(nearest, 'i32'), range);
  }

  /**
   * An integer argument. Beyond 16 bits it is an overflow, and otherwise beyond its limits an illegal function call.
   */
  toArgument(number: Num, low: number, high: number): Value {
    const integer = this.toInteger(number, { ...INTEGERS, high: Math.max(high, INTEGERS.high) });
    return this.rangeChecked(integer, between(low, high, true), 'badValue').value;
  }

  private rangeChecked(number: Whole, range: Range, fault: 'hardOverflow' | 'badValue'): Whole {
    if (number.low >= range.low && number.high <= range.high) return number;
    this.builder.check(this.builder.fits(number.value, range), fault);
    return whole(number.value, range);
  }

  toType(number: Num, type: Type): Value {
    return type === 'i32' ? this.toInteger(number).value : this.toFloat(number, type as 'f32' | 'f64');
  }

  /** A number from READ or INPUT, for a variable of `type`. An overflow is reported at once, and so only once. */
  fromInput(value: Value, type: Type): Num {
    return float(type === 'i32' ? value : this.finite(this.toFloat(float(value), type as 'f32' | 'f64')));
  }

  toCondition(number: Num): Value {
    return number.kind === 'truth' ? number.value : this.builder.op('ne', this.noticed(number.value), 0);
  }

  /** The `Rank` that a number is printed with. */
  rankOf(given: Num): Operand {
    const number = this.materialized(given);
    const single = this.single === 'f64' ? Rank.double : Rank.single;
    if (number.kind === 'float') return number.rank ?? (number.value.type === 'f64' ? Rank.double : single);
    if (number.low >= INTEGERS.low && number.high <= INTEGERS.high) return Rank.integer;
    return this.builder.select(this.builder.fits(number.value, INTEGERS), this.builder.i32(Rank.integer), single);
  }

  /** The two arguments by which the library takes a number of any type: its value as an f64, and its `Rank`. */
  withRank(number: Num): [Value, Operand] {
    const rank = this.rankOf(number);
    const value = this.toDouble(number);
    return [number.kind === 'float' && number.rank ? this.roundedFor(number.rank, value) : value, rank];
  }

  /** Rounds an f64 to a single's precision, unless `rank` turns out at run time to be that of a double. */
  roundedFor(rank: Value, value: Value): Value {
    const { builder } = this;
    return builder.select(builder.op('eq', rank, Rank.double), value, builder.convert(builder.demote(value), 'f64'));
  }
}
