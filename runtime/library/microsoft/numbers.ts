/** Numbers as text: what PRINT and STR$ write, and what VAL and INPUT read. */
import { Rank } from '../../abi/microsoft/layouts.js';
import {
  code,
  f64,
  forRange,
  forRangeDown,
  give,
  type I32,
  i32,
  type I64,
  i64,
  increment,
  loop,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  statics,
  unless,
  when,
  withEffects,
} from '../builder/index.js';
import { finite } from '../core/faults.js';
import { decimal, digitAt, roundToDigits } from '../core/numbers/decimal.js';
import { DigitGatherer, valueOfDecimal } from '../core/numbers/parse.js';
import { smallInteger } from '../core/text/digits.js';
import { beginScratch, put, putDigit, putInteger, scratchText } from '../core/text/scratch.js';
import { snapshot } from '../core/text/strings.js';
import { charAt, length } from '../core/text/text.js';
import { demand } from './errors.js';

const [SINGLE_DIGITS, DOUBLE_DIGITS] = [7, 16];
/** Below the first, IEEE's singles lose bits. Below the second, the original's are zero. */
const [SMALLEST_FULL_SINGLE, SMALLEST] = [2 ** -126, 2 ** -128];

export const digitsOf = (rank: I32): I32 => select(rank.eq(Rank.double), i32(DOUBLE_DIGITS), SINGLE_DIGITS);
export const exponentLetter = (rank: I32): I32 => select(rank.eq(Rank.double), i32(code('D')), code('E'));

/**
 * Sets `decimal` to the digits that are shown for a finite `size`. A double gets fewer than 16 if those read back
 * exactly.
 */
export const findDigits = routine({ size: f64, rank: i32 }, none, ({ size, rank }) => {
  const isTiny = rank.ne(Rank.double).and(size.lt(SMALLEST_FULL_SINGLE));
  roundToDigits({ size: select(isTiny.and(size.lt(SMALLEST)), f64(0), size), count: digitsOf(rank).sub(isTiny) });
  when(decimal.count.lt(DOUBLE_DIGITS), give);
  roundToDigits({ size, count: DOUBLE_DIGITS - 1 });
  const isEnough = valueOfDecimal({}).eq(size);
  roundToDigits({ size, count: i32(DOUBLE_DIGITS).sub(isEnough) });
});

function putScientific(letter: I32): void {
  const exponent = decimal.point.sub(1);
  forRange(0, decimal.count, (index) => {
    when(index.eq(1), () => put('.'));
    putDigit(digitAt(index));
  });
  put(letter);
  put(select(exponent.lt(0), i32(code('-')), code('+')));
  putInteger({ value: exponent.abs(), width: 2 });
}

/** Puts the number in the scratch text, after its minus or a blank. */
export const putNumber = routine({ value: f64, rank: i32 }, none, ({ value, rank }) => {
  const whole = value.toI32();
  when(
    whole
      .toF64()
      .eq(value)
      .and(whole.between(1 - 10 ** SINGLE_DIGITS, 10 ** SINGLE_DIGITS - 1)),
    () => {
      beginScratch();
      put(select(whole.lt(0), i32(code('-')), code(' ')));
      putInteger({ value: whole.abs(), width: 1 });
      give();
    },
  );
  const number = finite(value);
  findDigits({ size: number.abs(), rank });
  const { count, point } = decimal;
  beginScratch();
  put(select(number.lt(0).and(count.ne(0)), i32(code('-')), code(' ')));
  unless(count, () => put('0'));
  const putFixedPoint = (): void =>
    forRange(point.min(0), point.max(count), (index) => {
      when(index.eq(point), () => put('.'));
      putDigit(digitAt(index));
    });
  const width = point.max(count).sub(point.min(0));
  when(width.le(digitsOf(rank)), putFixedPoint, () => putScientific(exponentLetter(rank)));
});

export const gwNumberText = withEffects(
  'textual',
  routine({ value: f64, rank: i32 }, i64, ({ value, rank }) => {
    putNumber({ value, rank });
    give(snapshot({ text: scratchText() }));
  }),
);

/** HEX$ and OCT$, whose digits stand for 4 or 3 `bits`. */
export const gwRadixText = withEffects(
  'textual',
  routine({ value: i32, bits: i32 }, i64, ({ value, bits }) => {
    const word = value.and(0xffff);
    const count = i32(31).sub(word.or(1).leadingZeros()).divUnsigned(bits).add(1);
    beginScratch();
    forRangeDown(0, count, (place) => {
      const digit = word.shr(place.mul(bits)).and(i32(1).shl(bits).sub(1));
      put(digit.add(select(digit.lt(10), i32(code('0')), code('A') - 10)));
    });
    give(snapshot({ text: scratchText() }));
  }),
);

/** What `scanNumber` also found: the `Rank` that the number has by its spelling, and whether it was the whole text. */
export const scanned = statics({ rank: 'i32', isWhole: 'i32' });

export const upperCase = (character: I32): I32 => character.sub(character.between(code('a'), code('z')).shl(5));

/** Emits the code that walks through a number's text. Blanks anywhere in it are passed over. */
class NumberCursor {
  /** The character that has been reached, or -1 at the end. */
  readonly character = mutable(i32(0));
  private readonly at = mutable(i32(0));

  constructor(private readonly text: I64) {
    this.advance();
  }

  advance(): void {
    const { text, at, character } = this;
    loop((leave) => {
      character.set(-1);
      when(at.ge(length(text)), leave);
      character.set(charAt(text, at));
      increment(at);
      when(character.gt(code(' ')), leave);
      unless(character.is(' \t\n'), leave);
    });
  }

  /** Passes over the character if it is one of `choices` in either case. Yields it in capitals, or else 0. */
  take(choices: string): I32 {
    const capital = upperCase(this.character);
    const isThere = capital.is(choices);
    when(isThere, () => this.advance());
    return select(isThere, capital, 0);
  }
}

/** Reads as much of the text as is a number, to a double's precision. The result is infinite if it is too large. */
export const scanNumber = routine({ text: i64 }, f64, ({ text }) => {
  const cursor = new NumberCursor(text);
  const { character } = cursor;
  when(character.is('&'), () => give(scanRadix({ text })));
  const [sawPoint, zerosAtEnd, hasNegativeExponent] = Array.from({ length: 3 }, () => mutable(i32(0)));
  const isNegative = cursor.take('+-').is('-');
  const number = new DigitGatherer();
  loop((leave) => {
    const digit = character.sub(code('0'));
    const takeDigit = (): void => {
      number.addDigit(digit, sawPoint);
      zerosAtEnd.set(select(digit.not().and(number.count.ne(0)), zerosAtEnd.add(sawPoint), 0));
    };
    when(digit.below(10), takeDigit, () => when(character.is('.'), () => sawPoint.set(1), leave));
    cursor.advance();
  });
  const suffix = cursor.take('ED!#%');
  when(suffix.is('ED'), () => {
    hasNegativeExponent.set(cursor.take('+-').is('-'));
    loopWhile(
      () => character.between(code('0'), code('9')),
      () => {
        number.addExponentDigit(character.sub(code('0')));
        cursor.advance();
      },
    );
  });
  const value = number.value(isNegative, hasNegativeExponent);
  const isLong = number.count.sub(zerosAtEnd).gt(SINGLE_DIGITS).and(suffix.is('!').not());
  const isInteger = sawPoint.or(suffix.is('E!')).not().and(value.abs().le(32767));
  scanned.rank = select(
    suffix.is('D#').or(isLong),
    i32(Rank.double),
    select(isInteger, i32(Rank.integer), Rank.single),
  );
  scanned.isWhole = character.lt(0);
  give(value);
});

/** For a text that begins with `&`. */
const scanRadix = routine({ text: i64 }, f64, ({ text }) => {
  const cursor = new NumberCursor(text);
  cursor.advance();
  const [radix, word] = [select(cursor.take('HO').is('H'), i32(16), 8), mutable(i32(0))];
  const digit = (): I32 => {
    const character = upperCase(cursor.character);
    const letter = select(character.between(code('A'), code('F')), character.sub(code('A') - 10), 16);
    return select(character.between(code('0'), code('9')), character.sub(code('0')), letter);
  };
  loopWhile(
    () => digit().lt(radix),
    () => {
      word.set(word.mul(radix).add(digit()).min(0x10000));
      cursor.advance();
    },
  );
  scanned.rank = i32(Rank.integer);
  scanned.isWhole = cursor.character.lt(0);
  give(select(word.gt(0xffff), f64(Infinity), word.shl(16).shr(16).toF64()));
});

/** VAL. */
export const gwValue = withEffects(
  'textual',
  routine({ text: i64 }, f64, ({ text }) => {
    const whole = smallInteger(text);
    when(whole.ge(0), () => {
      scanned.rank = select(whole.le(32767), i32(Rank.integer), Rank.single);
      give(whole.toF64());
    });
    const value = scanNumber({ text });
    demand(value.isFinite().or(scanned.rank.ne(Rank.integer)), 'overflow');
    give(finite(value));
  }),
);

/** The type of the number that `gwValue` has just read from `text`. Compiled code may have read one digit by itself. */
export const gwValueRank = withEffects(
  'textual',
  routine({ text: i64 }, i32, ({ text }) => {
    const isDigit = length(text)
      .eq(1)
      .and(charAt(text, 0).between(code('0'), code('9')));
    give(select(isDigit, i32(Rank.integer), scanned.rank));
  }),
);

/** Rounds a whole number as a single would, for a product of integers that has outgrown a single's 24 bits. */
export const gwNearestSingle = withEffects(
  'mathematical',
  routine({ whole: i32 }, i32, ({ whole }) => give(whole.toF64().toSingle().toI32())),
);
