import { STRING_CELL } from '../../abi/gw.js';
import { capacityOf, free } from '../blocks.js';
import {
  code,
  copyBytes,
  fillBytes,
  forRange,
  give,
  type I32,
  i32,
  i64,
  mutable,
  none,
  routine,
  select,
  store,
  unless,
  type View,
  view,
  when,
} from '../builder/index.js';
import { allocate, temporary } from '../heap.js';
import { position } from '../text/strings.js';
import { addressAt, charAt, copyText, length, start, textOf } from '../text/text.js';
import { demand } from './errors.js';

export const cellAt = (address: I32): View<typeof STRING_CELL.fields> => view(STRING_CELL, address);

/** The text may be part of the variable's own. */
export const gwAssign = routine({ cell: i32, text: i64 }, none, ({ cell, text }) => {
  const variable = cellAt(cell);
  const [old, bytes] = [variable.block, length(text).shl(1)];
  const [block, room] = [mutable(old), mutable(i32(0))];
  when(old, () => room.set(capacityOf(old)));
  when(bytes.gt(room), () => block.set(allocate({ bytes })));
  copyText({ target: block, text });
  variable.block = block;
  variable.text = textOf(block, length(text));
  when(block.ne(old), () => free({ block: old }));
});

/** Empties the string cells in `bytes` of memory. */
export const gwFreeStrings = routine({ cells: i32, bytes: i32 }, none, ({ cells, bytes }) => {
  forRange(0, bytes, (offset) => free({ block: cellAt(cells.add(offset)).block }), STRING_CELL.size);
  fillBytes(cells, 0, bytes);
});

/** STRING$ and SPACE$. */
export const gwRepeat = routine({ count: i32, character: i32 }, i64, ({ count, character }) => {
  const target = temporary({ bytes: count.shl(1) });
  forRange(0, count, (at) => store.u16(target.add(at.shl(1)), character));
  give(textOf(target, count));
});

/** INSTR. */
export const gwFind = routine({ text: i64, part: i64, from: i32 }, i32, ({ text, part, from }) => {
  when(from.gt(length(text)), () => give(0));
  unless(length(part), () => give(from));
  give(position({ text, part, from }));
});

/** `MID$(target, from, count) = text`. It goes from the left, as the original does, which shows if the two overlap. */
export const gwOverwrite = routine(
  { target: i64, from: i32, count: i32, text: i64 },
  none,
  ({ target, from, count, text }) => {
    demand(from.le(length(target)).or(count.not()));
    const last = count.min(length(text)).min(length(target).sub(from).add(1));
    forRange(0, last, (at) => store.u16(addressAt(target, from.add(at).sub(1)), charAt(text, at)));
  },
);

/** LSET and RSET. */
export const gwJustify = routine({ target: i64, text: i64, toRight: i32 }, none, ({ target, text, toRight }) => {
  const count = length(text).min(length(target));
  const first = select(toRight, length(target).sub(count), 0);
  copyBytes(addressAt(target, first), start(text), count.shl(1));
  forRange(0, length(target), (at) =>
    unless(at.sub(first).below(count), () => store.u16(addressAt(target, at), code(' '))),
  );
});
