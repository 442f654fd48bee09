/**
 * Converts doubles to correctly rounded decimal digits, which are left in the static `decimal` for a formatter to lay
 * out. Floating point is tried first, and exact expansion in big integers settles the cases that it cannot.
 */
import {
  type F64,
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
  loopWhile,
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
} from '../../builder/index.js';

/** A double's exact expansion has at most 768 significant digits. */
export const MAX_DIGITS = 800;

/** The number 0.d₁d₂… × 10^point, with no zero at either end of its digits. Zero has no digits, and point 0. */
export const decimal = statics({ count: 'i32', point: 'i32' });
const digits = staticBytes(MAX_DIGITS);

/** The digit at an index, counted from 0. It is zero outside the digits that there are. */
export const digitAt = (index: I32): I32 => select(index.below(decimal.count), load.u8(index.max(0), digits), 0);

export const EXACT_POWERS = 22;
const powers = table(Float64Array.from({ length: EXACT_POWERS + 1 }, (_, power) => Number(`1e${power}`)));
const powerOfTen = (power: I32): F64 => load.f64(powers().add(power.shl(3)));

/** `value` × 10^power in one correctly rounded operation, for a `power` no larger in size than `EXACT_POWERS`. */
export const scaleByTen = (value: F64, power: I32): F64 =>
  select(power.lt(0), value.div(powerOfTen(power.abs())), value.mul(powerOfTen(power.abs())));

/** Sets `decimal` to `whole` × 10^power. */
export const setInteger = routine({ whole: i64, power: i32 }, none, ({ whole, power }) => {
  const count = mutable(i32(0));
  const bound = mutable(i64(1));
  loopWhile(
    () => count.lt(19).and(bound.le(whole)),
    () => {
      bound.set(bound.mul(10));
      increment(count);
    },
  );
  const left = mutable(whole);
  forRangeDown(0, count, (index) => {
    // Engines turn a 32-bit division by ten into a multiplication, but not always a 64-bit one.
    const tenth = mutable(left.low().divUnsigned(10).toI64Unsigned());
    when(left.high(), () => tenth.set(left.divUnsigned(10)));
    store.u8(index, left.sub(tenth.mul(10)).low(), digits);
    left.set(tenth);
  });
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

/** Rounds to `places` decimals in floating point, and returns whether that was certain to be right. */
const roundQuickly = routine({ size: f64, places: i32 }, i32, ({ size, places }) => {
  when(places.abs().gt(EXACT_POWERS), () => give(0));
  const scaled = scaleByTen(size, places);
  const whole = scaled.nearest();
  // Rounding is monotonic and halves are exact here, so only a product that lands on a half is in doubt.
  unless(scaled.lt(2 ** 51).and(scaled.sub(whole).abs().lt(0.5)), () => give(0));
  setInteger({ whole: whole.toI64(), power: places.neg() });
  give(1);
});

/** Sets `decimal` to a finite `size` ≥ 0, correctly rounded to `places` decimals. */
export const roundToPlaces = routine({ size: f64, places: i32 }, none, ({ size, places }) => {
  when(roundQuickly({ size, places }), give);
  expand(decompose(size.abs().bits()));
  roundDigits({ count: decimal.point.add(places) });
});

/** Sets `decimal` to a finite `size` ≥ 0, correctly rounded to `count` significant digits. */
export const roundToDigits = routine({ size: f64, count: i32 }, none, ({ size, count }) => {
  const binary = decompose(size.abs().bits());
  // 78913 / 2^18 is log10(2), which gives the point's place or the one before.
  const low = binary.exponent.add(52).mul(78913).shr(18).add(1);
  when(low.abs().le(EXACT_POWERS), () => {
    const ratio = scaleByTen(size, low.neg());
    when(ratio.ne(1), () => when(roundQuickly({ size, places: count.sub(low).sub(ratio.gt(1)) }), give));
  });
  expand(binary);
  roundDigits({ count });
});
