/** Cuts a row of a table into its cells, as spreadsheets and people write them. The row is in UTF-8. */
import {
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  increment,
  loop,
  loopWhile,
  mutable,
  routine,
  select,
  statics,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { temporary } from '../heap.js';
import { isDigit } from '../io/encodings.js';
import { normalizedAt } from '../text/lookalikes.js';
import { charAt, length, rest, slice, textOf } from '../text/text.js';
import { findClosingQuote, trimEnd } from './fields.js';

/** A row's layout is the code of its separator, with any of these added. */
export const Layout = {
  /** The row's tabs line up columns, so a run of them is one separator. */
  aligned: 0x100,
  /** A blank before three digits groups thousands. A no-break space always does. */
  spacedThousands: 0x200,
} as const;
export const separatorOf = (layout: I32): I32 => layout.and(0xff);

export const CellForm = { unquoted: 0, quoted: 1, unclosed: 2, malformed: 3 } as const;
export const isBroken = (form: I32): I32 => form.ge(CellForm.unclosed);

/**
 * The cell that was last scanned. `next` is where the following one starts, which after a row's last cell is past the
 * row's length. `isSplit` says that only blanks, and no separator, lie between the two.
 */
export const cell = statics({ text: 'i64', start: 'i32', next: 'i32', isSplit: 'i32' });

/** The character at an index, or 0 past the end. */
export const peekAt = (line: I64, at: I32): I32 => select(at.lt(length(line)), charAt(line, at.min(length(line))), 0);
const isVisibleAscii = (character: I32): I32 => character.between(33, 127);

/** Passes over blanks, but not over a tab that is the `separator`. */
const skipGap = routine({ line: i64, from: i32, separator: i32 }, i32, ({ line, from, separator }) => {
  const at = mutable(from);
  loopWhile(
    () => at.lt(length(line)),
    (leave) => {
      when(isVisibleAscii(charAt(line, at)).or(charAt(line, at).eq(separator)), leave);
      const { character, next } = normalizedAt(line, at);
      unless(character.is(' '), leave);
      at.set(next);
    },
  );
  give(at);
});

/** Finds where the cell at `from` starts, and returns whether that is with a quote. */
function beginCell(line: I64, from: I32, layout: I32): I32 {
  const start = skipGap({ line, from, separator: select(layout.and(Layout.aligned), i32(0), separatorOf(layout)) });
  cell.start = start;
  cell.isSplit = i32(0);
  const first = mutable(peekAt(line, start));
  when(first.ge(0x80), () => first.set(normalizedAt(line, start).character));
  return first.is('"');
}

const endsCell = (line: I64, at: I32, layout: I32): I32 =>
  at.eq(length(line)).or(charAt(line, at).eq(separatorOf(layout)));

/** Whether a value that stands after blanks may be taken for another number. */
export const mayStartNumber = routine({ line: i64, at: i32 }, i32, ({ line, at }) => {
  const { character } = normalizedAt(line, at);
  give(isDigit(character).or(character.is('+-."')));
});

/** Reads the cell at `from` into `cell`, and returns its `CellForm`. An unquoted cell loses the blanks around it. */
export const scanCell = routine({ line: i64, from: i32, layout: i32 }, i32, ({ line, from, layout }) => {
  when(beginCell(line, from, layout), () => {
    const form = scanQuoted({ line, layout });
    // Typographic quotes that do not enclose the cell are part of a sentence.
    when(form.eq(CellForm.quoted).or(charAt(line, cell.start).is('"')), () => give(form));
  });
  const end = mutable(cell.start);
  loopWhile(
    () => endsCell(line, end, layout).not(),
    () => increment(end),
  );
  Object.assign(cell, { text: trimEnd({ text: slice(line, cell.start, end) }), next: end.add(1), isSplit: 0 });
  give(CellForm.unquoted);
});

/**
 * Reads a cell that starts with a quote. A doubled quote stays doubled, and a broken cell takes the rest of the line.
 */
const scanQuoted = routine({ line: i64, layout: i32 }, i32, ({ line, layout }) => {
  const { start } = cell;
  Object.assign(cell, { text: rest(line, start), next: length(line).add(1) });
  const closing = mutable(findClosingQuote({ line, opening: start }));
  loopWhile(
    () =>
      peekAt(line, closing)
        .is('"')
        .and(peekAt(line, closing.add(1)).is('"')),
    () => closing.set(findClosingQuote({ line, opening: closing.add(1) })),
  );
  when(closing.eq(length(line)), () => give(CellForm.unclosed));
  const end = normalizedAt(line, closing).next;
  const after = skipGap({ line, from: end, separator: separatorOf(layout) });
  const isSplit = endsCell(line, after, layout).not();
  when(isSplit, () => {
    unless(after.gt(end).and(mayStartNumber({ line, at: after })), () => give(CellForm.malformed));
  });
  Object.assign(cell, {
    text: slice(line, normalizedAt(line, start).next, closing),
    next: after.add(isSplit.not()),
    isSplit,
  });
  give(CellForm.quoted);
});

/** Like `scanCell`, where a number is wanted. Blanks then end the cell too, so that `1 2 3` is three values. */
export const scanNumberCell = routine({ line: i64, from: i32, layout: i32 }, i32, ({ line, from, layout }) => {
  when(beginCell(line, from, layout), () => give(scanCell({ line, from, layout })));
  const end = mutable(cell.start);
  loop(() => {
    loopWhile(
      () => endsCell(line, end, layout).not(),
      (leave) => {
        unless(isVisibleAscii(charAt(line, end)), () => when(normalizedAt(line, end).character.is(' '), leave));
        increment(end);
      },
    );
    const after = skipGap({ line, from: end, separator: separatorOf(layout) });
    const finish = (isSplit: 0 | 1): void => {
      Object.assign(cell, { text: slice(line, cell.start, end), next: after.add(1 - isSplit), isSplit });
      give(CellForm.unquoted);
    };
    when(endsCell(line, after, layout), () => finish(0));
    unless(continuesNumber({ line, end, after, layout }), () => finish(1));
    end.set(after);
  });
});

/**
 * Whether a number goes on over the blanks from `end` to `after`: to Multics's exponent, as in `1.5 E-8`, or to its
 * thousands.
 */
const continuesNumber = routine(
  { line: i64, end: i32, after: i32, layout: i32 },
  i32,
  ({ line, end, after, layout }) => {
    const [first, second, third] = [0, 1, 2].map((offset) => peekAt(line, after.add(offset)));
    when(first.is('Ee'), () => give(second.is('+-').and(isDigit(third))));
    const gap = charAt(line, end);
    unless(gap.ge(0x80).or(gap.is(' ').and(layout.and(Layout.spacedThousands).ne(0))), () => give(0));
    give(
      normalizedAt(line, end)
        .next.eq(after)
        .and(startsGroup({ line, before: end.sub(1), at: after })),
    );
  },
);

/** Whether there is a digit at `before`, and exactly three digits start at `at`. */
export const startsGroup = routine({ line: i64, before: i32, at: i32 }, i32, ({ line, before, at }) => {
  const digits = [before, at, at.add(1), at.add(2)].map((place) => isDigit(peekAt(line, place)));
  give(digits.reduce((a, b) => a.and(b)).and(isDigit(peekAt(line, at.add(3))).not()));
});

/**
 * Whether the row has only blanks and separators from `from` on. If the separator is not chosen yet, pass 0, and both
 * commas and semicolons count.
 */
export const isBare = routine({ line: i64, from: i32, separator: i32 }, i32, ({ line, from, separator }) => {
  const at = mutable(from);
  loop(() => {
    at.set(skipGap({ line, from: at, separator: 0 }));
    when(at.ge(length(line)), () => give(1));
    unless(select(separator, charAt(line, at).eq(separator), charAt(line, at).is(',;')), () => give(0));
    increment(at);
  });
});

/** What `countCells` also found: how many cells are not empty, and how many there are up to the last of those. */
export const cellCount = statics({ filled: 'i32', used: 'i32' });

/** How many cells the row has from `from`. */
export const countCells = routine({ line: i64, from: i32, layout: i32 }, i32, ({ line, from, layout }) => {
  const [at, total] = [mutable(from), mutable(i32(0))];
  cellCount.filled = cellCount.used = i32(0);
  loopWhile(
    () => at.le(length(line)),
    () => {
      const form = scanCell({ line, from: at, layout });
      increment(total);
      when(form.or(length(cell.text)), () =>
        Object.assign(cellCount, { filled: cellCount.filled.add(1), used: total }),
      );
      at.set(cell.next);
    },
  );
  give(total);
});

/** A temporary with the text of a quoted cell, in which each doubled quote is one. */
export const withSingleQuotes = routine({ text: i64 }, i64, ({ text }) => {
  const target = temporary({ bytes: length(text).shl(1) });
  const [count, isAfterQuote] = [mutable(i32(0)), mutable(i32(0))];
  forRange(0, length(text), (at) => {
    const isQuote = charAt(text, at).is('"');
    store.u16(target.add(count.shl(1)), charAt(text, at));
    increment(count, isQuote.and(isAfterQuote).not());
    isAfterQuote.set(isQuote.and(isAfterQuote.not()));
  });
  give(textOf(target, count));
});
