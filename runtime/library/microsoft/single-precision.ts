/**
 * The elementary functions of singles, which are quicker than those of doubles because only 24 bits are wanted.
 * Arguments and results are passed as doubles.
 *
 * Apart from SIN and COS, each makes a quick estimate, and keeps it only if it is sure to round as the function of
 * doubles would. Otherwise it calls that function.
 */
import {
  type F64,
  f64,
  type FastResult,
  give,
  type I32,
  type I64,
  load,
  routine,
  select,
  unless,
  when,
  withEffects,
  withFastPath,
} from '../builder/index.js';
import { constant, nearestInteger, negatedBy, polynomial, signedLike } from '../core/math/arithmetic.js';
import {
  exponential,
  isNormalAndPositive,
  logarithm,
  logSeries,
  scaled,
  splitLogarithm,
  stepOf,
  STEPS,
} from '../core/math/exponential.js';
import { ifSquareOrCube, power } from '../core/math/power.js';
import * as precise from '../core/math/precise.js';
import { arctangent, cosine, sine, tangent, taylor } from '../core/math/trigonometric.js';

/** π/2 in two parts. The first is short enough to be multiplied exactly by any count of quarter turns below 2^20. */
const [HALF_PI_HIGH, HALF_PI_LOW] = precise.cutAt(precise.HALF_PI, 32);
const ORDINARY_ANGLE = 2 ** 20;

/**
 * Reduces an angle. No single is so near an axis that two parts of π/2 are too few. The quadrant is in the low bits of
 * `turns`.
 */
function reduce(x: F64): { angle: F64; square: F64; turns: I64 } {
  const turns = nearestInteger(x.mul(constant(2 / Math.PI)));
  const angle = x.sub(turns.real.mul(constant(HALF_PI_HIGH))).sub(turns.real.mul(constant(HALF_PI_LOW)));
  return { angle, square: angle.mul(angle), turns: turns.lowBits };
}

const oddSeries = (x: F64, square: F64, coefficients: number[]): F64 =>
  x.add(x.mul(square).mul(polynomial(square, coefficients)));

/** sin(x + quarterTurns · π/2), to about 36 bits. */
function shiftedSine(quarterTurns: number, exactly: typeof sine): typeof sine {
  const isOrdinary = (x: F64): I32 => x.abs().lt(constant(ORDINARY_ANGLE));
  const seriesOf = ({ angle, square }: ReturnType<typeof reduce>, which: number): F64 =>
    which === 0 ? oddSeries(angle, square, taylor(3, 5)) : polynomial(square, taylor(0, 7));
  const whole = routine({ x: f64 }, f64, ({ x }) => {
    unless(isOrdinary(x), () => give(exactly({ x })));
    const reduced = reduce(x);
    const quadrant = reduced.turns.add(quarterTurns);
    when(quadrant.low().and(1), () => give(negatedBy(quadrant, seriesOf(reduced, 1))));
    give(negatedBy(quadrant, seriesOf(reduced, 0)));
  });
  return withFastPath(whole, ({ x }) => {
    const reduced = reduce(x);
    const value = select(
      reduced.turns.and(1).eq(0),
      seriesOf(reduced, quarterTurns),
      seriesOf(reduced, 1 - quarterTurns),
    );
    return { holds: isOrdinary(x), value: negatedBy(reduced.turns.add(quarterTurns), value) };
  });
}

export const singleSine = withEffects('mathematical', shiftedSine(0, sine));
export const singleCosine = withEffects('mathematical', shiftedSine(1, cosine));

/** A double has this many more bits than a single. */
const SPARE_BITS = 29;

/**
 * Ziv's rounding test. Rounds an estimate that has `bits` correct bits to a single. The result holds unless the
 * estimate is so near the middle between two singles that the function of doubles might round the other way.
 */
function roundedIfCertain({ holds, value }: FastResult, bits: number): FastResult {
  const margin = 2 ** (53 - bits);
  const isClear = value
    .bits()
    .add(margin - 2 ** (SPARE_BITS - 1))
    .and(2 ** SPARE_BITS - 2 * margin)
    .ne(0);
  return { holds: holds.and(isClear), value: value.toSingle() };
}

/** Makes a routine that tries `estimate`, which is also its fast path, and falls back on `exactly`. */
function estimated(exactly: typeof sine, estimate: (x: F64) => FastResult): typeof sine {
  const fastPath = ({ x }: { x: F64 }): FastResult => roundedIfCertain(estimate(x), 42);
  const whole = routine({ x: f64 }, f64, ({ x }) => {
    const { holds, value } = fastPath({ x });
    when(holds, () => give(value));
    give(exactly({ x }));
  });
  return withFastPath(whole, fastPath);
}

/** For |x| below this, e^x is a normal single. */
const ORDINARY_EXPONENT = 87;

function roughExponential(x: F64): FastResult {
  const k = nearestInteger(x.mul(constant(STEPS / Math.LN2)));
  const r = x.sub(k.real.mul(constant(Math.LN2 / STEPS)));
  const series = polynomial(
    r,
    precise.series(5, (n) => 1 / precise.factorial(n)),
  );
  return {
    holds: x.abs().lt(constant(ORDINARY_EXPONENT)),
    value: scaled(load.f64(stepOf(k.whole)), k.lowBits).mul(series),
  };
}

/** Needs no double-double arithmetic, since a single times the table's short reciprocal is exact. */
function roughLogarithm(x: F64, terms: number): FastResult {
  const { k, z, entry } = splitLogarithm(x.bits());
  const r = z.mul(load.f64(entry)).sub(1);
  const whole = k.mul(constant(Math.LN2)).add(load.f64(entry, 8).add(load.f64(entry, 16)));
  return {
    holds: isNormalAndPositive(x),
    value: whole.add(r).add(r.mul(r).mul(polynomial(r, logSeries(2, terms - 1)))),
  };
}

export const singleExponential = withEffects('mathematical', estimated(exponential, roughExponential));
export const singleLogarithm = withEffects(
  'mathematical',
  estimated(logarithm, (x) => roughLogarithm(x, 6)),
);

/** The exponent magnifies the logarithm's error up to 87 times. */
function usualPower({ base, exponent }: { base: F64; exponent: F64 }): FastResult {
  const natural = roughLogarithm(base, 7);
  const { holds, value } = roughExponential(natural.value.mul(exponent));
  return roundedIfCertain({ holds: natural.holds.and(holds), value }, 41);
}

export const singlePower = withEffects(
  'mathematical',
  withFastPath(
    routine({ base: f64, exponent: f64 }, f64, (operands) => {
      ifSquareOrCube(operands.base, operands.exponent, (product) =>
        when(product.toSingle().isFinite(), () => give(product.toSingle())),
      );
      const { holds, value } = usualPower(operands);
      when(holds, () => give(value));
      give(power(operands));
    }),
    usualPower,
  ),
);

/** Rounds the `estimate` of a power that compiled code has made from a few products of doubles. */
export const singleMultipliedPower = withEffects(
  'mathematical',
  withFastPath(
    routine({ base: f64, exponent: f64, estimate: f64 }, f64, ({ base, exponent, estimate }) => {
      const { holds, value } = usualProduct({ estimate });
      when(holds, () => give(value));
      give(power({ base, exponent }));
    }),
    usualProduct,
  ),
);

function usualProduct({ estimate }: { estimate: F64 }): FastResult {
  const size = estimate.abs();
  return roundedIfCertain(
    { holds: size.gt(constant(2 ** -126)).and(size.lt(constant(2 ** 127))), value: estimate },
    46,
  );
}

/** Up to this angle, the remainder has all the bits that an estimate needs. */
const SMALL_ANGLE = 256;

export const singleTangent = withEffects(
  'mathematical',
  estimated(tangent, (x) => {
    const { angle, square, turns } = reduce(x);
    const [odd, even] = [oddSeries(angle, square, taylor(3, 6)), polynomial(square, taylor(0, 8))];
    const isEven = turns.and(1).eq(0);
    return {
      holds: x.abs().lt(constant(SMALL_ANGLE)),
      value: select(isEven, odd, even.neg()).div(select(isEven, even, odd)),
    };
  }),
);

/** Chebyshev economization: shortens a series in x to `count` terms, with little error for x from 0 to `end`. */
function economized(series: number[], end: number, count: number): number[] {
  const shifted = [[1], [-1, 2 / end]];
  for (let n = 2; n < series.length; n++) {
    const [last, before] = [shifted[n - 1], shifted[n - 2]];
    shifted.push(
      precise.series(n + 1, (at) => (4 / end) * (last[at - 1] ?? 0) - 2 * (last[at] ?? 0) - (before[at] ?? 0)),
    );
  }
  let kept = series;
  for (let n = series.length - 1; n >= count; n--) {
    const share = kept[n] / shifted[n][n];
    kept = kept.slice(0, n).map((coefficient, at) => coefficient - share * shifted[n][at]);
  }
  return kept;
}

const TAN_EIGHTH = Math.SQRT2 - 1;
const ARCTANGENT_SERIES = economized(
  precise.series(20, (n) => (-1) ** (n + 1) / (2 * n + 3)),
  TAN_EIGHTH * TAN_EIGHTH,
  9,
);

/** The series starts from the nearest of 0, π/4 and π/2. */
export const singleArctangent = withEffects(
  'mathematical',
  estimated(arctangent, (x) => {
    const size = x.abs();
    const [isLow, isHigh] = [size.le(constant(TAN_EIGHTH)), size.gt(constant(1 / TAN_EIGHTH))];
    const choose = (low: F64, middle: F64, high: F64): F64 => select(isLow, low, select(isHigh, high, middle));
    const t = choose(size, size.sub(1), f64(-1)).div(choose(f64(1), size.add(1), size));
    const angle = choose(f64(0), constant(Math.PI / 4), constant(Math.PI / 2)).add(
      oddSeries(t, t.mul(t), ARCTANGENT_SERIES),
    );
    return { holds: x.isFinite(), value: signedLike(x, angle) };
  }),
);
