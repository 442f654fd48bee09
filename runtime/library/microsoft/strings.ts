/** The string functions and statements that only Microsoft's dialects have. */
import { STRING_SLACK } from '../../abi/layouts.js';
import {
  code,
  copyBytes,
  eightOf,
  forRange,
  give,
  i32,
  i64,
  none,
  routine,
  select,
  store,
  unless,
  when,
  wide,
  withEffects,
} from '../builder/index.js';
import { temporary } from '../core/heap.js';
import { givePosition } from '../core/text/strings.js';
import { addressAt, charAt, copyText, length, start, textOf } from '../core/text/text.js';
import { demand } from './errors.js';

/** STRING$ and SPACE$. */
export const gwRepeat = withEffects(
  'textual',
  routine({ count: i32, character: i32 }, i64, ({ count, character }) => {
    const target = temporary({ bytes: count.add(STRING_SLACK).shl(1) });
    const eight = eightOf(character);
    forRange(0, count.shl(1), (at) => store.pair(target.add(at), eight), 16);
    give(textOf(target, count));
  }),
);

/** INSTR. */
export const gwFind = withEffects(
  'textual',
  routine({ text: i64, part: i64, from: i32 }, i32, ({ text, part, from }) => {
    when(from.gt(length(text)), () => give(0));
    unless(length(part), () => give(from));
    givePosition(text, part, from);
  }),
);

/**
 * `MID$(target, from, count) = text`. Characters are copied from the left, as in the original, which shows if the two
 * strings overlap.
 */
export const gwOverwrite = withEffects(
  'changesText',
  routine({ target: i64, from: i32, count: i32, text: i64 }, none, ({ target, from, count, text }) => {
    demand(from.le(length(target)).or(count.not()));
    const last = count.min(length(text)).min(length(target).sub(from).add(1));
    forRange(0, last, (at) => store.u16(addressAt(target, from.add(at).sub(1)), charAt(text, at)));
  }),
);

/** LSET and RSET. */
export const gwJustify = withEffects(
  'changesText',
  routine({ target: i64, text: i64, toRight: i32 }, none, ({ target, text, toRight }) => {
    const count = length(text).min(length(target));
    const first = select(toRight, length(target).sub(count), 0);
    const [to, bytes] = [addressAt(target, first), count.shl(1)];
    when(
      to.sub(start(text)).below(bytes),
      () => copyBytes(to, start(text), bytes),
      () => copyText({ target: to, text: textOf(start(text), count) }),
    );
    const [blanks, blankBytes] = [select(toRight, start(target), to.add(bytes)), length(target).sub(count).shl(1)];
    forRange(0, blankBytes.and(-8), (at) => store.i64(blanks.add(at), wide(0x20_0020_0020_0020n)), 8);
    forRange(blankBytes.and(-8), blankBytes, (at) => store.u16(blanks.add(at), code(' ')), 2);
  }),
);
