/**
 * Argument reduction for the trigonometric functions: x = quadrant · π/2 + remainder. An ordinary angle has π/2
 * subtracted in three parts (Cody and Waite's method). One that is huge, or very near an axis, takes a slow exact path.
 */
import {
  type F64,
  f64,
  forRangeDown,
  type I32,
  i32,
  type I64,
  i64,
  load,
  mutable,
  none,
  routine,
  select,
  statics,
  table,
  when,
} from '../../builder/index.js';
import { constant, type DoubleDouble, fastTwoSum, nearestInteger, split, twoSum } from './arithmetic.js';
import * as precise from './precise.js';

/** An angle as a number of quarter turns and a remainder within π/4 either way. */
export interface Reduced extends DoubleDouble {
  readonly quadrant: I32;
}

/** π/2 in three parts. The first two are short enough to be multiplied exactly by any quadrant count below 2^20. */
const HALF_PI_PARTS = precise.cutAt(precise.HALF_PI, 32, 65);
const ORDINARY_ANGLE = 2 ** 20;
/** A remainder below this has lost too many bits to cancellation for three parts of π/2 to do. */
const CLOSE_TO_AXIS = 2 ** -30;

/** Reduces any angle. One that takes the slow path goes through `unusual` first, which must make it finite. */
export function reduceAngle(x: F64, unusual: (x: F64) => F64): Reduced {
  const { remainder, turns, isSafe } = reduceOrdinaryAngle(x);
  const [high, low, quadrant] = [mutable(remainder.high), mutable(remainder.low), mutable(turns.low())];
  when(isSafe.not(), () => {
    reduceExactly({ x: unusual(x) });
    high.set(exact.high);
    low.set(exact.low);
    quadrant.set(exact.quadrant);
  });
  return { high, low, quadrant };
}

/** Straight-line reduction, which is valid where `isSafe`. The quadrant is in the low bits of `turns`. */
export function reduceOrdinaryAngle(x: F64): { remainder: DoubleDouble; turns: I64; isSafe: I32 } {
  const turns = nearestInteger(x.mul(constant(2 / Math.PI)));
  const [first, second, third] = HALF_PI_PARTS.map((part) => turns.real.mul(constant(-part)));
  const partial = twoSum(x.add(first), second);
  const remainder = fastTwoSum(partial.high, partial.low.add(third));
  const isSafe = x
    .abs()
    .lt(ORDINARY_ANGLE)
    .and(remainder.high.abs().gt(CLOSE_TO_AXIS).or(turns.real.eq(0)));
  return { remainder, turns: turns.lowBits, isSafe };
}

const exact = statics({ high: 'f64', low: 'f64', quadrant: 'i32' });

/** The bits of 2/π, 32 to a word, after enough zero words for the smallest angle that needs them. */
const LEADING_WORDS = 2;
const TWO_OVER_PI = precise.over(precise.ONE, precise.HALF_PI);
const twoOverPi = table(
  Uint32Array.from({ length: 41 }, (_, word) =>
    Number(BigInt.asUintN(32, TWO_OVER_PI >> (precise.BITS - 32n * BigInt(word - LEADING_WORDS + 1)))),
  ),
);

const WINDOW_WORDS = 6;
const WORD_MASK = 2 ** 32 - 1;

/** Payne and Hanek's method, for finite |x| ≥ π/4: of x · 2/π, only the bits around the point are worked out. */
const reduceExactly = routine({ x: f64 }, none, ({ x }) => {
  const bits = x.abs().bits();
  const mantissa = bits.and(2 ** 52 - 1).or(2 ** 52);
  // Earlier bits of 2/π only add whole turns.
  const skipped = bits
    .shr(52)
    .low()
    .sub(1075 + 2 - 32 * LEADING_WORDS);
  const windowWord = (index: I32): I64 => {
    const address = twoOverPi().add(skipped.shr(5).add(index).shl(2));
    const both = load.i32(address).toI64Unsigned().shl(32).or(load.i32(address, 4).toI64Unsigned());
    return both.shl(skipped.and(31).toI64()).shrUnsigned(32);
  };
  // The product's top 128 bits: two of quadrant, then the fraction.
  const [upper, lower, carry, previous] = Array.from({ length: 4 }, () => mutable(i64(0)));
  forRangeDown(0, WINDOW_WORDS, (index) => {
    const word = windowWord(index);
    const fromLow = word.mul(mantissa.and(WORD_MASK));
    const column = fromLow
      .and(WORD_MASK)
      .add(previous.mul(mantissa.shr(32)))
      .add(carry);
    carry.set(column.shrUnsigned(32).add(fromLow.shrUnsigned(32)));
    previous.set(word);
    lower.set(lower.shrUnsigned(32).or(upper.shl(32)));
    upper.set(upper.shrUnsigned(32).or(column.shl(32)));
  });
  const fraction = upper.shl(2).shr(2);
  const quadrant = upper.shrUnsigned(62).low().add(fraction.lt(0));
  const leading = twoSum(
    fraction
      .shr(16)
      .toF64()
      .mul(2 ** -46),
    fraction
      .and(0xffff)
      .shl(32)
      .or(lower.shrUnsigned(32))
      .toF64()
      .mul(2 ** -94),
  );
  const turn = fastTwoSum(
    leading.high,
    leading.low.add(
      lower
        .and(WORD_MASK)
        .toF64()
        .mul(2 ** -126),
    ),
  );
  const [piHigh, piLow] = precise.cutAt(precise.HALF_PI, 25);
  const parts = split(turn.high);
  const angle = fastTwoSum(parts.high.mul(piHigh), parts.high.mul(piLow).add(parts.low.add(turn.low).mul(Math.PI / 2)));
  const sign = f64(1).withSignOf(x);
  exact.high = angle.high.mul(sign);
  exact.low = angle.low.mul(sign);
  exact.quadrant = select(x.lt(0), i32(0).sub(quadrant), quadrant);
});
