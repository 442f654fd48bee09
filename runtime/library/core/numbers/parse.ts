/** Converts decimal text to the nearest double. */
import {
  code,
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
  unless,
  when,
} from '../../builder/index.js';
import { normalizedAt } from '../text/lookalikes.js';
import { length } from '../text/text.js';
import { decimal, decompose, digitAt, EXACT_POWERS, expand, MAX_DIGITS, scaleByTen } from './decimal.js';

/** The digits being converted, in the form of `decimal`. The last one stands for any that did not fit. */
const written = statics({ count: 'i32', point: 'i32' });
const writtenDigits = staticBytes(MAX_DIGITS);
const writtenAt = (index: I32): I32 => select(index.lt(written.count), load.u8(index, writtenDigits), 0);

export const lastParsed = statics({ hadInnerBlank: 'i32' });

const Part = { start: 0, whole: 1, fraction: 2, afterE: 3, exponentSign: 4, exponent: 5 } as const;
/** Beyond this an exponent's size makes no difference, even with a million zeros to offset it. */
const EXPONENT_CEILING = 1e8;

/**
 * Returns the double nearest to a numeric constant: infinite if it is too large, and NaN if it is malformed. With
 * `innerBlanks`, blanks inside the number are allowed.
 */
export const parseNumber = routine({ text: i64, innerBlanks: i32 }, f64, ({ text, innerBlanks }) => {
  const [part, at, sawDigit, sawBlank, negative, exponent, negativeExponent] = Array.from({ length: 7 }, () =>
    mutable(i32(0)),
  );
  written.count = written.point = lastParsed.hadInnerBlank = i32(0);

  const takeDigit = (digit: I32): void => {
    sawDigit.set(1);
    part.set(part.max(Part.whole));
    const significant = written.count.or(digit).ne(0);
    written.point = written.point.add(significant).sub(part.eq(Part.fraction));
    when(significant.and(written.count.lt(MAX_DIGITS).or(digit.ne(0))), () => {
      const index = written.count.min(MAX_DIGITS - 1);
      store.u8(index, digit, writtenDigits);
      written.count = index.add(1);
    });
  };
  const takeSymbol = (character: I32): void => {
    const isSign = character.is('+-');
    const next = mutable(i32(-1));
    when(isSign.and(part.eq(Part.start)), () => {
      negative.set(character.is('-'));
      next.set(Part.whole);
    });
    when(isSign.and(part.eq(Part.afterE)), () => {
      negativeExponent.set(character.is('-'));
      next.set(Part.exponentSign);
    });
    when(character.is('.').and(part.le(Part.whole)), () => next.set(Part.fraction));
    when(character.is('eE').and(part.le(Part.fraction)).and(sawDigit), () => next.set(Part.afterE));
    when(next.lt(0), () => give(NaN));
    part.set(next);
  };
  const take = (character: I32): void => {
    when(sawBlank, () => {
      unless(innerBlanks, () => give(NaN));
      lastParsed.hadInnerBlank = i32(1);
    });
    const digit = character.sub(code('0'));
    const takeExponentDigit = (): void => {
      exponent.set(exponent.mul(10).add(digit).min(EXPONENT_CEILING));
      part.set(Part.exponent);
    };
    when(
      digit.below(10),
      () => when(part.le(Part.fraction), () => takeDigit(digit), takeExponentDigit),
      () => takeSymbol(character),
    );
  };

  loopWhile(
    () => at.lt(length(text)),
    () => {
      const { character, next } = normalizedAt(text, at);
      at.set(next);
      when(
        character.is(' '),
        () => sawBlank.set(part.ne(Part.start)),
        () => take(character),
      );
    },
  );
  when(sawDigit.not().or(part.between(Part.afterE, Part.exponentSign)), () => give(NaN));
  written.point = written.point.add(select(negativeExponent, exponent.neg(), exponent));
  const size = convertWritten({});
  give(select(negative, size.neg(), size));
});

const INFINITY_BITS = 0x7ff * 2 ** 52;

const convertWritten = routine({}, f64, () => {
  when(written.count.not().or(written.point.lt(-330)), () => give(0));
  when(written.point.gt(310), () => give(Infinity));
  const taken = written.count.min(18);
  const leading = mutable(i64(0));
  forRange(0, taken, (index) => leading.set(leading.mul(10).add(writtenAt(index).toI64())));
  const power = mutable(written.point.sub(taken));
  const isExact = written.count.le(15).and(power.abs().le(EXACT_POWERS));
  const estimate = mutable(leading.toF64());
  loopWhile(
    () => power,
    () => {
      const step = power.max(-EXACT_POWERS).min(EXACT_POWERS);
      estimate.set(scaleByTen(estimate, step));
      increment(power, step.neg());
    },
  );
  when(isExact, () => give(estimate));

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
