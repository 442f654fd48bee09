/**
 * Decides what the separators at the end of a row mean. In `1,2,,` they may enclose two empty values, or only pad a
 * short row to the width of its sheet. The evidence is which statement asks for more, and what the rows around look
 * like.
 */
import { give, type I32, i32, none, routine, unless, when } from '../../builder/index.js';
import { type Channel, channelAt } from '../io/channel.js';
import { contents } from '../text/text.js';
import { cellCount, countCells } from './cells.js';
import { rejectData } from './data-errors.js';
import { countNextRow, items, itemsLeft } from './row-layout.js';

const bitOf = (statement: I32): I32 => i32(1).shl(statement);
const isAmong = (statements: I32): I32 => statements.and(bitOf(items.statement)).ne(0);
const hasSkippedHere = (file: Channel): I32 =>
  file.skipper.eq(items.statement).and(file.skippedColumn.eq(file.cellIndex));

/** Notes that the current statement takes the row's next cell. */
export function noteReader(file: Channel): void {
  unless(file.cellIndex, () => {
    file.startsAlike = file.starter.eq(items.statement);
    Object.assign(file, { starter: items.statement, isLooped: 0 });
  });
  when(items.taken.not().and(file.cellIndex.ne(0)), () => {
    file.resumers = file.resumers.or(bitOf(items.statement));
    file.isLooped = file.isLooped.or(file.reader.eq(items.statement));
  });
  file.reader = items.statement;
}

/**
 * Notes which statements have read the row that is being left. A row that the `skipper` had no part in ends the block
 * of padded rows.
 */
export function leaveReaders(file: Channel): void {
  when(file.reader.ne(file.skipper).and(file.resumers.and(bitOf(file.skipper)).not()), () => (file.skipper = i32(0)));
  Object.assign(file, { pastResumers: file.resumers, resumers: 0 });
}

/** When only empty cells are left in the row, decides whether the next of them is a value for the statement. */
export const endsInValue = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const { cellIndex, layout } = file;
  const empties = countCells({ line: contents(file.line), from: file.cursor, layout });
  const [total, isUnderWay] = [cellIndex.add(empties), items.taken.gt(0)];
  when(isUnderWay.and(itemsLeft().le(empties)), () => give(1));
  const hadValue = file.startsAlike.and(cellIndex.lt(file.width)).and(empties.gt(file.endedOpen));
  when(hadValue.and(isUnderWay.or(isAmong(file.pastResumers))), () => give(1));
  when(hasSkippedHere(file).and(file.skippedOutOf.eq(total)), () => give(0));

  const goesOn = isUnderWay.or(file.reader.eq(items.statement).and(cellIndex.eq(1).or(isAmong(file.resumers))));
  // As in `INPUT #1,A: INPUT #1,B`, which a third column may follow, or the first row of a matrix.
  const isInTurn = file.resumers.ne(0).and(file.isLooped.not()).and(file.starter.ne(items.statement));
  const isOpen = isInTurn.and(file.startsAlike.and(file.pastResumers.ne(0)).not());
  unless(goesOn.or(isOpen), () => give(0));
  when(countNextRow({ channel, layout }).eq(total).and(cellCount.used.gt(cellIndex)), () => {
    when(goesOn, () => give(1));
    rejectData(
      file,
      contents(file.line),
      'whose empty cells may be values or padding (write 0, or end the line sooner)',
    );
  });
  when(goesOn, () => Object.assign(file, { skipper: items.statement, skippedColumn: cellIndex, skippedOutOf: total }));
});

/**
 * Raises a fault if the statement is about to take a value from a column that it has skipped as padding in earlier
 * rows.
 */
export const demandUnskipped = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  unless(hasSkippedHere(file), give);
  when(countCells({ line: contents(file.line), from: 0, layout: file.layout }).eq(file.skippedOutOf), () => {
    file.skipper = i32(0);
    rejectData(
      file,
      contents(file.line),
      'which fills a column that was empty until now, and so was not read (write 0 in it)',
    );
  });
});
