/** Splits a line of input at its commas, as the manuals do. For a table as people save it, see `cells.ts`. */
import {
  forRange,
  forRangeDown,
  give,
  type I32,
  i32,
  type I64,
  i64,
  increment,
  loopWhile,
  mutable,
  routine,
  statics,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { temporary } from '../heap.js';
import { normalizedAt, skipBlanks } from '../text/lookalikes.js';
import { charAt, length, slice, textOf } from '../text/text.js';

export const FieldForm = { unquoted: 0, quoted: 1, malformed: 2 } as const;

/** What `scanField` found. `end` is the index of the comma after the field, or the line's length. */
export const field = statics({ text: 'i64', end: 'i32' });

/** Returns the first index from `from` that holds `wanted` or a lookalike of it, or else the line's length. */
const findLookalike = routine({ line: i64, from: i32, wanted: i32 }, i32, ({ line, from, wanted }) => {
  const at = mutable(from);
  loopWhile(
    () => at.lt(length(line)),
    (leave) => {
      const { character, next } = normalizedAt(line, at);
      when(character.eq(wanted), leave);
      at.set(next);
    },
  );
  give(at);
});

const find = (line: I64, from: I32, wanted: string): I32 => findLookalike({ line, from, wanted: wanted.charCodeAt(0) });

/** Returns the index of the quote that closes the one at `opening`, or else the line's length. */
export const findClosingQuote = routine({ line: i64, opening: i32 }, i32, ({ line, opening }) => {
  // Between ASCII quotes, typographic ones are ordinary characters.
  unless(charAt(line, opening).is('"'), () => give(find(line, normalizedAt(line, opening).next, '"')));
  forRange(opening.add(1), length(line), (at) => when(charAt(line, at).is('"'), () => give(at)));
  give(length(line));
});

/**
 * Reads the field at `from` into `field`, and returns its `FieldForm`. An unquoted field loses only its leading blanks.
 */
export const scanField = routine({ line: i64, from: i32 }, i32, ({ line, from }) => {
  const first = skipBlanks({ text: line, from });
  const opening = normalizedAt(line, first);
  unless(first.lt(length(line)).and(opening.character.is('"')), () => {
    field.end = find(line, first, ',');
    field.text = slice(line, first, field.end);
    give(FieldForm.unquoted);
  });
  const closing = findClosingQuote({ line, opening: first });
  when(closing.eq(length(line)), () => give(FieldForm.malformed));
  field.text = slice(line, opening.next, closing);
  field.end = skipBlanks({ text: line, from: normalizedAt(line, closing).next });
  when(field.end.lt(length(line)).and(charAt(line, field.end).is(',').not()), () => give(FieldForm.malformed));
  give(FieldForm.quoted);
});

/** Returns the first index from `from` that holds neither a blank nor a comma. */
export const skipSeparators = routine({ line: i64, from: i32 }, i32, ({ line, from }) => {
  const at = mutable(skipBlanks({ text: line, from }));
  loopWhile(
    () => at.lt(length(line)).and(charAt(line, at).is(',')),
    () => at.set(skipBlanks({ text: line, from: at.add(1) })),
  );
  give(at.min(length(line)));
});

export const trimEnd = routine({ text: i64 }, i64, ({ text }) => {
  forRangeDown(0, length(text), (at, leave) => {
    when(charAt(text, at).between(33, 127), () => give(slice(text, 0, at.add(1))));
    unless(charAt(text, at).is(' '), leave);
  });
  const end = mutable(i32(0));
  const at = mutable(skipBlanks({ text, from: 0 }));
  loopWhile(
    () => at.lt(length(text)),
    () => {
      end.set(at.add(1));
      at.set(skipBlanks({ text, from: end }));
    },
  );
  give(slice(text, 0, end));
});

export const withoutBlanks = routine({ text: i64 }, i64, ({ text }) => {
  const target = temporary({ bytes: length(text).shl(1) });
  const [at, count] = [mutable(skipBlanks({ text, from: 0 })), mutable(i32(0))];
  loopWhile(
    () => at.lt(length(text)),
    () => {
      store.u16(target.add(count.shl(1)), charAt(text, at));
      increment(count);
      at.set(skipBlanks({ text, from: at.add(1) }));
    },
  );
  give(textOf(target, count));
});
