/** Exponentials and logarithms. Each reduces its argument by a table, and finishes with a short polynomial. */
import {
  type F64,
  f64,
  give,
  type I32,
  i32,
  type I64,
  load,
  mutable,
  routine,
  table,
  unless,
  when,
  wide,
  withEffects,
  withFastPath,
} from '../../builder/index.js';
import { finite, largest, raise } from '../faults.js';
import { constant, type DoubleDouble, fastTwoSum, nearestInteger, polynomial, realOf, split } from './arithmetic.js';
import * as precise from './precise.js';

const STEP_BITS = 6;
export const STEPS = 2 ** STEP_BITS;
const powersOfTwo = table(
  Float64Array.from(
    precise.series(STEPS, (j) => precise.toPair(precise.exp((precise.LN2 * BigInt(j)) / BigInt(STEPS)))).flat(),
  ),
);
const [STEP_HIGH, STEP_LOW] = precise.cutAt(precise.LN2 / BigInt(STEPS), 41);
const twoToThe = (power: I32): F64 => power.add(1023).toI64().shl(52).asF64();

/** For |x| below this, e^x is a normal double. */
export const ORDINARY_EXPONENT = 700;

/** The address of the table's entry for 2^(k/64), without its whole power of two. An entry is a double-double. */
export const stepOf = (k: I32): I32 => powersOfTwo().add(k.and(STEPS - 1).shl(4));

/** Multiplies by the whole power of two in 2^(k/64), where the result is a normal double. */
export const scaled = (mantissa: F64, k: I64): F64 =>
  mantissa
    .bits()
    .add(k.shl(52 - STEP_BITS).and(-(2 ** 52)))
    .asF64();

/** e^(x + tail) for |x| < 800, as 2^(k/64) · e^r with r so small that six terms of its series do. */
export function exponentiate(x: F64, tail?: F64, isOrdinary = false): F64 {
  const k = nearestInteger(x.mul(constant(STEPS / Math.LN2)));
  const correction = k.real.mul(constant(STEP_LOW));
  const r = x.sub(k.real.mul(constant(STEP_HIGH))).sub(tail ? correction.sub(tail) : correction);
  const excess = r.add(
    r.mul(r).mul(
      polynomial(
        r,
        precise.series(5, (n) => 1 / precise.factorial(n + 2)),
      ),
    ),
  );
  const entry = stepOf(k.whole);
  const base = load.f64(entry);
  const mantissa = base.add(base.mul(excess).add(load.f64(entry, 8)));
  if (isOrdinary) return scaled(mantissa, k.lowBits);
  // The scaling takes two steps, since the whole power of two may lie outside the range of a double.
  const power = k.whole.shr(STEP_BITS);
  return mantissa.mul(twoToThe(power.shr(1))).mul(twoToThe(power.sub(power.shr(1))));
}

const clamp = (x: F64): F64 => x.max(-800).min(800);

const anyExponential = routine({ x: f64 }, f64, ({ x }) => {
  const argument = mutable(x);
  unless(x.abs().lt(ORDINARY_EXPONENT), () => argument.set(clamp(finite(x))));
  const result = exponentiate(argument);
  when(result.isFinite(), () => give(result));
  raise('expOverflow');
  give(largest(i32(0)));
});

export const exponential = withEffects(
  'mathematical',
  withFastPath(anyExponential, ({ x }) => ({
    holds: x.abs().lt(ORDINARY_EXPONENT),
    value: exponentiate(x, undefined, true),
  })),
);

/** Mantissas are brought into [0.75, 1.5) and then near 1, by a short reciprocal of the nearest 128th. */
const [FIRST_POINT, LAST_POINT] = [96, 192];
/** Each entry is a reciprocal, and then its negated logarithm in two parts. */
const logarithms = table(
  Float64Array.from(
    precise
      .series(LAST_POINT - FIRST_POINT + 1, (index) => {
        const reciprocal = Math.round((128 / (FIRST_POINT + index)) * 2 ** 20) / 2 ** 20;
        return [reciprocal, ...precise.cutAt(-precise.log(precise.fromDouble(reciprocal)), 42)];
      })
      .flat(),
  ),
);
// ln 2 is cut at 2^-42 as the table's entries are, so that the high parts of k·ln 2 and of an entry add exactly.
const [LN2_HIGH, LN2_LOW] = precise.cutAt(precise.LN2, 42);
/** The coefficients of log(1 + r), from that of r^first on. */
export const logSeries = (first: number, count: number): number[] =>
  precise.series(count, (n) => (-1) ** (first + n + 1) / (first + n));

/** The bits of `x`. A subnormal number is normalized, which takes its exponent field below zero. */
function normalized(x: F64): I64 {
  const bits = mutable(x.bits());
  when(bits.lt(2 ** 52), () =>
    bits.set(
      x
        .mul(2 ** 64)
        .bits()
        .sub(64 * 2 ** 52),
    ),
  );
  return bits;
}

/** Writes a positive double as 2^k · z, and finds z's entry in `logarithms`. */
export function splitLogarithm(bits: I64): { k: F64; z: F64; entry: I32 } {
  const exponent = bits.sub(0x3fe8 * 2 ** 48).shr(52);
  const z = bits.sub(exponent.shl(52)).asF64();
  // Adding 2^45 leaves the nearest number of 128ths in the low bits.
  const point = z
    .add(constant(1.5 * 2 ** 45))
    .bits()
    .low();
  return { k: realOf(exponent), z, entry: logarithms().add(point.sub(FIRST_POINT).mul(24)) };
}

/** log x = whole + log(1 + r), for finite x > 0. */
function reduceLogarithm(x: F64, isNormal: boolean): { whole: DoubleDouble; r: DoubleDouble } {
  const { k, z, entry } = splitLogarithm(isNormal ? x.bits() : normalized(x));
  const reciprocal = load.f64(entry);
  const parts = split(z);
  return {
    whole: {
      high: k.mul(constant(LN2_HIGH)).add(load.f64(entry, 8)),
      low: k.mul(constant(LN2_LOW)).add(load.f64(entry, 16)),
    },
    // Where the first part is the smaller, the sum is short enough to be exact.
    r: fastTwoSum(parts.high.mul(reciprocal).sub(1), parts.low.mul(reciprocal)),
  };
}

/** log x to about 68 bits, which a power needs because its exponent magnifies the error. */
export function preciseLogarithm(x: F64, isNormal = false): DoubleDouble {
  const { whole, r } = reduceLogarithm(x, isNormal);
  const linear = fastTwoSum(whole.high, r.high);
  const parts = split(r.high);
  const quadratic = fastTwoSum(linear.high, parts.high.mul(parts.high).mul(-0.5));
  const quadraticLow = parts.low.mul(parts.high.add(r.high)).mul(-0.5).sub(r.high.mul(r.low));
  const higher = r.high
    .mul(r.high)
    .mul(r.high)
    .mul(polynomial(r.high, logSeries(3, 8)));
  return fastTwoSum(
    quadratic.high,
    whole.low.add(r.low).add(linear.low).add(quadratic.low).add(quadraticLow).add(higher),
  );
}

export function multiply(a: DoubleDouble, b: F64): DoubleDouble {
  const [left, right] = [split(a.high), split(b)];
  return fastTwoSum(left.high.mul(right.high), left.high.mul(right.low).add(left.low.add(a.low).mul(b)));
}

export const isPositiveAndFinite = (x: F64): I32 => x.bits().sub(1).below(wide(0x7fefffffffffffffn));

/** Checks the argument of a logarithm. If it is not positive, this raises a fault and returns from the routine. */
function positive(x: F64): F64 {
  const argument = mutable(x);
  unless(isPositiveAndFinite(x), () => {
    argument.set(finite(x));
    when(argument.le(0), () => {
      when(
        argument.lt(0),
        () => raise('logOfNegative'),
        () => raise('logOfZero'),
      );
      give(-Number.MAX_VALUE);
    });
  });
  return argument;
}

export const isNormalAndPositive = (x: F64): I32 => x.ge(2 ** -1022).and(x.le(Number.MAX_VALUE));

export const logarithm = withEffects(
  'mathematical',
  withFastPath(
    routine({ x: f64 }, f64, ({ x }) => give(logarithmOf(positive(x), false))),
    ({ x }) => ({ holds: isNormalAndPositive(x), value: logarithmOf(x, true) }),
  ),
);

function logarithmOf(x: F64, isNormal: boolean): F64 {
  const { whole, r } = reduceLogarithm(x, isNormal);
  const linear = fastTwoSum(whole.high, r.high);
  const higher = r.high.mul(r.high).mul(polynomial(r.high, logSeries(2, 7)));
  return linear.high.add(whole.low.add(r.low).add(linear.low).add(higher));
}

export const commonLogarithm = withEffects(
  'mathematical',
  routine({ x: f64 }, f64, ({ x }) => {
    const [high, low] = precise.toPair(precise.over(precise.ONE, precise.log(10n * precise.ONE)));
    const natural = preciseLogarithm(positive(x));
    const product = multiply(natural, f64(high));
    give(product.high.add(product.low.add(natural.high.mul(low))));
  }),
);
