/**
 * Reports data that cannot be read, or that could be read in two ways. Guessing could give a wrong number silently, so
 * a file raises a fault that says how to mend it, and a reply is asked for again.
 */
import { Placeholder } from '../../../abi/faults.js';
import {
  code,
  f64,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  increment,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  unless,
  when,
} from '../../builder/index.js';
import { raise } from '../faults.js';
import { failFile } from '../io/buffering.js';
import { type Channel, channelAt, isDosFile, Medium } from '../io/channel.js';
import { isDigit } from '../io/encodings.js';
import { subject } from '../messages.js';
import { charAt, contents, length, literal } from '../text/text.js';
import { isNumberText, lastNumber } from './cell-numbers.js';
import { cell, isBare, mayStartNumber, peekAt, separatorOf, startsGroup } from './cells.js';
import { trimEnd } from './fields.js';
import { countNextRow, items, itemsLeft, scanItem, shapeOf, wantsNumber } from './row-layout.js';

const { detail, first } = Placeholder;

/** Raises a fault about a file's current line. The message quotes `text`, and then gives `cause`. */
export function rejectData(file: Channel, text: I64, cause: string): void {
  Object.assign(subject, { detail: text, first: file.lineNumber.toF64() });
  failFile(file, 'badFileInput', literal(`line ${first} of the file has "${detail}", ${cause}`));
}

const EMPTY = 'has an empty value where a number is wanted';

/** Rejects a value that is not a finite number, and names the likeliest reason. */
export const rejectNumber = routine({ channel: i32, text: i64, value: f64 }, none, ({ channel, text, value }) => {
  const file = channelAt(channel);
  const because = (condition: I32, cause: string): void => when(condition, () => rejectData(file, text, cause));
  unless(length(text), () => rejectData(file, trimEnd({ text: contents(file.line) }), `which ${EMPTY}`));
  because(value.eq(value), 'which is too large');
  because(
    lastNumber.isAmbiguous,
    'which may have decimals or thousands (write thousands with no mark, or add a 0 to the decimals)',
  );
  const hasDigit = mutable(i32(0));
  forRange(0, length(text), (at) => hasDigit.set(hasDigit.or(isDigit(charAt(text, at)))));
  const isHeader = file.width.not().and(charAt(text, 0).or(32).between(97, 122).or(hasDigit.not()));
  because(isHeader.and(isDosFile(file)), 'which is not a number (if that is a header, skip it with LINE INPUT #)');
  because(isHeader, 'which is not a number (if that is a header, skip it with linput)');
  rejectData(file, text, 'which is not a number');
});

/**
 * Rejects a row of a `.csv` or `.tsv` file when a statement has run from one row into the next, and taken only a part
 * of either. Its items are then out of step with the columns.
 */
export const rejectColumns = (file: Channel): void =>
  rejectData(file, contents(file.line), 'whose columns do not match the items that are read');

export const rejectQuotes = routine({ channel: i32, text: i64 }, none, ({ channel, text }) => {
  rejectData(channelAt(channel), trimEnd({ text }), 'whose quotes do not enclose one whole value');
});

/**
 * Checks a row as the statement's next items would take it. `INPUT A` is given `1,000`, say, and would silently read 1.
 * For a file this raises a fault. For a reply it shows a message and returns 1, so that the caller asks again.
 * `dropsRest` says that values beyond the statement's items would be thrown away.
 */
export const reportAmbiguousRow = routine({ channel: i32, dropsRest: i32 }, i32, ({ channel, dropsRest }) => {
  const file = channelAt(channel);
  const [line, { layout }, isReply] = [trimEnd({ text: contents(file.line) }), file, file.medium.eq(Medium.stream)];
  const because = (condition: I32, reason: string): void =>
    when(condition, () => {
      unless(isReply, () => rejectData(file, line, `which ${reason}`));
      subject.cause = literal(`"${detail}" ${reason}`);
      raise('doubtfulInput', line);
      give(1);
    });
  const [at, ahead, hasSplit, hasGroup] = [0, 0, 0, 0].map((start) => mutable(i32(start)));
  const hasMore = (): I32 => isBare({ line, from: at, separator: separatorOf(layout) }).not();
  loopWhile(
    () => ahead.lt(itemsLeft()).and(hasMore()),
    () => {
      scanItem({ line, from: at, layout, ahead });
      at.set(cell.next);
      when(wantsNumber(ahead), () => {
        because(isReply.and(length(cell.text).not()), EMPTY);
        when(cell.isSplit, () => {
          // Text that is no number has a message of its own.
          unless(isNumberText({ text: cell.text }).and(mayStartNumber({ line, at })), () => give(0));
          hasSplit.set(1);
        });
        when(
          length(cell.text)
            .between(1, 4)
            .and(peekAt(line, at.sub(1)).is(',')),
          () => {
            const isShort = length(cell.text)
              .sub(charAt(cell.text, 0).is('+-'))
              .le(3)
              .and(isDigit(charAt(line, at.sub(2))));
            hasGroup.set(hasGroup.or(isShort.and(startsGroup({ line, before: at.sub(2), at }))));
          },
        );
      });
      increment(ahead);
    },
  );
  unless(dropsRest.and(hasMore()), () => give(0));
  because(hasSplit, 'is more values than are wanted, since a blank ends a number');
  because(hasGroup, 'is more values than are wanted (write no comma between thousands)');
  because(
    wantsNumber(0).and(mayHaveDecimalComma({ line, wanted: ahead })),
    'is more values than are wanted (if it has a decimal comma, write a point)',
  );
});

/** Whether `line` is whole numbers only, and would be just enough if each pair were one number. */
export const mayHaveDecimalComma = routine({ line: i64, wanted: i32 }, i32, ({ line, wanted }) => {
  const [commas, tightCommas] = [mutable(i32(0)), mutable(i32(0))];
  forRange(0, length(line), (at) => {
    const character = charAt(line, at);
    unless(character.is(' ,-').or(isDigit(character)), () => give(0));
    when(character.is(',').and(at.add(1).lt(length(line))), () => {
      increment(commas);
      increment(tightCommas, commas.and(1).and(isDigit(charAt(line, at.add(1)))));
    });
  });
  give(commas.add(1).eq(wanted.shl(1)).and(tightCommas.eq(wanted)));
});

const RowForm = { lone: 1, pair: 2, other: 4 } as const;

/**
 * A spreadsheet writes one column of decimal commas with no quotes, so that it looks like pairs of whole numbers. At
 * the end of a row that has been taken number by number, this raises a fault on the signs of that: a 0 after the comma,
 * or lone numbers among the pairs.
 */
export const rejectAmbiguousColumn = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  const [line, { cellIndex, layout }, { text }] = [contents(file.line), file, cell];
  unless(length(items.kinds).eq(1).and(file.starter.eq(items.statement)), give);
  const form = mutable(select(cellIndex.eq(1), i32(RowForm.lone), RowForm.other));
  when(cellIndex.eq(2).and(layout.is(',')), () =>
    when(mayHaveDecimalComma({ line, wanted: 1 }), () => form.set(RowForm.pair)),
  );
  const hasZero = form.eq(RowForm.pair).and(length(text).gt(1)).and(charAt(text, 0).is('0'));
  file.rowForms = file.rowForms.or(form).or(hasZero.mul(RowForm.lone));
  unless(file.rowForms.eq(RowForm.lone | RowForm.pair), give);
  // A triangular matrix starts in the same way.
  when(countNextRow({ channel, layout }).gt(2), give);
  rejectData(
    file,
    line,
    'in a column that may have decimal commas (write points, or start the file with the line sep=;)',
  );
});

const shapeOfEither = (line: I64): I32 =>
  shapeOf({ line, layout: code('\t') }).max(shapeOf({ line, layout: code(';') }));

/**
 * A lone string item may take a whole row of tabs or semicolons, as if it were a heading. If a number is then wanted
 * from a row of the same shape, the first row was data, and this raises a fault.
 */
export const rejectUnsplitRow = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  const [line, { unsplitShape }] = [contents(file.line), file];
  file.unsplitShape = i32(0);
  unless(file.hasTabOrSemicolon, give);
  const isUnsplit = file.layout.is(',').and(itemsLeft().eq(1)).and(wantsNumber(0).not());
  when(isUnsplit, () => (file.unsplitShape = shapeOfEither(line)));
  unless(unsplitShape.ne(0).and(wantsNumber(0)), give);
  when(shapeOfEither(line).eq(unsplitShape), () =>
    rejectData(file, line, 'after a row like it that went into one string (read a whole row with one statement)'),
  );
});
