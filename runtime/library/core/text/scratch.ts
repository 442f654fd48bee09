/**
 * A static buffer in which one short text at a time is built, such as a number. The text lasts until the next is begun.
 */
import {
  code,
  forRange,
  type I32,
  i32,
  type I64,
  none,
  routine,
  staticBytes,
  statics,
  store,
  when,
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
  when(value.ge(10).or(width.gt(1)), () => putInteger({ value: value.divUnsigned(10), width: width.sub(1) }));
  putDigit(value.remUnsigned(10));
});

export const putZeros = (count: I32): void => forRange(0, count, () => put('0'));

export const scratchText = (): I64 => textOf(characters, scratch.length);
