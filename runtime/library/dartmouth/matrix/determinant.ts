/** Accumulates the determinant, as the product of the pivots, while a matrix is inverted. */
import { type F64, f64, i32, none, routine, select, statics, when } from '../../builder/index.js';

/**
 * The product is held as a fraction from 1 to 2 in size and a power of two, so that only the final result can overflow.
 */
const product = statics({ fraction: 'f64', exponent: 'i32' });

const FRACTION_BITS = 52;
const BIAS = 1023;
const SMALLEST_NORMAL = 2 ** (1 - BIAS);
/** Multiplying by 2 to this power makes any subnormal number normal. */
const LIFT = 64;
/** Beyond this exponent, every fraction gives infinity or zero. */
const EXPONENT_REACH = 1100;

export function beginDeterminant(value: 0 | 1): void {
  product.fraction = f64(value);
  product.exponent = i32(0);
}

/** Moves the exponent of a normal number into the product's, and yields what is left of the number. */
function withoutExponent(normal: F64): F64 {
  const exponent = normal
    .bits()
    .shrUnsigned(FRACTION_BITS)
    .and(2 * BIAS + 1)
    .sub(BIAS);
  product.exponent = product.exponent.add(exponent.low());
  return select(normal.isFinite(), normal.bits().sub(exponent.shl(FRACTION_BITS)).asF64(), normal);
}

/** Multiplies the product by a `factor` that is not zero. */
export const multiplyDeterminant = routine({ factor: f64 }, none, ({ factor }) => {
  const isTiny = factor.abs().lt(SMALLEST_NORMAL);
  when(isTiny, () => (product.exponent = product.exponent.sub(LIFT)));
  const fraction = withoutExponent(select(isTiny, factor.mul(2 ** LIFT), factor));
  product.fraction = withoutExponent(product.fraction.mul(fraction));
});

export function lastDeterminant(): F64 {
  const exponent = product.exponent.max(-EXPONENT_REACH).min(EXPONENT_REACH);
  // The power is applied in two halves, since the whole may be out of range. Only the second product can round.
  const half = exponent.shr(1);
  return [half, exponent.sub(half)].reduce(
    (value, part) => value.mul(part.add(BIAS).toI64().shl(FRACTION_BITS).asF64()),
    product.fraction,
  );
}
