/**
 * String variables, and the operations on strings that copy, compare or search. A variable is a `STRING_CELL`, which
 * owns a heap block. The library's own strings are just such blocks, and a routine that changes one returns the block
 * that is to be held from then on.
 */
import { MAX_UNUSED_ROOM, STRING, STRING_CELL, STRING_SLACK } from '../../../abi/layouts.js';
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
  view,
  when,
  withEffects,
} from '../../builder/index.js';
import { capacityOf, free, putBack } from '../blocks.js';
import { fail } from '../faults.js';
import { allocate, makeTemporary, temporary } from '../heap.js';
import { control } from '../state.js';
import {
  addressAt,
  charAt,
  contents,
  copyIntoSlack,
  copyText,
  firstDifference,
  length,
  start,
  textOf,
} from './text.js';

const bytesFor = (count: I32): I32 => count.add(STRING_SLACK).shl(1).add(STRING.size);

/** The characters that a block can hold, whatever the dialect's limit. It is negative for a null block. */
function capacityIn(block: I32): I32 {
  const bytes = mutable(i32(0));
  when(block, () => bytes.set(capacityOf(block)));
  return bytes.sub(STRING.size).shr(1).sub(STRING_SLACK);
}

/** Whether a block is not far larger than a string of `count` characters needs. */
const isSnug = (room: I32, count: I32): I32 => room.shr(3).le(count.add(MAX_UNUSED_ROOM / 8));

/** Whether a variable may keep its block for a string of `count` characters. If so, that is within the limit. */
export function suits(block: I32, count: I32): I32 {
  const room = load.i32(block, STRING.offsets.room);
  return count.lt(room).and(isSnug(room, count));
}

/** Allocates a block for at least `count` characters. Its length is not set. */
export const newBlock = routine({ count: i32 }, i32, ({ count }) => {
  const block = allocate({ bytes: bytesFor(count) });
  store.i32(block, capacityIn(block).min(control.maxString).add(1), STRING.offsets.room);
  give(block);
});

/** The room to ask for when a string is growing, so that it is seldom moved. */
export const withMargin = (count: I32): I32 => count.add(count.shr(1));

export function checkLength(count: I32): void {
  when(count.gt(control.maxString), () => fail('stringTooLong'));
}

/** `a$ = text`, where the text may be part of `a$`. Returns the variable's block. */
export const setString = withEffects(
  'changesText',
  routine({ cell: i32, text: i64 }, i32, ({ cell, text }) => {
    const [old, count] = [load.i32(cell), length(text)];
    const block = mutable(old);
    unless(suits(old, count), () => {
      checkLength(count);
      block.set(newBlock({ count }));
      store.i32(cell, block);
    });
    copyIntoSlack(block.add(STRING.size), text);
    store.i32(block, count);
    when(block.ne(old).and(old.ne(0)), () => putBack(old));
    give(block);
  }),
);

/** Like `setString`, for a caller that holds the block itself, as a host does. */
export const assignString = routine({ block: i32, text: i64 }, i32, ({ block, text }) => {
  checkLength(length(text));
  give(copyString({ block, text }));
});

/** Like `assignString`, for the library's own strings, to which the dialect's limit does not apply. */
export const copyString = routine({ block: i32, text: i64 }, i32, ({ block, text }) => {
  const [count, capacity, target] = [length(text), capacityIn(block), mutable(block)];
  unless(count.le(capacity).and(isSnug(capacity, count)), () => target.set(newBlock({ count })));
  copyText({ target: target.add(STRING.size), text });
  store.i32(target, count);
  when(target.ne(block), () => free({ block }));
  give(target);
});

/** Appends to one of the library's own strings, in place where there is room. */
export const extendString = routine({ block: i32, text: i64 }, i32, ({ block, text }) => {
  const before = load.i32(block);
  const after = before.add(length(text));
  const target = mutable(block);
  when(after.gt(capacityIn(block)), () => {
    target.set(newBlock({ count: withMargin(after) }));
    copyText({ target: target.add(STRING.size), text: contents(block) });
  });
  copyText({ target: addressAt(contents(target), before), text });
  store.i32(target, after);
  when(target.ne(block), () => free({ block }));
  give(target);
});

/** Makes a variable a view of characters that it does not own, until compiled code next assigns to it. */
export const makeView = routine({ cell: i32, text: i64 }, none, ({ cell, text }) => {
  const variable = view(STRING_CELL, cell);
  unless(variable.block, () => (variable.block = newBlock({ count: 0 })));
  store.i32(variable.block, length(text));
  variable.displacement = start(text).sub(variable.block).sub(STRING.size);
});

/** A temporary copy, which later changes to the original do not reach. */
export const snapshot = withEffects(
  'textual',
  routine({ text: i64 }, i64, ({ text }) => {
    const target = temporary({ bytes: length(text).add(STRING_SLACK).shl(1) });
    copyIntoSlack(target, text);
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
    const cell = cells.add(index.mul(STRING_CELL.size));
    when(load.i32(cell), () => {
      putBack(load.i32(cell));
      store.i64(cell, 0);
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
    const first = firstDifference(left, right, common);
    when(first.lt(common), () => give(charAt(left, first).sub(charAt(right, first))));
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
  routine({ text: i64, part: i64, from: i32 }, i32, ({ text, part, from }) => givePosition(text, part, from)),
);

/** Emits the body of `position`. */
export function givePosition(text: I64, part: I64, from: I32): void {
  when(from.lt(1).or(length(part).not()), () => give(0));
  const last = length(part).sub(1);
  const end = length(text).sub(last);
  const [head, tail] = [charAt(part, 0), charAt(part, last)];
  // Eight places at a time are tested for the first and the last character. What lies past the end is never accepted.
  const tryEight = (at: I32): void => {
    const places = mutable(
      matchesAmongEight(addressAt(text, at), head).and(matchesAmongEight(addressAt(text, at.add(last)), tail)),
    );
    loopWhile(
      () => places,
      () => {
        const [place, matched] = [at.add(places.trailingZeros()), mutable(i32(1))];
        when(place.ge(end), () => give(0));
        loopWhile(
          () => matched.lt(last).and(charAt(text, place.add(matched)).eq(charAt(part, matched))),
          () => increment(matched),
        );
        when(matched.ge(last), () => give(place.add(1)));
        places.set(places.and(places.sub(1)));
      },
    );
  };
  forRange(from.sub(1), end, tryEight, 8);
  give(0);
}
