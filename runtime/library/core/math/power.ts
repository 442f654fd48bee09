/** `x ^ y`. A small whole exponent is done by multiplying, and any other as e^(y · log x) with extra precision. */
import { INLINE_EXPONENTS, MAX_MULTIPLIED_POWER, repeatedProduct } from '../../../abi/powers.js';
import {
  type F64,
  f64,
  give,
  type I32,
  i32,
  loopWhile,
  mutable,
  routine,
  select,
  when,
  withEffects,
  withFastPath,
} from '../../builder/index.js';
import { finite, largest, raise } from '../faults.js';
import { control } from '../state.js';
import { constant, type DoubleDouble, nearestInteger, split } from './arithmetic.js';
import {
  exponentiate,
  isNormalAndPositive,
  isPositiveAndFinite,
  multiply,
  ORDINARY_EXPONENT,
  preciseLogarithm,
} from './exponential.js';

/** While a product's size lies between this and its reciprocal, its low part does not underflow. */
const SAFE_SIZE = 2 ** 900;

const anyPower = routine({ base: f64, exponent: f64 }, f64, ({ base, exponent }) => {
  ifSquareOrCube(base, exponent, (product) => when(product.isFinite(), () => give(product)));
  when(exponent.eq(0), () => when(isPositiveAndFinite(base.abs()), () => give(1)));
  const { real, whole } = nearestInteger(exponent);
  const isSmallInteger = real.eq(exponent).and(exponent.abs().le(constant(MAX_MULTIPLIED_POWER)));
  when(isSmallInteger.and(whole.ne(0)), () => {
    const result = multipliedPower(base, whole);
    when(result.abs().lt(constant(SAFE_SIZE)), () =>
      when(result.abs().gt(constant(1 / SAFE_SIZE)), () => give(result)),
    );
  });
  when(isPositiveAndFinite(base).and(isSmallInteger.not()), () => {
    const result = positivePower(base, exponent);
    when(result.isFinite(), () => give(result));
  });
  give(unusualPower({ base, exponent }));
});

/** The fast path covers an exponent that is neither a small integer nor a half. */
export const power = withEffects(
  'mathematical',
  withFastPath(anyPower, ({ base, exponent }) => {
    const natural = preciseLogarithm(base, true);
    const product = multiply(natural, exponent);
    const isSpecial = nearestInteger(exponent)
      .real.eq(exponent)
      .and(exponent.abs().le(MAX_MULTIPLIED_POWER))
      .or(exponent.eq(0.5));
    const isOrdinary = natural.high.mul(exponent).abs().lt(ORDINARY_EXPONENT);
    return {
      holds: isSpecial.not().and(isNormalAndPositive(base)).and(isOrdinary),
      value: exponentiate(product.high, product.low, true),
    };
  }),
);

/** Computes a square or a cube as compiled code does, and hands it to `use`. Does nothing for any other power. */
export function ifSquareOrCube(x: F64, exponent: F64, use: (product: F64) => void): void {
  for (const each of INLINE_EXPONENTS)
    when(exponent.eq(constant(each)), () => use(repeatedProduct(x, each, (left, right) => left.mul(right))));
}

/** Raises to a whole power by squaring and multiplying, in double-double arithmetic. */
function multipliedPower(x: F64, exponent: I32): F64 {
  const count = exponent.abs();
  const base = split(x);
  const [high, low, sum] = [mutable(base.high), mutable(base.low), mutable(x)];
  // The product is carried as 26 bits and a remainder, so that its leading term is always exact.
  const multiplyBy = (factor: DoubleDouble, whole: F64): void => {
    const [leading, rest] = [high.mul(factor.high), high.mul(factor.low).add(low.mul(whole))];
    sum.set(leading.add(rest));
    high.set(split(sum).high);
    low.set(leading.sub(high).add(rest));
  };
  const bit = mutable(i32(1).shl(i32(31).sub(count.leadingZeros())).shr(1));
  loopWhile(
    () => bit,
    () => {
      multiplyBy({ high, low }, sum);
      when(count.and(bit), () => multiplyBy(base, x));
      bit.set(bit.shr(1));
    },
  );
  when(exponent.lt(0), () => sum.set(reciprocal({ high, low }, sum)));
  return sum;
}

/** The reciprocal of a double-double, by one step of Newton's method. `whole` is the rounded sum of its parts. */
function reciprocal({ high, low }: DoubleDouble, whole: F64): F64 {
  const estimate = f64(1).div(whole);
  const short = split(estimate).high;
  return short.add(f64(1).sub(short.mul(high)).sub(short.mul(low)).mul(estimate));
}

/** x^y for finite x > 0. The error before the last rounding is so small that exact powers come out exact. */
function positivePower(x: F64, y: F64): F64 {
  const result = mutable(x);
  const throughLogarithm = (): void => {
    const natural = preciseLogarithm(x);
    const rough = natural.high.mul(y);
    const inRange = (): void => {
      const product = multiply(natural, y);
      result.set(exponentiate(product.high, product.low));
    };
    when(rough.abs().lt(constant(790)), inRange, () =>
      result.set(select(rough.lt(0).and(y.isFinite()), f64(0), Infinity)),
    );
  };
  when(y.eq(constant(0.5)), () => result.set(x.sqrt()), throughLogarithm);
  return result;
}

/** Handles zeros, negative bases, and whatever is too large or too small. */
const unusualPower = routine({ base: f64, exponent: f64 }, f64, ({ base, exponent }) => {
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
  const size = mutable(positivePower(x.abs(), y));
  ifSquareOrCube(x.abs(), y, size.set);
  when(size.isFinite(), () => give(select(negative, size.neg(), size)));
  raise('powerOverflow');
  give(largest(negative));
});
