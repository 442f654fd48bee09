/**
 * Converts doubles to correctly rounded decimal digits, which are left in the static `decimal` for a formatter to lay
 * out. A product of 128 bits is tried first, and exact expansion in big integers settles the cases that it cannot.
 */
import {
  f64,
  forRange,
  forRangeDown,
  give,
  type I32,
  i32,
  type I64,
  i64,
  increment,
  load,
  loop,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  statics,
  store,
  table,
  unless,
  when,
  wide,
} from '../../builder/index.js';
import { canScaleBy, scale, scaled, SCALING_ERROR } from './scaling.js';

/** A double's exact expansion has at most 768 significant digits. */
export const MAX_DIGITS = 800;

/** The number 0.d₁d₂… × 10^point, with no zero at either end of its digits. Zero has no digits, and point 0. */
export const decimal = statics({ count: 'i32', point: 'i32' });
const digits = staticBytes(MAX_DIGITS);

/** The digit at an index, counted from 0. It is zero outside the digits that there are. */
export const digitAt = (index: I32): I32 => select(index.below(decimal.count), load.u8(index.max(0), digits), 0);

const GROUP = 1e8;

/** The eight digits of a number below `GROUP`, a byte each, with the first in the lowest. */
function eightDigits(number: I32): I64 {
  /** Splits every lane of the word at once, into its quotient and its remainder. For such lanes this is exact. */
  const split = (lanes: I64, divisor: number, shift: number, mask: bigint, width: number): I64 => {
    const quotients = lanes
      .mul(Math.ceil(2 ** shift / divisor))
      .shrUnsigned(shift)
      .and(wide(mask));
    return quotients.or(lanes.sub(quotients.mul(divisor)).shl(width));
  };
  const fours = number.divUnsigned(10_000).toI64().or(number.remUnsigned(10_000).toI64().shl(32));
  return split(split(fours, 100, 20, 0x7f_0000_007fn, 16), 10, 10, 0xf_000f_000f_000fn, 8);
}

/** Sets `decimal` to `whole` × 10^power. */
export const setInteger = routine({ whole: i64, power: i32 }, none, ({ whole, power }) => {
  const [count, left] = [mutable(i32(0)), mutable(whole)];
  const append = (group: I32): void => {
    const eight = eightDigits(group);
    const zeroBits = select(count, i64(0), eight.trailingZeros().and(-8));
    store.i64(count, eight.shrUnsigned(zeroBits), digits);
    increment(count, i32(8).sub(zeroBits.low().shr(3)));
  };
  for (const unit of [GROUP ** 2, GROUP]) {
    when(whole.ge(unit), () => {
      const group = left.divUnsigned(unit);
      append(group.low());
      left.set(left.sub(group.mul(unit)));
    });
  }
  append(left.low());
  decimal.point = count.add(power);
  keepDigits({ count });
});

/** Keeps the first `count` digits, less any zeros at their end. */
const keepDigits = routine({ count: i32 }, none, ({ count }) => {
  decimal.count = i32(0);
  forRangeDown(0, count, (index) => {
    when(load.u8(index, digits), () => {
      decimal.count = index.add(1);
      give();
    });
  });
  decimal.point = i32(0);
});

const LIMB = 1e9;
const limbs = staticBytes(4 * Math.ceil(MAX_DIGITS / 9));

/** Sets `decimal` to exactly `mantissa` × 2^exponent. A negative power of 2 is a power of 5 with the point moved. */
export const expand = routine({ mantissa: i64, exponent: i32 }, none, ({ mantissa, exponent }) => {
  store.i32(limbs, mantissa.remUnsigned(LIMB).low());
  store.i32(limbs, mantissa.divUnsigned(LIMB).low(), 4);
  const used = mutable(i32(2));
  const base = select(exponent.lt(0), i64(5), 2);
  const multiplyAll = (factor: I64): void => {
    const carry = mutable(i64(0));
    forRange(0, used, (index) => {
      const product = load.i32(index.shl(2), limbs).toI64().mul(factor).add(carry);
      carry.set(product.divUnsigned(LIMB));
      store.i32(index.shl(2), product.sub(carry.mul(LIMB)).low(), limbs);
    });
    store.i32(used.shl(2), carry.low(), limbs);
    increment(used, carry.ne(0));
  };
  // 5^12 is the largest power that keeps the carry within one limb.
  forRange(
    0,
    exponent.abs(),
    (done) => {
      const factor = mutable(i64(1));
      forRange(done, done.add(12).min(exponent.abs()), () => factor.set(factor.mul(base)));
      multiplyAll(factor);
    },
    12,
  );

  const count = mutable(i32(0));
  forRangeDown(0, used, (index) => {
    const place = mutable(i32(LIMB));
    forRange(0, 9, () => {
      place.set(place.divUnsigned(10));
      const digit = load.i32(index.shl(2), limbs).divUnsigned(place).remUnsigned(10);
      store.u8(count, digit, digits);
      increment(count, count.or(digit).ne(0));
    });
  });
  decimal.point = count.add(exponent.min(0));
  keepDigits({ count });
});

/** A finite double that is not negative, as `mantissa` × 2^exponent. */
export function decompose(bits: I64): { mantissa: I64; exponent: I32 } {
  const biased = bits.shr(52).low();
  const fraction = bits.and(2 ** 52 - 1);
  return { mantissa: select(biased, fraction.or(2 ** 52), fraction), exponent: biased.max(1).sub(1075) };
}

/** Keeps the first `count` digits. A half rounds away from zero. */
export const roundDigits = routine({ count: i32 }, none, ({ count }) => {
  when(count.ge(decimal.count), give);
  when(digitAt(count).lt(5), () => {
    keepDigits({ count });
    give();
  });
  forRangeDown(0, count, (index) => {
    when(digitAt(index).lt(9), () => {
      store.u8(index, digitAt(index).add(1), digits);
      decimal.count = index.add(1);
      give();
    });
  });
  store.u8(digits, 1);
  decimal.count = i32(1);
  decimal.point = decimal.point.add(1);
});

const IN_DOUBT = -1;

/** Returns the whole number nearest to `size` × 10^places, or `IN_DOUBT` if it is a close call or over 62 bits. */
const nearestWhole = routine({ size: f64, places: i32 }, i64, ({ size, places }) => {
  when(size.eq(0), () => give(0));
  unless(canScaleBy(places), () => give(IN_DOUBT));
  const { mantissa, exponent } = decompose(size.abs().bits());
  scale({ whole: mantissa, power: places });
  const [{ high, low }, fractionBits] = [scaled, scaled.exponent.add(exponent).neg().toI64()];
  when(fractionBits.lt(2).or(high.eq(-1)), () => give(IN_DOUBT));
  when(fractionBits.ge(64), () => give(fractionBits.eq(64).toI64()));
  const fraction = high.shl(i64(64).sub(fractionBits)).or(low.shrUnsigned(fractionBits));
  // A half rounds up, so only what is just below one may be wrong.
  const isHalfOrMore = fraction.lt(0);
  when(isHalfOrMore.not().and(fraction.add(SCALING_ERROR).lt(0)), () => give(IN_DOUBT));
  give(high.shrUnsigned(fractionBits).add(isHalfOrMore.toI64()));
});

/** Sets `decimal` to a finite `size` ≥ 0, correctly rounded to `places` decimals. */
export const roundToPlaces = routine({ size: f64, places: i32 }, none, ({ size, places }) => {
  const whole = nearestWhole({ size, places });
  when(whole.ne(IN_DOUBT), () => {
    setInteger({ whole, power: places.neg() });
    give();
  });
  expand(decompose(size.abs().bits()));
  roundDigits({ count: decimal.point.add(places) });
});

const MAX_WHOLE_DIGITS = 18;
const wholePowers = table(BigInt64Array.from({ length: MAX_WHOLE_DIGITS + 1 }, (_, power) => 10n ** BigInt(power)));

/** Sets `decimal` to a finite `size` ≥ 0, correctly rounded to `count` significant digits. */
export const roundToDigits = routine({ size: f64, count: i32 }, none, ({ size, count }) => {
  const binary = decompose(size.abs().bits());
  when(count.le(MAX_WHOLE_DIGITS), () => {
    const limit = load.i64(wholePowers().add(count.shl(3)));
    const giveWhole = (whole: I64, power: I32 | number): void => {
      setInteger({ whole, power });
      give();
    };
    when(size.eq(size.floor()), () => when(size.lt(limit.toF64()), () => giveWhole(size.toI64(), 0)));
    // 78913 / 2^18 is log10(2), which gives the point's place or the one before.
    const point = binary.exponent.add(63).sub(binary.mantissa.leadingZeros().low()).mul(78913).shr(18).add(1);
    const places = mutable(count.sub(point));
    loop((leave) => {
      const whole = nearestWhole({ size, places });
      when(whole.eq(IN_DOUBT), leave);
      // What rounds to 10^count does so with one digit fewer too.
      when(whole.le(limit), () => giveWhole(whole, places.neg()));
      increment(places, -1);
    });
  });
  expand(binary);
  roundDigits({ count });
});
