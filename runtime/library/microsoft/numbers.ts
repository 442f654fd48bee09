/** Numbers as text: what PRINT and STR$ write, and what VAL and INPUT read. */
import { MAX_GW_STRING, Rank } from '../../abi/microsoft/layouts.js';
import {
  code,
  f64,
  forRange,
  forRangeDown,
  give,
  type I32,
  i32,
  i64,
  increment,
  load,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  statics,
  store,
  unless,
  when,
  withEffects,
} from '../builder/index.js';
import { finite } from '../core/faults.js';
import { decimal, digitAt, roundToDigits } from '../core/numbers/decimal.js';
import { parseNumber } from '../core/numbers/parse.js';
import { beginScratch, put, putDigit, putInteger, scratchText } from '../core/text/scratch.js';
import { snapshot } from '../core/text/strings.js';
import { charAt, length, textOf } from '../core/text/text.js';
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
  beginScratch();
  putScientific(i32(code('E')));
  const isEnough = parseNumber({ text: scratchText(), innerBlanks: 0 }).eq(size);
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
export const gwRadixText = routine({ value: i32, bits: i32 }, i64, ({ value, bits }) => {
  const word = value.and(0xffff);
  const count = i32(31).sub(word.or(1).leadingZeros()).divUnsigned(bits).add(1);
  beginScratch();
  forRangeDown(0, count, (place) => {
    const digit = word.shr(place.mul(bits)).and(i32(1).shl(bits).sub(1));
    put(digit.add(select(digit.lt(10), i32(code('0')), code('A') - 10)));
  });
  give(snapshot({ text: scratchText() }));
});

/** What `scanNumber` also found: the `Rank` that the number has by its spelling, and whether it was the whole text. */
export const scanned = statics({ rank: 'i32', isWhole: 'i32' });

export const upperCase = (character: I32): I32 => character.sub(character.between(code('a'), code('z')).shl(5));

/** The text without its blanks, in capitals, and ended by a zero. */
const packed = staticBytes(2 * (MAX_GW_STRING + 1));
const packedAt = (index: I32 | number): I32 => load.u16(i32(index).shl(1), packed);
/** The number, rewritten in the form that `parseNumber` reads. */
const canonical = staticBytes(2 * (MAX_GW_STRING + 8));

/** Reads as much of the text as is a number, to a double's precision. The result is infinite if it is too large. */
export const scanNumber = routine({ text: i64 }, f64, ({ text }) => {
  const count = mutable(i32(0));
  forRange(0, length(text), (index) => {
    store.u16(count.shl(1), upperCase(charAt(text, index)), packed);
    increment(count, charAt(text, index).is(' \t\n').not());
  });
  store.u16(count.shl(1), 0, packed);
  when(packedAt(0).is('&'), () => give(scanRadix({ count })));
  give(scanDecimal({ count }));
});

const scanRadix = routine({ count: i32 }, f64, ({ count }) => {
  const radix = select(packedAt(1).is('H'), i32(16), 8);
  const [at, word] = [mutable(packedAt(1).is('HO').add(1)), mutable(i32(0))];
  const digit = (): I32 => {
    const character = packedAt(at);
    const letter = select(character.between(code('A'), code('F')), character.sub(code('A') - 10), 16);
    return select(character.between(code('0'), code('9')), character.sub(code('0')), letter);
  };
  loopWhile(
    () => digit().lt(radix),
    () => {
      word.set(word.mul(radix).add(digit()).min(0x10000));
      increment(at);
    },
  );
  scanned.rank = i32(Rank.integer);
  scanned.isWhole = at.eq(count);
  give(select(word.gt(0xffff), f64(Infinity), word.shl(16).shr(16).toF64()));
});

const scanDecimal = routine({ count: i32 }, f64, ({ count }) => {
  const [at, kept, sawPoint, digits, trailingZeros] = Array.from({ length: 5 }, () => mutable(i32(0)));
  const keep = (character: I32 | number): void => {
    store.u16(kept.shl(1), character, canonical);
    increment(kept);
  };
  const keepSignAndZero = (): void => {
    when(packedAt(at).is('+-'), () => {
      keep(packedAt(at));
      increment(at);
    });
    keep(code('0'));
  };
  const isDigit = (): I32 => packedAt(at).between(code('0'), code('9'));
  keepSignAndZero();
  loopWhile(
    () => isDigit().or(packedAt(at).is('.')),
    () => {
      const character = packedAt(at);
      when(isDigit().or(sawPoint.not()), () => keep(character));
      when(isDigit().and(digits.ne(0).or(character.is('0').not())), () => {
        increment(digits);
        trailingZeros.set(select(sawPoint.and(character.is('0')), trailingZeros.add(1), 0));
      });
      sawPoint.set(sawPoint.or(character.is('.')));
      increment(at);
    },
  );
  const suffix = packedAt(at);
  increment(at, suffix.is('ED!#%'));
  when(suffix.is('ED'), () => {
    keep(code('E'));
    keepSignAndZero();
    loopWhile(isDigit, () => {
      keep(packedAt(at));
      increment(at);
    });
  });
  const value = parseNumber({ text: textOf(canonical, kept), innerBlanks: 0 });
  const isLong = digits.sub(trailingZeros).gt(SINGLE_DIGITS).and(suffix.is('!').not());
  const isInteger = sawPoint.or(suffix.is('E!')).not().and(value.abs().le(32767));
  scanned.rank = select(
    suffix.is('D#').or(isLong),
    i32(Rank.double),
    select(isInteger, i32(Rank.integer), Rank.single),
  );
  scanned.isWhole = at.eq(count);
  give(value);
});

/** VAL. `gwValueRank` then tells its type. */
export const gwValue = withEffects(
  'textual',
  routine({ text: i64 }, f64, ({ text }) => {
    const value = scanNumber({ text });
    demand(value.isFinite().or(scanned.rank.ne(Rank.integer)), 'overflow');
    give(finite(value));
  }),
);

export const gwValueRank = withEffects(
  'textual',
  routine({}, i32, () => give(scanned.rank)),
);

/** Rounds a whole number as a single would, for a product of integers that has outgrown a single's 24 bits. */
export const gwNearestSingle = withEffects(
  'mathematical',
  routine({ whole: i32 }, i32, ({ whole }) => give(whole.toF64().toSingle().toI32())),
);
