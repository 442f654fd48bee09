/**
 * String values. One is an i64 that holds the address and the count of 16-bit characters which something else owns: see
 * `STRING`. Slicing copies nothing, and 0 is the empty string.
 */
import { STRING } from '../../../abi/layouts.js';
import { encodeText } from '../../../abi/text.js';
import {
  copyBytes,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  load,
  none,
  routine,
  store,
  table,
  when,
} from '../../builder/index.js';

/** Makes a string value. */
export const textOf = (address: I32 | number, count: I32 | number): I64 =>
  i32(count).toI64Unsigned().shl(32).or(i32(address).toI64Unsigned());
export const start = (text: I64): I32 => text.low();
export const length = (text: I64): I32 => text.high();
export const addressAt = (text: I64, at: I32 | number): I32 => start(text).add(i32(at).shl(1));
export const charAt = (text: I64, at: I32 | number): I32 => load.u16(addressAt(text, at));
export const slice = (text: I64, from: I32 | number, to: I32): I64 => textOf(addressAt(text, from), to.sub(from));
export const rest = (text: I64, from: I32 | number): I64 => slice(text, from, length(text));

/** The value of a string variable that holds `block`. */
export const contents = (block: I32): I64 => textOf(block.add(STRING.size), load.i32(block));

const literals = new Map<string, () => I32>();

/** A constant string, encoded as UTF-8. Equal literals share one table. */
export function literal(text: string): I64 {
  const characters = encodeText(text);
  const address = literals.get(text) ?? table(characters);
  literals.set(text, address);
  return textOf(address(), characters.length);
}

/** `memory.copy` leaves wasm for a call into the engine, which only pays on long strings. */
const SHORT_COPY_BYTES = 128;

/** Copies forwards, so `target` may overlap the text if it is not after it. */
export const copyText = routine({ target: i32, text: i64 }, none, ({ target, text }) => {
  const bytes = length(text).shl(1);
  when(bytes.gt(SHORT_COPY_BYTES), () => {
    copyBytes(target, start(text), bytes);
    give();
  });
  const whole = bytes.and(-8);
  forRange(0, whole, (at) => store.i64(target.add(at), load.i64(start(text).add(at))), 8);
  forRange(whole, bytes, (at) => store.u16(target.add(at), load.u16(start(text).add(at))), 2);
});

export const sameText = routine({ left: i64, right: i64 }, i32, ({ left, right }) => {
  when(length(left).ne(length(right)), () => give(0));
  forRange(0, length(left), (at) => when(charAt(left, at).ne(charAt(right, at)), () => give(0)));
  give(1);
});

export const startsWith = (text: I64, prefix: I64): I32 =>
  sameText({ left: slice(text, 0, length(prefix).min(length(text))), right: prefix });

export const isText = (text: I64, expected: string): I32 => sameText({ left: text, right: literal(expected) });
