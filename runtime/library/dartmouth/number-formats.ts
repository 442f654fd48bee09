/**
 * Numbers as each dialect of the family prints them, and as `val` and `tst` read them. A formatter returns the scratch
 * text.
 */
import { Placeholder } from '../../abi/faults.js';
import {
  code,
  type F64,
  f64,
  give,
  type I32,
  i32,
  i64,
  routine,
  select,
  unless,
  when,
  withEffects,
} from '../builder/index.js';
import { fail, finite } from '../core/faults.js';
import { subject } from '../core/messages.js';
import { decimal, roundToDigits, setInteger } from '../core/numbers/decimal.js';
import { putFixedPoint, putMantissa } from '../core/numbers/formats.js';
import { parseNumber } from '../core/numbers/parse.js';
import { control, unitAt } from '../core/state.js';
import { skipBlanks } from '../core/text/lookalikes.js';
import { smallInteger } from '../core/text/digits.js';
import { beginScratch, put, putInteger, scratchText } from '../core/text/scratch.js';
import { length, literal } from '../core/text/text.js';

const signOf = (negative: I32, positive: string): I32 => select(negative, i32(code('-')), code(positive));

function putExponent(width: number): void {
  put(signOf(decimal.point.lt(1), '+'));
  putInteger({ value: decimal.point.sub(1).abs(), width });
}

/** Starts the scratch text with a minus or a blank, and yields the size of the value. An overflow is reported first. */
function beginSigned(value: F64): F64 {
  const number = finite(value);
  beginScratch();
  put(signOf(number.lt(0), ' '));
  return number.abs();
}

export function significantDigits(frame: I32): I32 {
  const { digits } = unitAt(frame);
  return select(control.extended.and(digits.ne(0)), digits, 6);
}

/** Multics: ` 12 `, `-0.5 `, ` 1.27 E-21 `. */
export const formatMultics = withEffects(
  'textual',
  routine({ value: f64, frame: i32 }, i64, ({ value, frame }) => {
    const size = beginSigned(value);
    const digits = significantDigits(frame);
    const putScientific = (): void => {
      putMantissa(decimal.count);
      put(' E');
      putExponent(1);
    };
    const putRounded = (): void => {
      roundToDigits({ size, count: digits });
      const isWhole = decimal.count.le(decimal.point);
      const wholeFits = select(control.extended, decimal.point.eq(digits), decimal.point.le(8));
      const fractionFits = decimal.point.gt(0).or(decimal.count.sub(decimal.point).le(digits));
      when(
        select(isWhole, wholeFits, fractionFits),
        () => {
          putFixedPoint({ leadingZero: 1 });
          when(isWhole.and(control.extended), () => put('.'));
        },
        putScientific,
      );
    };
    const putWhole = (): void => {
      setInteger({ whole: size.toI64(), power: 0 });
      putFixedPoint({ leadingZero: 1 });
    };
    when(size.eq(size.floor()).and(size.lt(select(control.extended, f64(2 ** 63), 2 ** 27))), putWhole, putRounded);
    put(' ');
    give(scratchText());
  }),
);

/** Minimal BASIC: ` 12 `, `-.5 `, ` 1.E+30 `. */
export const formatMinimal = withEffects(
  'textual',
  routine({ value: f64 }, i64, ({ value }) => {
    const digits = 8;
    roundToDigits({ size: beginSigned(value), count: digits });
    when(
      decimal.point.max(decimal.count.sub(decimal.point)).le(digits),
      () => putFixedPoint({ leadingZero: 0 }),
      () => {
        putMantissa(decimal.count);
        put('E');
        putExponent(1);
      },
    );
    put(' ');
    give(scratchText());
  }),
);

/** BEYSIK: ` 12`, `-0.5`, ` 3.00000E+06`. */
export const formatBeysik = withEffects(
  'textual',
  routine({ value: f64 }, i64, ({ value }) => {
    const digits = 6;
    roundToDigits({ size: beginSigned(value), count: digits });
    when(
      decimal.point.between(0, digits),
      () => putFixedPoint({ leadingZero: 1 }),
      () => {
        putMantissa(digits);
        put('E');
        putExponent(2);
      },
    );
    give(scratchText());
  }),
);

/** Reads blank text as 0, and text that is not a number as NaN. */
const convert = routine({ text: i64 }, f64, ({ text }) => {
  when(skipBlanks({ text, from: 0 }).eq(length(text)), () => give(0));
  give(parseNumber({ text, innerBlanks: 1 }));
});

export const isNumeric = withEffects(
  'textual',
  routine({ text: i64 }, i32, ({ text }) => {
    give(convert({ text }).isFinite());
  }),
);

export const numericValue = withEffects(
  'textual',
  routine({ text: i64 }, f64, ({ text }) => {
    const whole = smallInteger(text);
    when(whole.ge(0), () => give(whole.toF64()));
    const value = convert({ text });
    unless(value.eq(value), () => {
      subject.cause = literal(`"${Placeholder.detail}" is not a number`);
      fail('badValue', text);
    });
    give(finite(value));
  }),
);
