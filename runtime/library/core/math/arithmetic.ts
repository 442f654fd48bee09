/** Building blocks for the elementary functions: polynomials, error-free sums, and tricks with the bits of a double. */
import { ROUNDER } from '../../../abi/rounding.js';
import { type F64, type I32, type I64, load, table } from '../../builder/index.js';

/** A number carried in two doubles: `high`, and a correction far smaller. */
export interface DoubleDouble {
  readonly high: F64;
  readonly low: F64;
}

const pool = new Map<number, () => I32>();

/**
 * Loads a constant from a pool in memory. V8 would build it in an integer register and move it across, which is slower.
 */
export function constant(value: F64 | number): F64 {
  if (typeof value !== 'number') return value;
  const address = pool.get(value) ?? table(Float64Array.of(value));
  pool.set(value, address);
  return load.f64(address());
}

/** c₀ + c₁x + c₂x² + …, by Estrin's scheme, whose chains of dependent operations are short. */
export function polynomial(x: F64, coefficients: readonly (F64 | number)[]): F64 {
  if (coefficients.length === 1) return constant(coefficients[0]);
  const pairs = [];
  for (let at = 0; at < coefficients.length; at += 2) {
    pairs.push(
      at + 1 < coefficients.length
        ? x.mul(constant(coefficients[at + 1])).add(constant(coefficients[at]))
        : coefficients[at],
    );
  }
  return polynomial(x.mul(x), pairs);
}

/** Dekker's Fast2Sum: the rounded sum and its exact error, provided that `larger` is zero or no smaller in size. */
export function fastTwoSum(larger: F64, smaller: F64): DoubleDouble {
  const high = larger.add(smaller);
  return { high, low: larger.sub(high).add(smaller) };
}

/** Knuth's 2Sum: the rounded sum of any two doubles, and its exact error. */
export function twoSum(a: F64, b: F64): DoubleDouble {
  const high = a.add(b);
  const fromB = high.sub(a);
  return { high, low: a.sub(high.sub(fromB)).add(b.sub(fromB)) };
}

/** Splits a double after its first 26 bits, so that the product of two high parts is exact. */
export function split(x: F64): DoubleDouble {
  const high = x
    .bits()
    .and(-(2 ** 27))
    .asF64();
  return { high, low: x.sub(high) };
}

/** Rounds an x below 2^31 in size to the nearest integer: as a double, as an i32, and in the low bits of an i64. */
export function nearestInteger(x: F64): { real: F64; whole: I32; lowBits: I64 } {
  const rounder = constant(ROUNDER);
  const shifted = x.add(rounder);
  const lowBits = shifted.bits();
  return { real: shifted.sub(rounder), whole: lowBits.low(), lowBits };
}

/** Converts a small integer to a double, using only operations that SIMD has too. */
export const realOf = (integer: I64): F64 =>
  integer
    .add(0x4338 * 2 ** 48)
    .asF64()
    .sub(constant(ROUNDER));

/** `x` with its sign changed if the bit of value 2 is set in `bits`. */
export const negatedBy = (bits: I64, x: F64): F64 => x.bits().xor(bits.and(2).shl(62)).asF64();

/** `size`, which is not negative, with the sign of `x`. */
export const signedLike = (x: F64, size: F64): F64 => size.bits().or(x.bits().xor(x.abs().bits())).asF64();
