/**
 * GW-BASIC's string variables. Each is a `STRING_CELL`, whose value need not be in its own block, since `FIELD` makes
 * it a view of a file's record.
 */
import { MAX_GW_STRING, STRING_CELL } from '../../abi/microsoft/layouts.js';
import {
  code,
  copyBytes,
  fillBytes,
  forRange,
  give,
  type I32,
  i32,
  type I64,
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
  withEffects,
} from '../builder/index.js';
import { free } from '../core/blocks.js';
import { allocate, releaseTemporaries, temporary } from '../core/heap.js';
import { control } from '../core/state.js';
import { concatenate, position, roomIn, withJoined } from '../core/text/strings.js';
import { addressAt, charAt, copyText, length, start, textOf } from '../core/text/text.js';
import { demand } from './errors.js';

export const cellAt = (address: I32): View<typeof STRING_CELL.fields> => view(STRING_CELL, address);

/**
 * `A$ = text`, where the text may be part of `A$`. Returns the address of the variable's characters, where there is
 * room for at least one.
 */
export const gwAssign = withEffects(
  'changesText',
  routine({ cell: i32, text: i64 }, i32, ({ cell, text }) => {
    give(assignWithRoom(cell, text, length(text)));
  }),
);

/** `A$ = A$ + text`. Returns the address of the characters, where there is room for one more than `A$` had. */
export const gwAppend = withEffects(
  'changesText',
  routine({ cell: i32, text: i64 }, i32, ({ cell, text }) => {
    const variable = cellAt(cell);
    const [before, count] = [variable.text, length(variable.text).add(length(text))];
    demand(count.le(MAX_GW_STRING), 'stringTooLong');
    const isInPlace = start(before)
      .eq(variable.block)
      .and(count.shl(1).lt(roomIn(variable.block)));
    when(isInPlace, () => {
      copyText({ target: addressAt(before, length(before)), text });
      variable.text = textOf(variable.block, count);
      give(variable.block);
    });
    const watermark = control.temporaries;
    const block = assignWithRoom(cell, concatenate({ left: before, right: text }), count.add(count.shr(1)).add(1));
    releaseTemporaries({ watermark });
    give(block);
  }),
);

/** `A$ = left + middle + right`, which is one way to replace a character. */
export const gwSplice = withEffects(
  'changesText',
  routine({ cell: i32, left: i64, middle: i64, right: i64 }, i32, ({ cell, ...parts }) => {
    withJoined(parts, (text) => gwAssign({ cell, text }));
    give(cellAt(cell).block);
  }),
);

function assignWithRoom(cell: I32, text: I64, characters: I32): I32 {
  const variable = cellAt(cell);
  const [old, bytes] = [variable.block, characters.max(1).shl(1)];
  const block = mutable(old);
  when(bytes.gt(roomIn(old)), () => block.set(allocate({ bytes })));
  copyText({ target: block, text });
  variable.block = block;
  variable.room = roomIn(block).shr(1).min(MAX_GW_STRING);
  variable.text = textOf(block, length(text));
  when(block.ne(old), () => free({ block: old }));
  return block;
}

/** Empties the string cells in `bytes` of memory. */
export const gwFreeStrings = routine({ cells: i32, bytes: i32 }, none, ({ cells, bytes }) => {
  forRange(0, bytes, (offset) => free({ block: cellAt(cells.add(offset)).block }), STRING_CELL.size);
  fillBytes(cells, 0, bytes);
});

/** STRING$ and SPACE$. */
export const gwRepeat = withEffects(
  'textual',
  routine({ count: i32, character: i32 }, i64, ({ count, character }) => {
    const target = temporary({ bytes: count.shl(1) });
    forRange(0, count, (at) => store.u16(target.add(at.shl(1)), character));
    give(textOf(target, count));
  }),
);

/** INSTR. */
export const gwFind = withEffects(
  'textual',
  routine({ text: i64, part: i64, from: i32 }, i32, ({ text, part, from }) => {
    when(from.gt(length(text)), () => give(0));
    unless(length(part), () => give(from));
    give(position({ text, part, from }));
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
    copyBytes(addressAt(target, first), start(text), count.shl(1));
    forRange(0, length(target), (at) =>
      unless(at.sub(first).below(count), () => store.u16(addressAt(target, at), code(' '))),
    );
  }),
);
