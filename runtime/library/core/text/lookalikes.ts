/**
 * Data that is pasted from a document may have typographic quotes, minus signs and spaces. These routines read each as
 * the ASCII character that it looks like.
 */
import { encodeText, LOOKALIKES } from '../../../abi/text.js';
import {
  code,
  give,
  type I32,
  i32,
  type I64,
  i64,
  loopWhile,
  mutable,
  routine,
  select,
  unless,
  when,
} from '../../builder/index.js';
import { charAt, length } from './text.js';

/**
 * Returns the ASCII character that the one at `at` stands for, or else its first byte. Its length in bytes is above bit
 * 16.
 */
const readNormalized = routine({ text: i64, at: i32 }, i32, ({ text, at }) => {
  const packed = (character: I32 | number, bytes: number): I32 => i32(character).or(bytes << 16);
  const first = charAt(text, at);
  when(first.lt(128), () => give(packed(select(first.is('\t'), i32(code(' ')), first), 1)));
  const following = (offset: number): I32 => select(at.add(offset).lt(length(text)), charAt(text, at.add(offset)), 0);
  const three = first.or(following(1).shl(8)).or(following(2).shl(16));
  for (const [ascii, others] of Object.entries(LOOKALIKES)) {
    for (const bytes of [...others].map(encodeText)) {
      const wanted = bytes.reduce((sum, byte, index) => sum | (byte << (8 * index)), 0);
      when(three.and(2 ** (8 * bytes.length) - 1).eq(wanted), () => give(packed(code(ascii), bytes.length)));
    }
  }
  give(packed(first, 1));
});

/** Reads a character, seeing tabs and no-break spaces as blanks, and typographic signs as ASCII ones. */
export function normalizedAt(text: I64, at: I32): { character: I32; next: I32 } {
  const packed = mutable(charAt(text, at));
  when(
    packed.between(code(' '), 127),
    () => packed.set(packed.or(1 << 16)),
    () => packed.set(readNormalized({ text, at })),
  );
  return { character: packed.and(0xffff), next: at.add(packed.shr(16)) };
}

/** The position of the first character at or after `from` that is not a blank, or the text's length. */
export const skipBlanks = routine({ text: i64, from: i32 }, i32, ({ text, from }) => {
  const at = mutable(from);
  loopWhile(
    () => at.lt(length(text)),
    (leave) => {
      const { character, next } = normalizedAt(text, at);
      unless(character.is(' '), leave);
      at.set(next);
    },
  );
  give(at);
});
