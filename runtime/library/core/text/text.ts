/**
 * String values. One is an i64 that holds the address and the count of 16-bit characters which something else owns: see
 * `STRING`. Slicing copies nothing, and 0 is the empty string.
 */
import { STRING, STRING_CELL, STRING_SLACK } from '../../../abi/layouts.js';
import { encodeText } from '../../../abi/text.js';
import {
  commonAmongEight,
  copyBytes,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  increment,
  load,
  loop,
  mutable,
  none,
  routine,
  store,
  table,
  view,
  when,
  withEffects,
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

/** The text in a string's block, which may be null. */
export const contents = (block: I32): I64 => textOf(block.add(STRING.size), load.i32(block));

/** The value of the string variable at `cell`. */
export function valueAt(cell: I32): I64 {
  const { block, displacement } = view(STRING_CELL, cell);
  return textOf(block.add(STRING.size).add(displacement), load.i32(block));
}

const literals = new Map<string, () => I32>();

/** A constant string, encoded as UTF-8. Equal literals share one table. */
export function literal(text: string): I64 {
  const characters = encodeText(text);
  const address = literals.get(text) ?? table(characters);
  literals.set(text, address);
  return textOf(address(), characters.length);
}

/** `memory.copy` leaves wasm for a call into the engine, which only pays on long strings. */
const SHORT_COPY_BYTES = 512;

/** Copies forwards, so `target` may overlap the text if it is not after it. */
export const copyText = routine({ target: i32, text: i64 }, none, ({ target, text }) => {
  const [source, bytes] = [start(text), length(text).shl(1)];
  when(bytes.gt(SHORT_COPY_BYTES), () => {
    copyBytes(target, source, bytes);
    give();
  });
  when(bytes.ge(16), () => {
    const last = bytes.sub(16);
    const ending = load.pair(source.add(last));
    forRange(0, last, (at) => store.pair(target.add(at), load.pair(source.add(at))), 16);
    store.pair(target.add(last), ending);
    give();
  });
  forRange(0, bytes, (at) => store.u16(target.add(at), load.u16(source.add(at))), 2);
});

/** Emits a copy like `copyText`, which is quicker but overwrites up to `STRING_SLACK` more characters. */
export function copyIntoSlack(target: I32, text: I64): void {
  const [source, bytes, at] = [start(text), length(text).shl(1), mutable(i32(0))];
  loop((leave) => {
    const [from, to] = [source.add(at), target.add(at)];
    const offsets = Array.from({ length: STRING_SLACK / 8 }, (_, vector) => 16 * vector);
    offsets.map((offset) => load.pair(from, offset)).forEach((each, index) => store.pair(to, each, offsets[index]));
    increment(at, 2 * STRING_SLACK);
    when(at.ge(bytes), leave);
  });
}

/** Emits a search for the index of the first character in which two texts differ. It is at most `count`. */
export function firstDifference(left: I64, right: I64, count: I32): I32 {
  const at = mutable(i32(0));
  loop((leave) => {
    const common = commonAmongEight(addressAt(left, at), addressAt(right, at));
    when(common.lt(8), () => {
      increment(at, common);
      leave();
    });
    increment(at, 8);
    when(at.ge(count), leave);
  });
  return at.min(count);
}

export const sameText = withEffects(
  'textual',
  routine({ left: i64, right: i64 }, i32, ({ left, right }) => {
    when(length(left).ne(length(right)), () => give(0));
    give(firstDifference(left, right, length(left)).eq(length(left)));
  }),
);

export const startsWith = (text: I64, prefix: I64): I32 =>
  sameText({ left: slice(text, 0, length(prefix).min(length(text))), right: prefix });

export const isText = (text: I64, expected: string): I32 => sameText({ left: text, right: literal(expected) });
