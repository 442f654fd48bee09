/**
 * Reads a table value by value, for Multics's `input` and GW-BASIC's `INPUT #` alike. The aim is that a file from a
 * spreadsheet is either read as its author meant, or refused with a reason.
 *
 * A row is a line, a cell is the text between its separators, and an item is a variable of the reading statement. The
 * caller reads each line and calls `beginRow`, and then `takeNumber` or `takeText` for each item.
 *
 *     row-layout.ts     chooses the row's separator
 *     cells.ts          cuts the row into cells
 *     cell-numbers.ts   reads a cell as a number
 *     padding.ts        tells empty values from padding at the row's end
 *     data-errors.ts    reports what is wrong or ambiguous
 */
import {
  f64,
  forRange,
  give,
  type I32,
  i32,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  unless,
  when,
} from '../../builder/index.js';
import { free } from '../blocks.js';
import { type Channel, channelAt, isDosFile, Medium } from '../io/channel.js';
import { readLine } from '../io/lines.js';
import { extendString } from '../text/strings.js';
import { charAt, contents, length, literal, slice, startsWith } from '../text/text.js';
import { numberInCell } from './cell-numbers.js';
import {
  cell,
  cellCount,
  CellForm,
  countCells,
  isBare,
  isBroken,
  mayStartNumber,
  scanCell,
  scanNumberCell,
  separatorOf,
  withSingleQuotes,
} from './cells.js';
import { rejectNumber, rejectQuotes, rejectUnsplitRow } from './data-errors.js';
import { demandUnskipped, endsInValue, leaveReaders, noteReader } from './padding.js';
import { chooseLayout, items, itemsLeft, scanItem, wantsNumber } from './row-layout.js';

export function beginValues(given: Pick<typeof items, 'statement' | 'kinds' | 'repeats' | 'precedesNumber'>): void {
  Object.assign(items, { ...given, taken: 0 });
}

/** Notes what the row that is being left shows of the table, before the next line is read. */
export function leaveRow(file: Channel): void {
  when(file.cellIndex, () => {
    file.width = file.cellIndex;
    file.endedOpen = file.cursor.le(length(contents(file.line)));
    leaveReaders(file);
  });
  file.cellIndex = file.hasValues = i32(0);
}

/**
 * Makes a row of the line that has just been read. A line of bare separators has no values, nor has Excel's `sep=;`.
 */
export const beginRow = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  const line = contents(file.line);
  file.hasValues = i32(0);
  when(isBare({ line, from: 0, separator: 0 }), give);
  when(file.lineNumber.eq(1).and(length(line).eq(5)).and(file.medium.ne(Medium.stream)), () =>
    when(startsWith(line, literal('sep=')), () => {
      file.tableSeparator = charAt(line, 4);
      give();
    }),
  );
  file.layout = chooseLayout({ channel });
  file.hasValues = i32(1);
  when(file.medium.ne(Medium.stream), () => rejectUnsplitRow({ channel }));
});

/** Whether a cell that is not empty is left in the row. */
export const hasFilledCell = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  unless(file.hasValues, () => give(0));
  give(isBare({ line: contents(file.line), from: file.cursor, separator: separatorOf(file.layout) }).not());
});

/** Whether the row has a value for the statement's next item. */
export const hasCell = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  unless(file.hasValues.and(file.cursor.le(length(contents(file.line)))), () => give(0));
  when(hasFilledCell({ channel }), () => {
    when(file.skipper, () => demandUnskipped({ channel }));
    give(1);
  });
  when(file.medium.ne(Medium.stream), () => give(endsInValue({ channel })));
});

function passCell(file: Channel): void {
  noteReader(file);
  Object.assign(file, { cursor: cell.next, cellIndex: file.cellIndex.add(1) });
  items.taken = items.taken.add(1);
}

/** Reads the next value as a number. If it is not one, the result is not finite and `cell` has its text. */
export const takeNumber = routine({ channel: i32 }, f64, ({ channel }) => {
  const file = channelAt(channel);
  const where = { line: contents(file.line), from: file.cursor, layout: file.layout };
  const form = scanNumberCell(where);
  when(cell.isSplit, () => {
    when(mayStartNumber({ line: where.line, at: cell.next }).not(), () => {
      // Text after a number is its unit, as in `5 million`, unless a string needs it. GW-BASIC keeps it for a later
      // statement.
      countCells(where);
      const isNeeded = wantsNumber(1).not().and(cellCount.used.lt(itemsLeft()));
      const isKept = isDosFile(file).and(separatorOf(file.layout).is(';').not());
      when(
        select(itemsLeft().gt(1), isNeeded, isKept),
        () => scanNumberCell(where),
        () => scanCell(where),
      );
    });
  });
  passCell(file);
  when(isBroken(form), () => give(NaN));
  give(numberInCell({ channel }));
});

/**
 * Raises the fault for a value that `takeNumber` could not read. The statement's other cells are skipped first, so that
 * a program which traps the fault goes on after them.
 */
export const failAtNumber = routine({ channel: i32, value: f64 }, none, ({ channel, value }) => {
  const file = channelAt(channel);
  const [line, { layout }, text] = [contents(file.line), file, mutable(cell.text)];
  when(cell.isSplit, () => {
    scanCell({ line, from: cell.start, layout });
    text.set(cell.text);
  });
  loopWhile(
    () =>
      itemsLeft()
        .gt(0)
        .and(file.cursor.le(length(line))),
    () => {
      scanItem({ line, from: file.cursor, layout, ahead: 0 });
      passCell(file);
    },
  );
  rejectNumber({ channel, text, value });
});

/** The most line breaks that one quoted cell may hold. */
const MAX_BREAKS = 100;

/** Adds the file's next line to the row. Returns whether there was one. */
const extendRow = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const { line, cursor } = file;
  file.line = i32(0);
  const hasLine = readLine({ channel });
  const row = mutable(line);
  when(hasLine, () => {
    for (const text of [literal('\n'), contents(file.line)]) row.set(extendString({ block: row, text }));
  });
  free({ block: file.line });
  Object.assign(file, { line: row, cursor });
  give(hasLine);
});

/**
 * Reads the next value as a string, into `cell`. Broken quotes are a fault in a file, and in a reply the result is 0.
 */
export const takeText = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const scan = (): I32 => scanCell({ line: contents(file.line), from: file.cursor, layout: file.layout });
  const form = mutable(scan());
  when(isBroken(form), () => {
    when(file.medium.eq(Medium.stream), () => give(0));
    const [{ position, afterCarriageReturn, lineNumber }, firstPart] = [file, length(cell.text)];
    forRange(0, MAX_BREAKS, (_, leave) => {
      when(form.ne(CellForm.unclosed), leave);
      unless(extendRow({ channel }), leave);
      unless(file.cellIndex, () => (file.layout = chooseLayout({ channel })));
      form.set(scan());
    });
    when(isBroken(form), () => {
      Object.assign(file, { position, afterCarriageReturn, lineNumber, hasValues: 0 });
      rejectQuotes({ channel, text: slice(cell.text, 0, firstPart) });
    });
  });
  passCell(file);
  when(form.eq(CellForm.quoted), () => (cell.text = withSingleQuotes({ text: cell.text })));
  give(1);
});
