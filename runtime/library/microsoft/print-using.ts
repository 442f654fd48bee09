/**
 * GW-BASIC's `PRINT USING`. A statement calls `gwBeginUsing`, then `gwUseText` or `gwUseNumber` for each value, and
 * then `gwEndUsing`.
 */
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
  loop,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  statics,
  store,
  table,
  unless,
  when,
} from '../builder/index.js';
import { finite } from '../core/faults.js';
import { decimal, digitAt, roundDigits } from '../core/numbers/decimal.js';
import { peekAt } from '../core/tables/cells.js';
import { charAt, length, slice, textOf } from '../core/text/text.js';
import { demand, failWith } from './errors.js';
import { exponentLetter, findDigits } from './numbers.js';
import { gwPrintText, gwPutText, printNumberText, putBlanks, putCharacter } from './print.js';

const MAX_FIELD_DIGITS = 24;

/** The format of the PRINT USING that is running, and how far it has come. */
const using = statics({ device: 'i32', format: 'i64', at: 'i32' });

const Kind = { none: 0, text: 1, number: 2 } as const;
const WHOLE_STRING = -1;

/** The field that was last found. Its signs are the characters that ask for them, or 0. */
const field = statics({
  end: 'i32',
  width: 'i32',
  /** Places before the point, and after it. */
  before: 'i32',
  after: 'i32',
  hasPoint: 'i32',
  hasCommas: 'i32',
  hasDollar: 'i32',
  hasStars: 'i32',
  hasExponent: 'i32',
  leadingSign: 'i32',
  trailingSign: 'i32',
});

/** A character of the format, or zero past its end. */
const formatAt = (at: I32): I32 => peekAt(using.format, at);

const isAt = (at: I32, text: string): I32 =>
  [...text].map((character, ahead) => formatAt(at.add(ahead)).is(character)).reduce((a, b) => a.and(b));

/** By character, whether it may start a field or is the `_` that escapes one. */
const specials = table(
  Uint8Array.from({ length: 128 }, (_, at) => Number('!&\\+*$#._'.includes(String.fromCharCode(at)))),
);
const isSpecial = (character: I32): I32 => load.u8(specials().add(character.min(127)));

/** The `Kind` of the field that starts at `from`. */
const scanField = routine({ from: i32 }, i32, ({ from }) => {
  const giveText = (end: I32, width: I32 | number): void => {
    Object.assign(field, { end, width });
    give(Kind.text);
  };
  when(isAt(from, '!'), () => giveText(from.add(1), 1));
  when(isAt(from, '&'), () => giveText(from.add(1), WHOLE_STRING));
  when(isAt(from, '\\'), () => {
    const at = mutable(from.add(1));
    loopWhile(
      () => isAt(at, ' '),
      () => increment(at),
    );
    when(isAt(at, '\\'), () => giveText(at.add(1), at.add(1).sub(from)));
  });
  give(scanNumberField({ from }));
});

const scanNumberField = routine({ from: i32 }, i32, ({ from }) => {
  const at = mutable(from);
  const take = (text: string, condition: I32 = i32(1)): I32 => {
    const isThere = mutable(isAt(at, text[0]).and(condition));
    when(isThere, () => {
      isThere.set(isAt(at, text));
      increment(at, isThere.mul(text.length));
    });
    return isThere;
  };
  const takeHashes = (): I32 => {
    const first = at.add(0);
    loopWhile(
      () => isAt(at, '#'),
      () => increment(at),
    );
    return at.sub(first);
  };
  field.leadingSign = take('+').mul(code('+'));
  const hasStars = take('**');
  const hasDollar = take('$', hasStars).or(take('$$', hasStars.not()));
  const before = mutable(select(hasStars, i32(2), hasDollar));
  Object.assign(field, { hasStars, hasDollar, hasCommas: 0, after: 0 });
  loop((leave) => {
    increment(before, takeHashes());
    unless(take(',', before.gt(0)), leave);
    field.hasCommas = i32(1);
    increment(before);
  });
  unless(before, () => unless(isAt(at, '.#'), () => give(Kind.none)));
  field.before = before;
  field.hasPoint = take('.');
  when(field.hasPoint, () => (field.after = takeHashes()));
  field.hasExponent = take('^^^^');
  const sign = formatAt(at);
  field.trailingSign = select(sign.is('+-').and(field.leadingSign.not()), sign, 0);
  field.end = at.add(field.trailingSign.ne(0));
  field.width = field.end.sub(from);
  give(Kind.number);
});

/** Prints the format up to its next field, and returns that field's `Kind`, or none at the end. */
const printToField = routine({}, i32, () => {
  loopWhile(
    () => using.at.lt(length(using.format)),
    (leave) => {
      const [{ format, at: from }, end] = [using, mutable(using.at)];
      loopWhile(
        () => end.lt(length(format)).and(isSpecial(charAt(format, end)).not()),
        () => increment(end),
      );
      gwPutText({ device: using.device, text: slice(format, from, end) });
      using.at = end;
      when(end.eq(length(format)), leave);
      const kind = scanField({ from: using.at });
      when(kind, () => give(kind));
      const at = using.at.add(isAt(using.at, '_').and(using.at.add(1).lt(length(using.format))));
      putCharacter({ device: using.device, character: formatAt(at) });
      using.at = at.add(1);
    },
  );
});

/** Prints up to the next field, which must be of the `wanted` kind. A format that has run out starts again. */
const takeField = routine({ wanted: i32 }, none, ({ wanted }) => {
  const [kind, wasAtStart] = [mutable(i32(0)), using.at.not()];
  kind.set(printToField({}));
  unless(kind, () => {
    when(wasAtStart, () => failWith('illegalCall'));
    using.at = i32(0);
    kind.set(printToField({}));
  });
  demand(kind.eq(wanted), 'typeMismatch');
  using.at = field.end;
});

export const gwBeginUsing = routine({ device: i32, format: i64 }, none, ({ device, format }) => {
  demand(length(format));
  Object.assign(using, { device, format, at: 0 });
});

export const gwEndUsing = routine({}, none, () => void printToField({}));

export const gwUseText = routine({ text: i64 }, none, ({ text }) => {
  takeField({ wanted: Kind.text });
  const width = select(field.width.eq(WHOLE_STRING), length(text), field.width);
  gwPrintText({ device: using.device, text: slice(text, 0, width.min(length(text))) });
  putBlanks({ device: using.device, count: width.sub(length(text)) });
});

/** A number is put together from its last character backwards. The longest is a double's 309 digits, with commas. */
const ROOM = 512;
const characters = staticBytes(2 * ROOM);
const built = statics({ length: 'i32' });

const prepend = routine({ character: i32 }, none, ({ character }) => {
  built.length = built.length.add(1);
  store.u16(i32(ROOM).sub(built.length).shl(1), character, characters);
});
const prependDigit = (digit: I32): void => prepend({ character: digit.add(code('0')) });

/** Rounds `decimal` for the field, and writes its exponent if it has one. Returns how many digits precede the point. */
const prependExponent = routine({ rank: i32 }, i32, ({ rank }) => {
  const keepsSignPlace = field.leadingSign.or(field.trailingSign).or(field.hasDollar).not();
  const before = field.before.sub(keepsSignPlace).max(0);
  // In `#^^^^` the sign has the only place, and no digit is shown.
  const count = before.add(field.after);
  when(count, () => roundDigits({ count }));
  const exponent = select(decimal.count, decimal.point.sub(before), 0);
  prependDigit(exponent.abs().remUnsigned(10));
  prependDigit(exponent.abs().divUnsigned(10).remUnsigned(10));
  when(exponent.abs().ge(100), () => prependDigit(exponent.abs().divUnsigned(100)));
  prepend({ character: select(exponent.lt(0), i32(code('-')), code('+')) });
  prepend({ character: exponentLetter(rank) });
  give(select(decimal.count, before, 0));
});

export const gwUseNumber = routine({ value: f64, rank: i32 }, none, ({ value, rank }) => {
  takeField({ wanted: Kind.number });
  demand(field.before.add(field.after).le(MAX_FIELD_DIGITS));
  const number = finite(value);
  const isNegative = number.lt(0);
  const signFor = (asked: I32): I32 => select(isNegative, i32(code('-')), select(asked.is('+'), asked, code(' ')));
  findDigits({ size: number.abs(), rank });
  built.length = i32(0);
  when(field.trailingSign, () => prepend({ character: signFor(field.trailingSign) }));

  const point = mutable(i32(0));
  const roundToPlaces = (): void => {
    const count = decimal.point.add(field.after);
    when(
      count.lt(0),
      () => (decimal.count = decimal.point = i32(0)),
      () => roundDigits({ count }),
    );
    point.set(decimal.point);
  };
  when(field.hasExponent, () => point.set(prependExponent({ rank })), roundToPlaces);
  forRangeDown(0, field.after, (place) => prependDigit(digitAt(point.add(place))));
  when(field.hasPoint, () => prepend({ character: code('.') }));
  forRange(0, point, (place) => {
    const startsGroup = place.gt(0).and(place.remUnsigned(3).not());
    when(startsGroup.and(field.hasCommas).and(field.hasExponent.not()), () => prepend({ character: code(',') }));
    prependDigit(digitAt(point.sub(place).sub(1)));
  });

  const hasSign = field.leadingSign.ne(0).or(isNegative.and(field.trailingSign.not()));
  const hasRoom = built.length.add(hasSign).add(field.hasDollar).lt(field.width);
  const wantsZero = select(field.hasPoint, hasRoom, field.hasExponent.not());
  when(point.le(0).and(wantsZero), () => prependDigit(i32(0)));
  when(field.hasDollar, () => prepend({ character: code('$') }));
  when(hasSign, () => prepend({ character: signFor(field.leadingSign) }));
  when(built.length.gt(field.width), () => prepend({ character: code('%') }));
  forRange(built.length, field.width, () => prepend({ character: select(field.hasStars, i32(code('*')), code(' ')) }));
  const text = textOf(i32(ROOM).sub(built.length).shl(1).add(characters), built.length);
  printNumberText(using.device, text);
});
