/**
 * String variables, and the operations on strings that allocate or search. A variable holds a heap block (see
 * `STRING`), and a routine that changes one returns the block that the variable is to hold from then on.
 */
import { STRING } from '../../../abi/layouts.js';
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
  matchesAmongEight,
  mutable,
  none,
  routine,
  select,
  store,
  unless,
  when,
  withEffects,
} from '../../builder/index.js';
import { capacityOf, free } from '../blocks.js';
import { fail } from '../faults.js';
import { allocate, makeTemporary, releaseTemporaries, temporary } from '../heap.js';
import { control } from '../state.js';
import { addressAt, charAt, contents, copyText, length, textOf } from './text.js';

const bytesFor = (count: I32): I32 => count.shl(1).add(STRING.size);
/** The bytes that a block can hold, which for a null block is 0. */
export const roomIn = (block: I32): I32 => {
  const room = mutable(i32(0));
  when(block, () => room.set(capacityOf(block)));
  return room;
};

function newBlock(bytes: I32): I32 {
  const block = allocate({ bytes });
  store.i32(block, capacityOf(block).sub(STRING.size).shr(1).min(control.maxString), STRING.offsets.room);
  return block;
}

function checkLength(count: I32): void {
  when(count.gt(control.maxString), () => fail('stringTooLong'));
}

/** `a$ = text`. The characters are copied, since a variable owns them. */
export const assignString = withEffects(
  'changesText',
  routine({ block: i32, text: i64 }, i32, ({ block, text }) => {
    checkLength(length(text));
    give(copyString({ block, text }));
  }),
);

/** Like `assignString`, for the library's own strings, to which the dialect's limit does not apply. */
export const copyString = routine({ block: i32, text: i64 }, i32, ({ block, text }) => {
  const needed = bytesFor(length(text));
  const room = roomIn(block);
  const target = mutable(block);
  // A block far larger than its string is given back, or an array could hoard memory.
  when(needed.gt(room).or(room.shr(3).gt(needed.add(512))), () => target.set(newBlock(needed)));
  copyText({ target: target.add(STRING.size), text });
  store.i32(target, length(text));
  when(target.ne(block), () => free({ block }));
  give(target);
});

/**
 * `a$ = a$ & text`, in place where there is room. Even if `text` is empty, the block then has room for one more
 * character than it had.
 */
export const appendString = withEffects(
  'changesText',
  routine({ block: i32, text: i64 }, i32, ({ block, text }) => {
    checkLength(load.i32(block).add(length(text)));
    give(extendString({ block, text }));
  }),
);

/** `a$ = left & middle & right`, which is how a character is replaced. */
export const spliceString = withEffects(
  'changesText',
  routine({ block: i32, left: i64, middle: i64, right: i64 }, i32, ({ block, ...parts }) => {
    const result = mutable(block);
    withJoined(parts, (text) => result.set(assignString({ block, text })));
    give(result);
  }),
);

/** Joins three strings into a temporary that lasts only during `use`. */
export function withJoined({ left, middle, right }: Record<string, I64>, use: (text: I64) => void): void {
  const watermark = control.temporaries;
  use(concatenate({ left: concatenate({ left, right: middle }), right }));
  releaseTemporaries({ watermark });
}

/** Like `appendString`, without the dialect's limit. */
export const extendString = routine({ block: i32, text: i64 }, i32, ({ block, text }) => {
  const before = load.i32(block);
  const after = before.add(length(text));
  const target = mutable(block);
  when(bytesFor(after.max(before.add(1))).gt(roomIn(block)), () => {
    target.set(newBlock(bytesFor(after.add(after.shr(1)).add(1))));
    copyText({ target: target.add(STRING.size), text: contents(block) });
  });
  copyText({ target: target.add(bytesFor(before)), text });
  store.i32(target, after);
  when(target.ne(block), () => free({ block }));
  give(target);
});

export const concatenate = withEffects(
  'textual',
  routine({ left: i64, right: i64 }, i64, ({ left, right }) => {
    const count = length(left).add(length(right));
    checkLength(count);
    const target = temporary({ bytes: count.shl(1) });
    copyText({ target, text: left });
    copyText({ target: target.add(length(left).shl(1)), text: right });
    give(textOf(target, count));
  }),
);

/** A temporary copy, which later changes to the original do not reach. */
export const snapshot = withEffects(
  'textual',
  routine({ text: i64 }, i64, ({ text }) => {
    const target = temporary({ bytes: length(text).shl(1) });
    copyText({ target, text });
    give(textOf(target, length(text)));
  }),
);

/** Turns a function's result variable into a temporary. */
export const surrenderString = routine({ block: i32 }, i64, ({ block }) => {
  makeTemporary({ block });
  give(contents(block));
});

/** Empties `count` string variables or elements. */
export const freeStrings = routine({ cells: i32, count: i32 }, none, ({ cells, count }) => {
  forRange(0, count, (index) => {
    const cell = cells.add(index.shl(3));
    when(load.i32(cell), () => {
      free({ block: load.i32(cell) });
      store.i32(cell, 0);
    });
  });
});

/**
 * Returns a negative number, zero or a positive one. With `padded`, the shorter string counts as filled out with
 * blanks.
 */
export const compareStrings = withEffects(
  'textual',
  routine({ left: i64, right: i64, padded: i32 }, i32, ({ left, right, padded }) => {
    const common = length(left).min(length(right));
    forRange(0, common, (at) => {
      const difference = charAt(left, at).sub(charAt(right, at));
      when(difference, () => give(difference));
    });
    const excess = length(left).sub(length(right));
    unless(padded.and(excess.ne(0)), () => give(excess));
    const longer = select(excess.gt(0), left, right);
    forRange(common, length(longer), (at) => {
      const difference = charAt(longer, at).sub(code(' '));
      when(difference, () => give(select(excess.gt(0), difference, difference.neg())));
    });
    give(0);
  }),
);

/** Returns the position of `part` in `text`, counted from 1, at or after `from`. Returns 0 if there is none. */
export const position = withEffects(
  'textual',
  routine({ text: i64, part: i64, from: i32 }, i32, ({ text, part, from }) => {
    when(from.lt(1).or(length(part).not()), () => give(0));
    const [first, end] = [charAt(part, 0), length(text).sub(length(part)).add(1)];
    const at = mutable(from.sub(1));
    loopWhile(
      () => at.lt(end),
      () => {
        // Look for the first character eight at a time. Reading past the end is safe, as memory goes on past every
        // string.
        const skipped = matchesAmongEight(addressAt(text, at), first).or(256).trailingZeros();
        increment(at, skipped);
        when(skipped.lt(8).and(at.lt(end)), () => {
          const matched = mutable(i32(1));
          loopWhile(
            () => matched.lt(length(part)).and(charAt(text, at.add(matched)).eq(charAt(part, matched))),
            () => increment(matched),
          );
          increment(at);
          when(matched.eq(length(part)), () => give(at));
        });
      },
    );
    give(0);
  }),
);
