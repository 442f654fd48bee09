/** The trigonometric functions of doubles. `angles.ts` reduces the argument, and a series or a table does the rest. */
import { type Fault, faultCode } from '../../../abi/faults.js';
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
  withEffects,
  withFastPath,
} from '../../builder/index.js';
import { finite, largest, raise } from '../faults.js';
import { severityOf } from '../messages.js';
import { reduceAngle, reduceOrdinaryAngle } from './angles.js';
import {
  type DoubleDouble,
  fastTwoSum,
  nearestInteger,
  negatedBy,
  polynomial,
  signedLike,
  split,
} from './arithmetic.js';
import * as precise from './precise.js';

/** Past this, neighbouring doubles are a large part of a turn apart, and some dialects refuse the angle. */
const HUGE_ANGLE = Math.PI * 2 ** 50;

const checkAngle =
  (fault: Fault) =>
  (x: F64): F64 => {
    const angle = finite(x);
    when(angle.abs().ge(HUGE_ANGLE), () => raise(fault));
    return angle;
  };

/** The Taylor coefficients of x^first, x^(first + 2), …: the sine's if `first` is odd, and otherwise the cosine's. */
export const taylor = (first: number, count: number): number[] =>
  precise.series(count, (n) => (-1) ** Math.floor((first + 2 * n) / 2) / precise.factorial(first + 2 * n));

function sineOfRemainder({ high, low }: DoubleDouble): F64 {
  const square = high.mul(high);
  const cube = square.mul(high);
  const small = square.mul(cube.mul(polynomial(square, taylor(5, 7))).sub(low.mul(0.5))).add(low);
  return high.add(small.sub(cube.mul(1 / 6)));
}

function cosineOfRemainder({ high, low }: DoubleDouble): F64 {
  const square = high.mul(high);
  const leading = fastTwoSum(f64(1), square.mul(-0.5));
  return leading.high.add(
    leading.low.add(
      square
        .mul(square)
        .mul(polynomial(square, taylor(4, 7)))
        .sub(high.mul(low)),
    ),
  );
}

/** sin(x + quarterTurns · π/2). */
function shiftedSine(x: F64, quarterTurns: number): F64 {
  const angle = reduceAngle(x, checkAngle('hugeAngle'));
  const quadrant = angle.quadrant.add(quarterTurns);
  const value = mutable(x);
  when(
    quadrant.and(1),
    () => value.set(cosineOfRemainder(angle)),
    () => value.set(sineOfRemainder(angle)),
  );
  return value.bits().xor(quadrant.and(2).toI64().shl(62)).asF64();
}

/** The fast path has no branch, so it works out both series. The sine and the cosine of one angle then share them. */
const sineRoutine = (quarterTurns: number) =>
  withFastPath(
    routine({ x: f64 }, f64, ({ x }) => give(shiftedSine(x, quarterTurns))),
    ({ x }) => {
      const { remainder, turns, isSafe } = reduceOrdinaryAngle(x);
      const both = [sineOfRemainder(remainder), cosineOfRemainder(remainder)];
      const value = select(turns.and(1).eq(0), both[quarterTurns], both[1 - quarterTurns]);
      return { holds: isSafe, value: negatedBy(turns.add(quarterTurns), value) };
    },
  );

export const sine = withEffects('mathematical', sineRoutine(0));
export const cosine = withEffects('mathematical', sineRoutine(1));

/** Tangents and arctangents are tabled at each 64th, and come from their series alone below an eighth. */
const POINTS = 64;
const SERIES_LIMIT = 1 / 8;
const tabulate = (count: number, of: (x: bigint) => bigint): (() => I32) =>
  table(
    Float64Array.from(
      precise.series(count, (j) => precise.toPair(of((precise.ONE * BigInt(j)) / BigInt(POINTS)))).flat(),
    ),
  );
const tangents = tabulate(52, precise.tan);
const arctangents = tabulate(POINTS + 1, precise.atan);

function nearestPoint(values: () => I32, x: F64): { point: F64; value: DoubleDouble } {
  const index = nearestInteger(select(x.lt(SERIES_LIMIT), f64(0), x.mul(POINTS)));
  // A fast path runs on any `x`, so the mask keeps its read inside the library's memory.
  const entry = values().add(index.whole.and(2 * POINTS - 1).shl(4));
  return { point: index.real.mul(1 / POINTS), value: { high: load.f64(entry), low: load.f64(entry, 8) } };
}

/** The coefficients of x³, x⁵, … in tan x, from tan′ = 1 + tan². */
function tangentSeries(count: number): number[] {
  const terms = [1];
  for (let n = 1; n <= count; n++)
    terms.push(terms.reduce((sum, term, k) => sum + term * terms[n - 1 - k], 0) / (2 * n + 1));
  return terms.slice(1);
}

/** The tangent of the size of a remainder. `sign` is the remainder's. */
function tangentOfRemainder(angle: DoubleDouble, sign: F64): DoubleDouble {
  const { point, value } = nearestPoint(tangents, angle.high.abs());
  const d = angle.high.abs().sub(point);
  const square = d.mul(d);
  const tail = d
    .mul(square)
    .mul(polynomial(square, tangentSeries(8)))
    .add(angle.low.mul(sign).mul(square.add(1)));
  // tan(p + d) = T + t + tT(T + t) / (1 − Tt), where T = tan p and t = tan d.
  const t = d.add(tail);
  const cross = t.mul(value.high);
  const leading = fastTwoSum(value.high, d);
  return fastTwoSum(
    leading.high,
    leading.low
      .add(value.low)
      .add(tail)
      .add(cross.mul(value.high.add(t)).div(f64(1).sub(cross))),
  );
}

/** The reciprocal of a double-double, by one step of Newton's method from `estimate`, that of its high part. */
function reciprocalOf(tangent: DoubleDouble, estimate: F64): F64 {
  const [inverse, parts] = [split(estimate).high, split(tangent.high)];
  const residual = f64(1)
    .sub(inverse.mul(parts.high))
    .sub(inverse.mul(parts.low.add(tangent.low)));
  return inverse.add(residual.mul(estimate));
}

/** tan x, or with `quarterTurns` 1, −cot x. */
const shiftedTangent = routine({ x: f64, quarterTurns: i32 }, f64, ({ x, quarterTurns }) => {
  const angle = reduceAngle(x, checkAngle('hugeTangent'));
  const sign = f64(1).withSignOf(angle.high);
  const tangent = tangentOfRemainder(angle, sign);
  unless(angle.quadrant.add(quarterTurns).and(1), () => give(tangent.high.mul(sign)));
  const estimate = f64(1).div(tangent.high);
  unless(estimate.isFinite(), () => give(estimate.mul(sign).neg()));
  give(reciprocalOf(tangent, estimate).mul(sign).neg());
});

const anyTangent = routine({ x: f64 }, f64, ({ x }) => {
  const value = shiftedTangent({ x, quarterTurns: 0 });
  // No double is a pole, but this one is within its own rounding error of one. Some dialects say so.
  when(value.abs().gt(2 ** 53), () => {
    when(severityOf(i32(faultCode('tangentPole'))), () => {
      raise('tangentPole');
      give(largest(value.lt(0)));
    });
  });
  give(value);
});

/** The fast path needs no test for a pole, since an angle that is safe to reduce is far from any. */
export const tangent = withEffects(
  'mathematical',
  withFastPath(anyTangent, ({ x }) => {
    const { remainder, turns, isSafe } = reduceOrdinaryAngle(x);
    const sign = signedLike(remainder.high, f64(1));
    const size = tangentOfRemainder(remainder, sign);
    const value = select(turns.and(1).eq(0), size.high, reciprocalOf(size, f64(1).div(size.high)).neg());
    return { holds: isSafe, value: value.mul(sign) };
  }),
);

export const cotangent = withEffects(
  'mathematical',
  routine({ x: f64 }, f64, ({ x }) => {
    give(finite(shiftedTangent({ x: select(x.eq(0), f64(0), x), quarterTurns: 1 }).neg()));
  }),
);

/** atn t − t, for a small t. */
function arctangentExcess(t: F64): F64 {
  const coefficients = precise.series(9, (n) => (-1) ** (n + 1) / (2 * n + 3));
  return t
    .mul(t)
    .mul(t)
    .mul(polynomial(t.mul(t), coefficients));
}

/**
 * The tangent of the angle that is left after the tabled `point`'s, as a numerator and a denominator. For a size above
 * 1, the point is that of 1 / size.
 */
function leftOver(size: F64, point: F64): Record<'below' | 'above', [F64, F64]> {
  const parts = split(size);
  return {
    below: [size.sub(point), size.mul(point).add(1)],
    above: [f64(1).sub(point.mul(parts.high)).sub(point.mul(parts.low)), size.add(point)],
  };
}

function arctangentBelow(value: DoubleDouble, t: F64): F64 {
  const leading = fastTwoSum(value.high, t);
  return leading.high.add(leading.low.add(value.low).add(arctangentExcess(t)));
}

/** π/2 − atn(1/x). */
function arctangentAbove(value: DoubleDouble, t: F64): F64 {
  const [halfPi, halfPiLow] = precise.toPair(precise.HALF_PI);
  const leading = fastTwoSum(f64(halfPi), value.high.neg());
  return leading.high.add(leading.low.add(halfPiLow).sub(value.low).sub(arctangentExcess(t)).sub(t));
}

export const arctangent = withEffects(
  'mathematical',
  withFastPath(
    routine({ x: f64 }, f64, ({ x }) => {
      const argument = finite(x);
      const size = argument.abs();
      const finish = (side: 'below' | 'above', near: F64, angleOf: typeof arctangentBelow): void => {
        const { point, value } = nearestPoint(arctangents, near);
        const [top, bottom] = leftOver(size, point)[side];
        give(angleOf(value, top.div(bottom)).withSignOf(argument));
      };
      when(size.le(1), () => finish('below', size, arctangentBelow));
      finish('above', f64(1).div(size), arctangentAbove);
    }),
    ({ x }) => {
      const size = x.abs();
      const isSmall = size.le(1);
      const { point, value } = nearestPoint(arctangents, select(isSmall, size, f64(1).div(size)));
      const { below, above } = leftOver(size, point);
      const t = select(isSmall, below[0], above[0]).div(select(isSmall, below[1], above[1]));
      return {
        holds: x.isFinite(),
        value: signedLike(x, select(isSmall, arctangentBelow(value, t), arctangentAbove(value, t))),
      };
    },
  ),
);
