/**
 * Multics's `print using`. Each routine returns the index in the format at which the next field starts, and compiled
 * code passes that to the next as `place`. No state is kept here, so statements may nest.
 */
import {
  code,
  copyBytes,
  type F64,
  f64,
  forRange,
  forRangeDown,
  give,
  type I32,
  i32,
  type I64,
  i64,
  increment,
  matchesAmongEight,
  mutable,
  none,
  routine,
  select,
  store,
  unless,
  when,
} from '../builder/index.js';
import { fail, finite } from '../core/faults.js';
import { temporary } from '../core/heap.js';
import { rewriteNumberForCsv } from '../core/io/csv-output.js';
import { printNewline } from '../core/io/print.js';
import { decimal, digitAt, roundToDigits, roundToPlaces } from '../core/numbers/decimal.js';
import { beginScratch, put, putInteger, scratchText } from '../core/text/scratch.js';
import { addressAt, charAt, copyText, length, rest, slice, start, textOf } from '../core/text/text.js';
import { significantDigits } from './number-formats.js';
import { printWrapped } from './print.js';

const FIELD_STARTS = '+-$<>';
const EXPONENT_CARETS = 5;
const MAX_DECIMALS = 38;

/** Visits the text from `from` in groups of eight characters, with a bit for each that `marks` finds among them. */
function forEachEight(
  text: I64,
  from: I32 | number,
  marks: (address: I32) => I32,
  visit: (bits: I32, at: I32) => void,
): void {
  const inText = (at: I32): I32 => i32(1).shl(length(text).sub(at).min(8)).sub(1);
  forRange(from, length(text), (at) => visit(marks(addressAt(text, at)).and(inText(at)), at), 8);
}

/** Returns from the routine with the index of the first character from `from` that is one of `wanted`, if any. */
function giveFirst(text: I64, from: I32 | number, wanted: I32[]): void {
  const marks = (address: I32): I32 => wanted.map((each) => matchesAmongEight(address, each)).reduce((a, b) => a.or(b));
  forEachEight(text, from, marks, (bits, at) => when(bits, () => give(at.add(bits.trailingZeros()))));
}

const fieldStart = routine({ format: i64, from: i32 }, i32, ({ format, from }) => {
  giveFirst(
    format,
    from,
    [...FIELD_STARTS].map((each) => i32(code(each))),
  );
  give(length(format));
});

const countOf = routine({ text: i64, character: i32 }, i32, ({ text, character }) => {
  const count = mutable(i32(0));
  const marks = (address: I32): I32 => matchesAmongEight(address, character);
  forEachEight(text, 0, marks, (bits) => increment(count, bits.countOnes()));
  give(count);
});
const count = (text: I64, character: string): I32 => countOf({ text, character: code(character) });

/** Returns the index of the first such character, or else the text's length. */
const placeOf = routine({ text: i64, character: i32 }, i32, ({ text, character }) => {
  giveFirst(text, 0, [character]);
  give(length(text));
});

/** Prints the text before the first field, and returns that field's index. */
export const beginUsing = routine({ channel: i32, format: i64 }, i32, ({ channel, format }) => {
  unless(length(format), () => fail('emptyFormat'));
  const first = fieldStart({ format, from: 0 });
  const text = slice(format, 0, first);
  when(count(text, '#').or(count(text, '^')), () => fail('badField'));
  printWrapped({ channel, text });
  give(first);
});

/** Copies the next field into a temporary, to be filled in. A format that has run out starts again on a new line. */
function takeField(channel: I32, format: I64, place: I32): { field: I64; next: I32 } {
  const first = mutable(place);
  when(first.eq(length(format)), () => {
    printNewline({ channel });
    first.set(beginUsing({ channel, format }));
    when(first.eq(length(format)), () => fail('badField'));
  });
  const isDollar = charAt(format, first).is('$');
  when(isDollar.and(first.add(1).eq(length(format))), () => fail('badField'));
  const hasSign = isDollar.and(charAt(format, first.add(1)).is('+-'));
  const next = fieldStart({ format, from: first.add(1).add(hasSign) });
  // A dollar sign on its own implies a minus after it.
  const implied = isDollar.and(hasSign.not());
  const copy = temporary({ bytes: next.sub(first).add(2).shl(1) });
  copyText({ target: copy.add(implied.shl(1)), text: slice(format, first, next) });
  when(implied, () => store.i32(copy, code('$') | (code('-') << 16)));
  return { field: textOf(copy, next.sub(first).add(implied)), next };
}

function set(field: I64, at: I32 | number, character: I32 | string): void {
  store.u16(addressAt(field, at), typeof character === 'string' ? code(character) : character);
}

export const printStringUsing = routine(
  { channel: i32, format: i64, place: i32, text: i64 },
  i32,
  ({ channel, format, place, text }) => {
    const { field, next } = takeField(channel, format, place);
    when(charAt(field, 0).is('<>').not().or(count(field, '^')), () => fail('badField'));
    const spare = count(field, '#').add(1).sub(characterCount({ text }));
    const wanted = mutable(select(charAt(field, 0).is('>'), spare.neg(), 0));
    const at = mutable(i32(0));
    const skipCharacter = (): void => at.set(characterEnd({ text, from: at }));
    forRange(0, wanted, skipCharacter);
    forRange(0, length(field), (index) => {
      const piece = mutable(slice(field, index, index.add(1)));
      when(index.not().or(charAt(field, index).is('#')), () => {
        set(field, index, ' ');
        when(wanted.ge(0).and(at.lt(length(text))), () => {
          const from = i32(0).add(at);
          skipCharacter();
          piece.set(slice(text, from, at));
        });
        increment(wanted);
      });
      printWrapped({ channel, text: piece });
    });
    give(next);
  },
);

/** Returns the end of the UTF-8 sequence at `from`, since one position in a string field takes a whole sequence. */
const characterEnd = routine({ text: i64, from: i32 }, i32, ({ text, from }) => {
  forRange(from.add(1), length(text), (at) => when(charAt(text, at).and(0x1c0).ne(0x80), () => give(at)));
  give(length(text));
});

const characterCount = routine({ text: i64 }, i32, ({ text }) => {
  const total = mutable(length(text).gt(0));
  forRange(1, length(text), (at) => increment(total, charAt(text, at).and(0x1c0).ne(0x80)));
  give(total);
});

export const printNumberUsing = routine(
  { channel: i32, format: i64, place: i32, value: f64, frame: i32 },
  i32,
  ({ channel, format, place, value, frame }) => {
    const { field, next } = takeField(channel, format, place);
    const number = finite(value);
    const carets = count(field, '^');
    const caretsAt = placeOf({ text: field, character: code('^') });
    const caretsAreWhole = count(slice(field, caretsAt, caretsAt.add(carets)), '^')
      .eq(EXPONENT_CARETS)
      .and(carets.eq(EXPONENT_CARETS));
    when(charAt(field, 0).is('<>').or(count(field, '.').gt(1)).or(carets.ne(0).and(caretsAreWhole.not())), () =>
      fail('badField'),
    );
    const text = mutable(field);
    const trusted = significantDigits(frame).add(2);
    when(
      carets,
      () => text.set(fillScientific({ field, number, trusted, caretsAt })),
      () => fillFixed({ field, number, trusted }),
    );
    rewriteNumberForCsv({ channel, text });
    printWrapped({ channel, text });
    give(next);
  },
);

const fillWithStars = routine({ field: i64 }, none, ({ field }) => {
  forRange(0, length(field), (at) => when(charAt(field, at).is('$+-#^'), () => set(field, at, '*')));
});

const signPlace = (field: I64): I32 => charAt(field, 0).is('$');
const pointPlace = (field: I64): I32 => placeOf({ text: field, character: code('.') });
const decimalsIn = (field: I64): I32 => count(rest(field, pointPlace(field)), '#');
const signOf = (number: F64, positive: I32 | number): I32 => select(number.lt(0), i32(code('-')), positive);

/** Digits past those that the original machine could vouch for print as `?`. */
const digitOrQuery = (index: I32, shown: I32, trusted: I32): I32 =>
  select(shown.lt(trusted), digitAt(index).add(code('0')), code('?'));

const fillFixed = routine({ field: i64, number: f64, trusted: i32 }, none, ({ field, number, trusted }) => {
  const [sign, point, decimals] = [signPlace(field), pointPlace(field), decimalsIn(field)];
  const showsSign = charAt(field, sign).is('+').or(number.lt(0));
  const places = count(field, '#').add(showsSign.not());
  const wholePlaces = places.sub(decimals);
  roundToPlaces({ size: number.abs(), places: decimals.min(MAX_DECIMALS) });
  when(places.not().or(decimals.gt(MAX_DECIMALS)).or(decimal.point.gt(wholePlaces)), () => {
    fillWithStars({ field });
    give();
  });

  const wholeDigits = decimal.point.max(1).min(wholePlaces);
  const firstIndex = decimal.point.sub(wholeDigits);
  const index = mutable(decimal.point.add(decimals));
  const leftmost = mutable(point);
  unless(showsSign, () => set(field, sign, '#'));
  forRangeDown(0, length(field), (at) => {
    when(charAt(field, at).is('#').and(index.gt(firstIndex)), () => {
      increment(index, -1);
      set(field, at, digitOrQuery(index, index.sub(firstIndex), trusted.add(wholePlaces.gt(0))));
      leftmost.set(at.min(point));
    });
  });
  forRange(0, leftmost, (at) => set(field, at, ' '));
  when(showsSign, () => set(field, leftmost.sub(1), signOf(number, code('+'))));
  when(sign, () => set(field, leftmost.sub(1).sub(showsSign), '$'));
});

/** Fills a field that has an exponent, and returns it. The field grows by one if the exponent has three digits. */
const fillScientific = routine(
  { field: i64, number: f64, trusted: i32, caretsAt: i32 },
  i64,
  ({ field, number, trusted, caretsAt }) => {
    const places = count(field, '#');
    unless(places, () => {
      fillWithStars({ field });
      give(field);
    });
    roundToDigits({ size: number.abs(), count: places });
    const exponent = select(decimal.count, decimal.point.sub(places).add(decimalsIn(field)), 0);
    const sign = signPlace(field);
    set(field, sign, signOf(number, select(charAt(field, sign).is('+'), i32(code('+')), code(' '))));
    const index = mutable(i32(0));
    forRange(0, length(field), (at) => {
      when(charAt(field, at).is('#'), () => {
        set(field, at, digitOrQuery(index, index, trusted));
        increment(index);
      });
    });

    beginScratch();
    put(' E');
    put(signOf(exponent.toF64(), code('+')));
    putInteger({ value: exponent.abs().min(999), width: 1 });
    when(exponent.abs().lt(10), () => put(' '));
    const extra = length(scratchText()).sub(EXPONENT_CARETS);
    const tail = rest(field, caretsAt.add(EXPONENT_CARETS));
    copyBytes(addressAt(tail, extra), start(tail), length(tail).shl(1));
    copyText({ target: addressAt(field, caretsAt), text: scratchText() });
    give(textOf(start(field), length(field).add(extra)));
  },
);
