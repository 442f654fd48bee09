/**
 * Joining strings, into a variable or a temporary. Each routine takes `JOINED_PARTS` strings, so that `A$ + B$ + C$` is
 * copied once.
 */
import { STRING, STRING_SLACK } from '../../../abi/layouts.js';
import {
  give,
  type I32,
  i32,
  type I64,
  i64,
  increment,
  load,
  mutable,
  routine,
  select,
  statics,
  store,
  unless,
  when,
  withEffects,
} from '../../builder/index.js';
import { free } from '../blocks.js';
import { temporary } from '../heap.js';
import { control } from '../state.js';
import { checkLength, newBlock, suits, withMargin } from './strings.js';
import { addressAt, contents, copyIntoSlack, copyText, length, start, textOf } from './text.js';

const PARTS = { first: i64, second: i64, third: i64, fourth: i64 };

const totalOf = (parts: I64[]): I32 => parts.map(length).reduce((a, b) => a.add(b));
const endOf = (text: I64): I32 => addressAt(text, length(text));

function copyInTurn(target: I32, parts: I64[]): void {
  const at = mutable(target);
  for (const part of parts)
    when(length(part), () => {
      copyIntoSlack(at, part);
      increment(at, length(part).shl(1));
    });
}

/** Joins strings into a temporary. */
export const concatenate = withEffects(
  'textual',
  routine(PARTS, i64, (received) => {
    const parts = Object.values(received);
    const count = totalOf(parts);
    checkLength(count);
    const target = temporary({ bytes: count.add(STRING_SLACK).shl(1) });
    copyInTurn(target, parts);
    give(textOf(target, count));
  }),
);

/**
 * `a$ = first & second & third & fourth`, where any of them may be part of `a$`. Returns the variable's block. The
 * variable is unchanged if the result is too long.
 *
 * The result is built in the variable's own block, where a first part that is already in its place stays, as in
 * `a$ = a$ & x$`. But if that would overwrite a part before it is read, as in `a$ = x$ & a$`, another block is used.
 */
export const setJoined = withEffects(
  'changesText',
  routine({ cell: i32, ...PARTS }, i32, ({ cell, first, second, third, fourth }) => {
    const block = load.i32(cell);
    const [old, count] = [contents(block), totalOf([first, second, third, fourth])];
    const kept = mutable(select(start(first).eq(start(old)), length(first), 0));
    const from = addressAt(old, kept);
    const changedBytes = endOf(old).sub(from);
    const isInTheWay = (part: I64): I32 => endOf(part).sub(from).sub(1).below(changedBytes);
    const target = mutable(block);
    const isBlocked = mutable(i32(0));
    when(changedBytes, () => isBlocked.set([first, second, third, fourth].map(isInTheWay).reduce((a, b) => a.or(b))));
    const fits = suits(block, count);
    when(isBlocked.or(fits.not()), () => {
      // Replacing characters in the middle by as many others takes no longer in a long string than in a short one.
      const isReplacement = count
        .eq(length(old))
        .and(endOf(third).eq(endOf(old)))
        .and(length(fourth).not());
      when(
        fits
          .and(isReplacement)
          .and(kept.eq(length(first)))
          .and(isInTheWay(second).not()),
        () => {
          copyText({ target: from, text: second });
          give(block);
        },
      );
      checkLength(count);
      when(
        block,
        () => target.set(exchange({ block, count })),
        () => target.set(newBlock({ count })),
      );
      store.i32(cell, target);
      kept.set(0);
    });
    const at = addressAt(contents(target), length(first));
    unless(kept, () => copyIntoSlack(target.add(STRING.size), first));
    copyInTurn(at, [second, third, fourth]);
    store.i32(target, count);
    give(target);
  }),
);

/** The last block that `setJoined` moved out of. A string that is changed again and again alternates with it. */
const spare = statics({ block: 'i32' });

/** Returns another block, for `count` characters. The old one can still be read, until the next exchange. */
const exchange = routine({ block: i32, count: i32 }, i32, ({ block, count }) => {
  const other = mutable(spare.block);
  unless(suits(other, count), () => {
    other.set(newBlock({ count: withMargin(count).min(control.maxString) }));
    free({ block: spare.block });
  });
  spare.block = block;
  give(other);
});
