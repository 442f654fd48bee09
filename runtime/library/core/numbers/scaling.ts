/**
 * Multiplies a whole number by a power of ten, to 128 bits. Every step rounds down, so the true product is no less than
 * the result, and within `SCALING_ERROR` of it. That settles how a number rounds, in decimal or in binary, unless it is
 * all but a tie.
 */
import { type I32, i32, type I64, i64, load, none, routine, statics, table } from '../../builder/index.js';

/** The product is (`high` + `low` / 2^64) × 2^exponent, both words being unsigned. The top bit of `high` is set. */
export const scaled = statics({ high: 'i64', low: 'i64', exponent: 'i32' });
type Wide = Pick<typeof scaled, 'high' | 'low' | 'exponent'>;

/** In units of `low`. The table and two products lose under 1 each, and the last shift multiplies that by 4 at most. */
export const SCALING_ERROR = 12;

/** A power of ten is 10^(STRIDE i) × 5^j × 2^j, where j < STRIDE, so that 5^j fits in a word. */
const [STRIDE, STRIDES] = [27, 13];
export const canScaleBy = (power: I32): I32 => power.between(-STRIDE * STRIDES, STRIDE * STRIDES);

const fives = table(BigUint64Array.from({ length: STRIDE }, (_, power) => 5n ** BigInt(power)));

/** The words and the exponent of 10^power, in the form of `scaled`. */
function widePowerOfTen(power: number): bigint[] {
  const extraBits = 1400;
  const [ten, one] = [10n ** BigInt(Math.abs(power)), 1n << BigInt(extraBits)];
  const fixedPoint = power < 0 ? one / ten : one * ten;
  const bits = fixedPoint.toString(2).length;
  const top = fixedPoint >> BigInt(bits - 128);
  return [top >> 64n, top, BigInt(bits - 64 - extraBits)];
}
const ENTRY_BYTES = 24;
const strides = table(
  BigUint64Array.from(
    Array.from({ length: 2 * STRIDES + 1 }, (_, at) => widePowerOfTen(STRIDE * (at - STRIDES))).flat(),
  ),
);

/** The high word of the unsigned product. */
function multiplyHigh(left: I64, right: I64): I64 {
  const lowHalf = (word: I64): I64 => word.low().toI64Unsigned();
  const [a, b, c, d] = [left.shrUnsigned(32), lowHalf(left), right.shrUnsigned(32), lowHalf(right)];
  const middle = a.mul(d).add(b.mul(d).shrUnsigned(32));
  return a
    .mul(c)
    .add(middle.shrUnsigned(32))
    .add(b.mul(c).add(lowHalf(middle)).shrUnsigned(32));
}

/** The top two words of the product with a `factor` that is not zero. It has at most one more leading zero. */
function multiply({ high, low, exponent }: Wide, factor: I64): Wide {
  const zeros = factor.leadingZeros();
  const full = factor.shl(zeros);
  const carried = multiplyHigh(low, full);
  const sum = high.mul(full).add(carried);
  return {
    high: multiplyHigh(high, full).add(sum.below(carried).toI64()),
    low: sum,
    exponent: exponent.add(64).sub(zeros.low()),
  };
}

/** Sets `scaled` to `whole` × 10^power, for a `whole` above 0 and a `power` that `canScaleBy` accepts. */
export const scale = routine({ whole: i64, power: i32 }, none, ({ whole, power }) => {
  const biased = power.add(STRIDE * STRIDES);
  const [entry, rest] = [strides().add(biased.divUnsigned(STRIDE).mul(ENTRY_BYTES)), biased.remUnsigned(STRIDE)];
  const coarse = { high: load.i64(entry), low: load.i64(entry, 8), exponent: load.i32(entry, 16).add(rest) };
  const { high, low, exponent } = multiply(multiply(coarse, load.i64(fives().add(rest.shl(3)))), whole);
  const zeros = high.leadingZeros();
  // Wasm takes a shift by 64 for one by 0, so it is done in two steps.
  scaled.high = high.shl(zeros).or(low.shrUnsigned(1).shrUnsigned(i64(63).sub(zeros)));
  scaled.low = low.shl(zeros);
  scaled.exponent = exponent.sub(zeros.low());
});
