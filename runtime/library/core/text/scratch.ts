/**
 * A static buffer in which one short text at a time is built, such as a number. The text lasts until the next is begun.
 */
import {
  code,
  forRange,
  forRangeDown,
  type I32,
  i32,
  type I64,
  increment,
  loopWhile,
  mutable,
  none,
  routine,
  staticBytes,
  statics,
  store,
} from '../../builder/index.js';
import { textOf } from './text.js';

/** Nothing checks that a text fits in these 64 characters. */
const characters = staticBytes(2 * 64);
const scratch = statics({ length: 'i32' });

export function beginScratch(): void {
  scratch.length = i32(0);
}

export function put(character: I32 | string): void {
  if (typeof character === 'string') return [...character].forEach((each) => put(i32(code(each))));
  store.u16(scratch.length.shl(1), character, characters);
  scratch.length = scratch.length.add(1);
}

export const putDigit = (digit: I32): void => put(digit.add(code('0')));

/** Puts a number that is not negative, with leading zeros up to `width` digits. */
export const putInteger = routine({ value: i32, width: i32 }, none, ({ value, width }) => {
  const [count, rest] = [mutable(i32(1)), mutable(value)];
  loopWhile(
    () => rest.ge(10),
    () => {
      rest.set(rest.divUnsigned(10));
      increment(count);
    },
  );
  const [from, to] = [scratch.length, scratch.length.add(count.max(width))];
  rest.set(value);
  forRangeDown(from, to, (at) => {
    store.u16(at.shl(1), rest.remUnsigned(10).add(code('0')), characters);
    rest.set(rest.divUnsigned(10));
  });
  scratch.length = to;
});

export const putZeros = (count: I32): void => forRange(0, count, () => put('0'));

export const scratchText = (): I64 => textOf(characters, scratch.length);
