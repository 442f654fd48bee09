import {
  type F64,
  f64,
  give,
  type I32,
  i32,
  load,
  mutable,
  routine,
  select,
  table,
  unless,
  when,
} from '../builder/index.js';
import { finite, largest, raise } from '../faults.js';
import { control } from '../state.js';
import { exactSum, type Extended, nearestInteger, orderedSum, polynomial, split } from './arithmetic.js';
import * as precise from './precise.js';

const STEP_BITS = 6;
const STEPS = 2 ** STEP_BITS;
const powersOfTwo = table(
  Float64Array.from(
    precise.series(STEPS, (j) => precise.toPair(precise.exp((precise.LN2 * BigInt(j)) / BigInt(STEPS)))).flat(),
  ),
);
const [STEP_HIGH, STEP_LOW] = precise.cutAt(precise.LN2 / BigInt(STEPS), 41);
const twoToThe = (power: I32): F64 => power.add(1023).toI64().shl(52).asF64();

/** e^(x + tail) for |x| < 800, as 2^(k/64) · e^r with r so small that six terms of its series do. */
function exponentiate(x: F64, tail?: F64): F64 {
  const k = nearestInteger(x.mul(STEPS / Math.LN2));
  const correction = k.real.mul(STEP_LOW);
  const r = x.sub(k.real.mul(STEP_HIGH)).sub(tail ? correction.sub(tail) : correction);
  const excess = r.add(
    r.mul(r).mul(
      polynomial(
        r,
        precise.series(5, (n) => 1 / precise.factorial(n + 2)),
      ),
    ),
  );
  const entry = powersOfTwo().add(k.whole.and(STEPS - 1).shl(4));
  const base = load.f64(entry);
  const mantissa = base.add(base.mul(excess).add(load.f64(entry, 8)));
  // In two steps, since the whole power of two may lie outside the range of a double.
  const power = k.whole.shr(STEP_BITS);
  return mantissa.mul(twoToThe(power.shr(1))).mul(twoToThe(power.sub(power.shr(1))));
}

const clamp = (x: F64): F64 => x.max(-800).min(800);

export const exponential = routine({ x: f64 }, f64, ({ x }) => {
  const argument = mutable(x);
  unless(x.abs().lt(700), () => argument.set(clamp(finite(x))));
  const result = exponentiate(argument);
  when(result.isFinite(), () => give(result));
  raise('expOverflow');
  give(Number.MAX_VALUE);
});

/** Mantissas are brought into [0.75, 1.5) and then near 1, by a short reciprocal of the nearest 128th. */
const [FIRST_POINT, LAST_POINT] = [96, 192];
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
// Both cut at 2^-42, so that the high parts of k·ln 2 and of a table entry add exactly.
const [LN2_HIGH, LN2_LOW] = precise.cutAt(precise.LN2, 42);
const logSeries = (first: number, count: number): number[] =>
  precise.series(count, (n) => (-1) ** (first + n + 1) / (first + n));

/** log x = whole + log(1 + r), for finite x > 0. */
function reduceLogarithm(x: F64): { whole: Extended; r: Extended } {
  const [normal, bias] = [mutable(x), mutable(i32(0))];
  when(x.lt(2 ** -1022), () => {
    normal.set(x.mul(2 ** 64));
    bias.set(64);
  });
  const exponent = normal
    .bits()
    .sub(0x3fe8 * 2 ** 48)
    .shr(52);
  const z = normal.bits().sub(exponent.shl(52)).asF64();
  const entry = logarithms().add(nearestInteger(z.mul(128)).whole.sub(FIRST_POINT).mul(24));
  const reciprocal = load.f64(entry);
  const parts = split(z);
  const k = exponent.low().sub(bias).toF64();
  return {
    whole: { high: k.mul(LN2_HIGH).add(load.f64(entry, 8)), low: k.mul(LN2_LOW).add(load.f64(entry, 16)) },
    r: exactSum(parts.high.mul(reciprocal).sub(1), parts.low.mul(reciprocal)),
  };
}

/** log x to about 68 bits, which a power needs because its exponent magnifies the error. */
function preciseLogarithm(x: F64): Extended {
  const { whole, r } = reduceLogarithm(x);
  const linear = orderedSum(whole.high, r.high);
  const parts = split(r.high);
  const quadratic = orderedSum(linear.high, parts.high.mul(parts.high).mul(-0.5));
  const quadraticLow = parts.low.mul(parts.high.add(r.high)).mul(-0.5).sub(r.high.mul(r.low));
  const higher = r.high
    .mul(r.high)
    .mul(r.high)
    .mul(polynomial(r.high, logSeries(3, 8)));
  return orderedSum(
    quadratic.high,
    whole.low.add(r.low).add(linear.low).add(quadratic.low).add(quadraticLow).add(higher),
  );
}

function multiply(a: Extended, b: F64): Extended {
  const [left, right] = [split(a.high), split(b)];
  return orderedSum(left.high.mul(right.high), left.high.mul(right.low).add(left.low.add(a.low).mul(b)));
}

/** The argument of a logarithm; returns from the routine if it has none. */
function positive(x: F64): F64 {
  const argument = mutable(x);
  unless(x.gt(0).and(x.lt(Infinity)), () => {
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

export const logarithm = routine({ x: f64 }, f64, ({ x }) => {
  const { whole, r } = reduceLogarithm(positive(x));
  const linear = orderedSum(whole.high, r.high);
  const higher = r.high.mul(r.high).mul(polynomial(r.high, logSeries(2, 7)));
  give(linear.high.add(whole.low.add(r.low).add(linear.low).add(higher)));
});

export const commonLogarithm = routine({ x: f64 }, f64, ({ x }) => {
  const [high, low] = precise.toPair(precise.over(precise.ONE, precise.log(10n * precise.ONE)));
  const natural = preciseLogarithm(positive(x));
  const product = multiply(natural, f64(high));
  give(product.high.add(product.low.add(natural.high.mul(low))));
});

/** x^y for finite x > 0. The error before the last rounding is so small that exact powers come out exact. */
const positivePower = routine({ x: f64, y: f64 }, f64, ({ x, y }) => {
  when(y.eq(0.5), () => give(x.sqrt()));
  const natural = preciseLogarithm(x);
  const rough = natural.high.mul(y);
  unless(rough.abs().lt(790), () => give(select(rough.gt(0), f64(Infinity), 0)));
  const product = multiply(natural, y);
  give(exponentiate(product.high, product.low));
});

/** Compiled code uses x·x for a square that does not overflow, so this must give the same. */
export const power = routine({ base: f64, exponent: f64 }, f64, ({ base, exponent }) => {
  const [x, y] = [finite(base), finite(exponent)];
  when(x.eq(0), () => {
    when(y.gt(0), () => give(0));
    when(
      y.lt(0),
      () => raise('negativePowerOfZero'),
      () => raise('zeroPowerOfZero'),
    );
    give(select(y.lt(0), control.zeroToNegative, control.zeroToZero));
  });
  const negative = mutable(i32(0));
  when(x.lt(0), () => {
    const half = y.mul(0.5);
    when(
      y.eq(y.floor()),
      () => negative.set(half.ne(half.floor())),
      () => raise('powerOfNegative'),
    );
  });
  const size = mutable(x.mul(x));
  when(y.ne(2), () => size.set(positivePower({ x: x.abs(), y })));
  when(size.isFinite(), () => give(select(negative, size.neg(), size)));
  raise('powerOverflow');
  give(largest(negative));
});
