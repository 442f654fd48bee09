/** Fixed-point arithmetic on big integers, from which the library's tables are worked out when it is built. */
export const BITS = 1400n;
export const ONE = 1n << BITS;

export const times = (a: bigint, b: bigint): bigint => (a * b) / ONE;
export const over = (a: bigint, b: bigint): bigint => (a * ONE) / b;

export function fromDouble(value: number): bigint {
  return BigInt(value * 2 ** 200) << (BITS - 200n);
}

function toDouble(value: bigint): number {
  return Number(value >> (BITS - 400n)) / 2 ** 400;
}

/** The nearest double, and the nearest double to what that leaves. */
export function toPair(value: bigint): [number, number] {
  const high = toDouble(value);
  return [high, toDouble(value - fromDouble(high))];
}

/** Splits `value` into parts that end at the given binary places, and a last one that holds the remainder. */
export function cutAt(value: bigint, ...places: number[]): number[] {
  if (places.length === 0) return [toDouble(value)];
  const unit = ONE >> BigInt(places[0]);
  const head = (value / unit) * unit;
  return [toDouble(head), ...cutAt(value - head, ...places.slice(1))];
}

function sum(first: bigint, next: (term: bigint, index: bigint) => bigint): bigint {
  let total = 0n;
  for (let term = first, index = 1n; term !== 0n; term = next(term, index++)) total += term;
  return total;
}

export const exp = (x: bigint): bigint => sum(ONE, (term, n) => times(term, x) / n);

export function log(x: bigint): bigint {
  const ratio = over(x - ONE, x + ONE);
  const square = times(ratio, ratio);
  return 2n * sum(ratio, (term, n) => (times(term, square) * (2n * n - 1n)) / (2n * n + 1n));
}

/** Euler's series, which converges for every x. */
export function atan(x: bigint): bigint {
  const denominator = ONE + times(x, x);
  const ratio = over(times(x, x), denominator);
  return sum(over(x, denominator), (term, n) => (times(term, ratio) * 2n * n) / (2n * n + 1n));
}

export function tan(x: bigint): bigint {
  const square = times(x, x);
  const sine = sum(x, (term, n) => -times(term, square) / (2n * n * (2n * n + 1n)));
  const cosine = sum(ONE, (term, n) => -times(term, square) / (2n * n * (2n * n - 1n)));
  return over(sine, cosine);
}

export const LN2 = log(2n * ONE);
export const HALF_PI = 2n * atan(ONE);

export const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
export const series = <T>(count: number, term: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => term(index));
