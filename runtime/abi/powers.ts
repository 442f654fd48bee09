/**
 * Squares and cubes are repeated products, rounded at each step. Compiled code makes them inline where the exponent is
 * a constant, and the library makes them where it is not. The two must give the same bits.
 */
export const INLINE_EXPONENTS = [2, 3];

export function repeatedProduct<T>(base: T, exponent: number, times: (left: T, right: T) => T): T {
  return exponent === 1 ? base : times(repeatedProduct(base, exponent - 1, times), base);
}

/** Up to this exponent, multiplying is quicker than going through the logarithm. */
export const MAX_MULTIPLIED_POWER = 32;
