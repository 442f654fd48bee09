/**
 * Converts between Unicode, which is used outside the program, and code page 437, which is used inside it.
 *
 * A string's characters have 16 bits, so data may also bring in a few extra characters that the code page lacks. Each
 * gets the next free high byte. Its low byte is a question mark, which is all that the screen's grid or a DOS file
 * keeps.
 */
import { CODE_PAGE_437 } from '../../abi/microsoft/code-page.js';
import { LOOKALIKES } from '../../abi/text.js';
import {
  code,
  forRange,
  give,
  type I32,
  i32,
  type I64,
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
} from '../builder/index.js';
import { temporary } from '../core/heap.js';
import { dosPoint, firstBitsOf, followersOf, isDigit } from '../core/io/encodings.js';
import { addressAt, charAt, length, slice, textOf } from '../core/text/text.js';
import { failWith } from './errors.js';

/** Compiled code takes a character to be below 2^15. */
const MAX_EXTRAS = 127;
const extraPoints = staticBytes(4 * (MAX_EXTRAS + 1));
const extras = statics({ count: 'i32' });

export const isExtraCharacter = (character: I32): I32 => character.gt(0xff);

/** The Unicode code point of a character. */
export const pointOf = (character: I32): I32 =>
  select(isExtraCharacter(character), load.i32(character.shr(8).shl(2), extraPoints), dosPoint(character.and(0xff)));

/** By code point up to 255, the code page's own character above ASCII, or 0. */
const latinCharacters = table(
  Uint8Array.from({ length: 256 }, (_, point) => Math.max(0, CODE_PAGE_437.indexOf(String.fromCharCode(point), 128))),
);

/** Returns the character for a code point, or a question mark if the code page lacks it. */
export const characterFor = routine({ point: i32 }, i32, ({ point }) => {
  when(point.lt(128), () => give(point));
  forRange(1, 256, (character) => when(dosPoint(character).eq(point), () => give(character)));
  give(code('?'));
});

/**
 * Returns the character for a code point of data, and adds an extra one if need be. The code page's pictures for the
 * control codes, such as ☺, become extra characters too, so that they control nothing.
 */
export const admitCharacter = routine({ point: i32 }, i32, ({ point }) => {
  when(point.lt(128), () => give(point));
  const latin = load.u8(latinCharacters().add(point.and(255)));
  when(
    point.lt(256),
    () => when(latin, () => give(latin)),
    () => forRange(128, 256, (character) => when(dosPoint(character).eq(point), () => give(character))),
  );
  const extraCharacter = (number: I32): I32 => number.shl(8).or(code('?'));
  forRange(1, extras.count.add(1), (number) =>
    when(pointOf(extraCharacter(number)).eq(point), () => give(extraCharacter(number))),
  );
  when(extras.count.eq(MAX_EXTRAS), () =>
    failWith('outOfStringSpace', `the data has more than ${MAX_EXTRAS} different characters that code page 437 lacks`),
  );
  extras.count = extras.count.add(1);
  store.i32(extras.count.shl(2), point, extraPoints);
  give(extraCharacter(extras.count));
});

/** For each accented letter of the code page: its base letter, its combining accent, and its own code. */
const ACCENTED = [...CODE_PAGE_437].flatMap((each, character) =>
  /^[a-z]\p{M}$/iu.test(each.normalize('NFD')) ? [...[...each.normalize('NFD')].map(code), character] : [],
);
const accented = table(Uint16Array.from(ACCENTED));

/**
 * Joins letters to the combining accents that macOS stores after them, and turns a typographic minus before a number
 * into `-`. The text is changed in place.
 */
export const simplifyExtras = routine({ text: i64 }, i64, ({ text }) => {
  unless(extras.count, () => give(text));
  const count = mutable(i32(0));
  forRange(0, length(text), (at) => {
    const character = mutable(charAt(text, at));
    when(isExtraCharacter(character), () => {
      const point = pointOf(character);
      const after = select(at.add(1).lt(length(text)), charAt(text, at.add(1)), 0);
      const isSign = isDigit(after)
        .or(after.is('.'))
        .and(count.not().or(isDigit(charAt(text, count.sub(1))).not()));
      when(point.is(LOOKALIKES['-']).and(isSign), () => character.set(code('-')));
      const join = (offset: I32, leave: () => void): void => {
        const entry = accented().add(offset);
        when(
          load
            .u16(entry, 2)
            .eq(point)
            .and(load.u16(entry).eq(charAt(text, count.sub(1)))),
          () => {
            character.set(load.u16(entry, 4));
            increment(count, -1);
            leave();
          },
        );
      };
      when(count, () => forRange(0, 2 * ACCENTED.length, join, 6));
    });
    store.u16(addressAt(text, count), character);
    increment(count);
  });
  give(slice(text, 0, count));
});

/** Decodes UTF-8 into a temporary. `convert` chooses the character for each code point above ASCII. */
function decode(text: I64, convert: (passed: { point: I32 }) => I32): I64 {
  const target = temporary({ bytes: length(text).shl(1) });
  const [at, count] = [mutable(i32(0)), mutable(i32(0))];
  loopWhile(
    () => at.lt(length(text)),
    () => {
      const first = charAt(text, at);
      const extra = followersOf(first);
      const point = mutable(firstBitsOf(first, extra));
      const end = at.add(extra).add(1).min(length(text));
      forRange(at.add(1), end, (next) => point.set(point.shl(6).or(charAt(text, next).and(0x3f))));
      when(extra, () => point.set(convert({ point })));
      store.u16(target.add(count.shl(1)), point);
      increment(count);
      at.set(end);
    },
  );
  return textOf(target, count);
}

export const fromUtf8 = routine({ text: i64 }, i64, ({ text }) => give(decode(text, characterFor)));

/** Decodes data or a reply from UTF-8. Unlike `fromUtf8`, this loses no character. */
export const admitText = routine({ text: i64 }, i64, ({ text }) => {
  give(simplifyExtras({ text: decode(text, admitCharacter) }));
});
