/** Converts decimal text to the nearest double. */
import {
  code,
  type F64,
  f64,
  forRange,
  give,
  type I32,
  i32,
  i64,
  increment,
  load,
  loopWhile,
  mutable,
  routine,
  select,
  staticBytes,
  statics,
  store,
  table,
  unless,
  when,
} from '../../builder/index.js';
import { normalizedAt, skipBlanks } from '../text/lookalikes.js';
import { charAt, length } from '../text/text.js';
import { decimal, decompose, digitAt, expand, MAX_DIGITS } from './decimal.js';
import { canScaleBy, scale, scaled, SCALING_ERROR } from './scaling.js';

/** The digits being converted, in the form of `decimal`. The last one stands for any that did not fit. */
const written = statics({ count: 'i32', point: 'i32' });
const writtenDigits = staticBytes(MAX_DIGITS);
const writtenAt = (index: I32): I32 => select(index.lt(written.count), load.u8(index, writtenDigits), 0);

export const lastParsed = statics({ hadInnerBlank: 'i32' });

/** Beyond this an exponent's size makes no difference, even with a million zeros to offset it. */
const EXPONENT_CEILING = 1e8;
/** So many digits fit in an i64. */
const LEADING_DIGITS = 18;

/** Emits the code that gathers a number's digits, for a routine that knows how the number is spelt. */
export class DigitGatherer {
  /** How many digits there have been since the first that is not zero. */
  readonly count = mutable(i32(0));
  private readonly point = mutable(i32(0));
  private readonly leading = mutable(i64(0));
  private readonly exponent = mutable(i32(0));

  addDigit(digit: I32, isInFraction: I32 | number): void {
    const { count, point, leading } = this;
    const isSignificant = count.or(digit).ne(0);
    increment(point, isSignificant.sub(isInFraction));
    const keep = (): void => {
      leading.set(leading.mul(10).add(digit.toI64()));
      store.u8(count, digit, writtenDigits);
      increment(count, isSignificant);
    };
    when(count.lt(LEADING_DIGITS), keep, () =>
      when(count.lt(MAX_DIGITS).or(digit), () => {
        count.set(count.add(1).min(MAX_DIGITS));
        store.u8(count.sub(1), digit, writtenDigits);
      }),
    );
  }

  addExponentDigit(digit: I32): void {
    this.exponent.set(this.exponent.mul(10).add(digit).min(EXPONENT_CEILING));
  }

  /** The nearest double, which is infinite if the number is too large. */
  value(isNegative: I32, hasNegativeExponent: I32): F64 {
    written.count = this.count;
    written.point = this.point.add(select(hasNegativeExponent, this.exponent.neg(), this.exponent));
    const size = convertWritten({ leading: this.leading });
    return select(isNegative, size.neg(), size);
  }
}

/** What a text has after its last character, and in place of a character that follows a forbidden blank. */
const [END, FORBIDDEN] = [-1, -2];

/** Reads on from a character that is not visible ASCII. The result's high word is the index after what was read. */
const readUnusual = routine({ text: i64, at: i32, innerBlanks: i32 }, i64, ({ text, at, innerBlanks }) => {
  const giveBoth = (character: I32 | number, next: I32): void =>
    give(next.toI64().shl(32).or(i32(character).toI64Unsigned()));
  const first = skipBlanks({ text, from: at });
  when(first.ge(length(text)), () => giveBoth(END, first));
  when(first.gt(at).and(at.gt(0)), () => {
    unless(innerBlanks, () => giveBoth(FORBIDDEN, first));
    lastParsed.hadInnerBlank = i32(1);
  });
  const { character, next } = normalizedAt(text, first);
  giveBoth(character, next);
});

/**
 * Returns the double nearest to a numeric constant: infinite if it is too large, and NaN if it is malformed. With
 * `innerBlanks`, blanks inside the number are allowed.
 */
export const parseNumber = routine({ text: i64, innerBlanks: i32 }, f64, ({ text, innerBlanks }) => {
  const [at, character, sawDigit, hasNegativeExponent] = Array.from({ length: 4 }, () => mutable(i32(0)));
  const number = new DigitGatherer();
  const advance = (): void => {
    const read = (): void => {
      character.set(charAt(text, at));
      increment(at);
      unless(character.between(33, 127), () => {
        const both = readUnusual({ text, at: at.sub(1), innerBlanks });
        character.set(both.low());
        at.set(both.high());
      });
    };
    when(at.lt(length(text)), read, () => character.set(END));
  };
  const takeSign = (): I32 => {
    const isMinus = character.is('-');
    when(character.is('+-'), advance);
    return isMinus;
  };
  const takeDigits = (add: (digit: I32) => void): void =>
    loopWhile(
      () => character.between(code('0'), code('9')),
      () => {
        add(character.sub(code('0')));
        sawDigit.set(1);
        advance();
      },
    );

  lastParsed.hadInnerBlank = i32(0);
  advance();
  const isNegative = takeSign();
  takeDigits((digit) => number.addDigit(digit, 0));
  when(character.is('.'), () => {
    advance();
    takeDigits((digit) => number.addDigit(digit, 1));
  });
  when(sawDigit.and(character.is('eE')), () => {
    sawDigit.set(0);
    advance();
    hasNegativeExponent.set(takeSign());
    takeDigits((digit) => number.addExponentDigit(digit));
  });
  unless(sawDigit.and(character.eq(END)), () => give(NaN));
  give(number.value(isNegative, hasNegativeExponent));
});

/** Returns the double nearest to `decimal`, which it may change. */
export const valueOfDecimal = routine({}, f64, () => {
  const leading = mutable(i64(0));
  forRange(0, decimal.count, (index) => {
    store.u8(index, digitAt(index), writtenDigits);
    when(index.lt(LEADING_DIGITS), () => leading.set(leading.mul(10).add(digitAt(index).toI64())));
  });
  Object.assign(written, { count: decimal.count, point: decimal.point });
  give(convertWritten({ leading }));
});

const EXACT_POWERS = 22;
const powers = table(Float64Array.from({ length: EXACT_POWERS + 1 }, (_, power) => Number(`1e${power}`)));

/** `value` × 10^power in one correctly rounded operation, for a `power` no larger in size than `EXACT_POWERS`. */
function scaleByTen(value: F64, power: I32): F64 {
  const factor = load.f64(powers().add(power.abs().shl(3)));
  return select(power.lt(0), value.div(factor), value.mul(factor));
}

/** A double keeps the top 53 bits of a word. */
const DROPPED_BITS = 11;
const HALF = 2 ** (DROPPED_BITS - 1);

/** Returns the double nearest to `whole` × 10^power, or NaN if that is a close call or is near the doubles' limits. */
const nearestDouble = routine({ whole: i64, power: i32 }, f64, ({ whole, power }) => {
  unless(canScaleBy(power), () => give(NaN));
  scale({ whole, power });
  const [{ high, low }, biasedExponent] = [scaled, scaled.exponent.add(63 + 1023)];
  const dropped = high.low().and(2 * HALF - 1);
  const mayBeTie = dropped
    .eq(HALF)
    .and(low.not())
    .or(dropped.eq(HALF - 1).and(low.add(SCALING_ERROR).below(low)));
  when(mayBeTie.or(biasedExponent.between(1, 2045).not()), () => give(NaN));
  // The mantissa's leading 1 adds one to the exponent, as does a carry out of the mantissa.
  const mantissa = high.shrUnsigned(DROPPED_BITS).add(dropped.ge(HALF).toI64());
  give(biasedExponent.sub(1).toI64().shl(52).add(mantissa).asF64());
});

const INFINITY_BITS = 0x7ff * 2 ** 52;

/** `leading` is the whole number that the first `LEADING_DIGITS` of the written digits make. */
const convertWritten = routine({ leading: i64 }, f64, ({ leading }) => {
  const { count, point } = written;
  when(count.not().or(point.lt(-330)), () => give(0));
  when(point.gt(310), () => give(Infinity));
  const power = mutable(point.sub(count.min(LEADING_DIGITS)));
  when(leading.le(2 ** 53).and(power.abs().le(EXACT_POWERS)), () => give(scaleByTen(leading.toF64(), power)));
  const least = nearestDouble({ whole: leading, power });
  const most = mutable(least);
  when(count.gt(LEADING_DIGITS), () => most.set(nearestDouble({ whole: leading.add(1), power })));
  when(least.eq(most), () => give(least));

  const estimate = mutable(leading.toF64());
  loopWhile(
    () => power,
    () => {
      const step = power.max(-EXACT_POWERS).min(EXACT_POWERS);
      estimate.set(scaleByTen(estimate, step));
      increment(power, step.neg());
    },
  );
  // The estimate is a few doubles out at most: walk to the one whose rounding interval holds the number.
  const bits = mutable(estimate.min(Number.MAX_VALUE).bits());
  loopWhile(
    () => bits.gt(0),
    (leave) => {
      when(roundsAbove({ bits: bits.sub(1) }), leave);
      bits.set(bits.sub(1));
    },
  );
  loopWhile(
    () => bits.lt(INFINITY_BITS),
    (leave) => {
      unless(roundsAbove({ bits }), leave);
      bits.set(bits.add(1));
    },
  );
  give(bits.asF64());
});

/** Whether the written number rounds to a double above the one with these bits. Ties go to even. */
const roundsAbove = routine({ bits: i64 }, i32, ({ bits }) => {
  const { mantissa, exponent } = decompose(bits);
  expand({ mantissa: mantissa.shl(1).add(1), exponent: exponent.sub(1) });
  when(written.point.ne(decimal.point), () => give(written.point.gt(decimal.point)));
  forRange(0, written.count.max(decimal.count), (index) => {
    const difference = writtenAt(index).sub(digitAt(index));
    when(difference, () => give(difference.gt(0)));
  });
  give(bits.low().and(1));
});
