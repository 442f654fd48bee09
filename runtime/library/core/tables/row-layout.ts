/**
 * Chooses the separator of a row. The comma is the default. A tab or a semicolon is chosen where the cells that it
 * makes fit the statement's items, so that `INPUT #1, N$, X` reads `Ann;10,25` as a name and 10.25.
 */
import {
  code,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  increment,
  loopWhile,
  mutable,
  routine,
  select,
  statics,
  unless,
  when,
} from '../../builder/index.js';
import { type Channel, channelAt, Medium } from '../io/channel.js';
import { lookAhead, readLine } from '../io/lines.js';
import { charAt, contents, length } from '../text/text.js';
import { isNumberText } from './cell-numbers.js';
import {
  cell,
  cellCount,
  CellForm,
  countCells,
  isBare,
  isBroken,
  Layout,
  peekAt,
  scanCell,
  scanNumberCell,
  separatorOf,
} from './cells.js';

/**
 * The items of the statement that is reading. `kinds` has a character for each, which is `$` for a string. A statement
 * that reads an array `repeats` its only kind. `statement` is its id, which is not 0. `precedesNumber` says that the
 * program seems to read a number next.
 */
export const items = statics({ kinds: 'i64', statement: 'i32', precedesNumber: 'i32', taken: 'i32', repeats: 'i32' });

const ENDLESS = 2 ** 30;
export const itemsLeft = (): I32 => select(items.repeats, i32(ENDLESS), length(items.kinds).sub(items.taken));

/** Whether the item that comes `ahead` items after the next one is a number. */
export const wantsNumber = (ahead: I32 | number): I32 =>
  charAt(items.kinds, items.taken.add(ahead).min(length(items.kinds).sub(1)))
    .is('$')
    .not();

/** Scans the cell at `from` as the item that comes `ahead` items after the next one would. */
export const scanItem = routine({ line: i64, from: i32, layout: i32, ahead: i32 }, i32, ({ ahead, ...where }) => {
  when(wantsNumber(ahead), () => give(scanNumberCell(where)));
  give(scanCell(where));
});

/** Applies `measure` to the file's next row that has values, without consuming it. The result is 0 if there is none. */
function ofNextRow(file: Channel, measure: (line: I64) => I32): I32 {
  const result = mutable(i32(0));
  const find = (): void =>
    loopWhile(
      () => readLine({ channel: file.self }),
      (leave) =>
        unless(isBare({ line: contents(file.line), from: 0, separator: 0 }), () => {
          result.set(measure(contents(file.line)));
          leave();
        }),
    );
  when(file.medium.ne(Medium.stream), () => lookAhead(file, find));
  return result;
}

/** How many cells the next row has, or 0 if there is none. `cellCount` then has its other counts. */
export const countNextRow = routine({ channel: i32, layout: i32 }, i32, ({ channel, layout }) => {
  cellCount.filled = cellCount.used = i32(0);
  give(ofNextRow(channelAt(channel), (line) => countCells({ line, from: 0, layout })));
});

/** Bits that say how a row's cells suit the items. `exact` means that there are as many cells as items. */
const Fit = { brokenQuotes: 1, textForNumber: 2, hasNumber: 4, exact: 8 } as const;
const has = (fit: I32, ...flags: (keyof typeof Fit)[]): I32 =>
  fit.and(flags.reduce((all, flag) => all | Fit[flag], 0)).ne(0);
const isSound = (fit: I32): I32 => has(fit, 'brokenQuotes', 'textForNumber').not();

const fitOf = routine({ line: i64, layout: i32 }, i32, ({ line, layout }) => {
  const [fit, at, ahead] = [0, 0, 0].map((start) => mutable(i32(start)));
  loopWhile(
    () => at.le(length(line)).and(ahead.lt(itemsLeft())),
    () => {
      when(scanItem({ line, from: at, layout, ahead }).eq(CellForm.malformed), () => give(Fit.brokenQuotes));
      when(wantsNumber(ahead), () => {
        const isNumber = length(cell.text)
          .not()
          .or(isNumberText({ text: cell.text }));
        fit.set(fit.or(select(isNumber, i32(Fit.hasNumber), Fit.textForNumber)));
      });
      at.set(cell.next);
      increment(ahead);
    },
  );
  const isExact = ahead.eq(itemsLeft()).and(isBare({ line, from: at, separator: separatorOf(layout) }));
  give(fit.or(isExact.mul(Fit.exact)));
});

/** What a row has of a separator: none, some only at its ends or after commas, or one between two values. */
const Presence = { none: 0, outer: 1, inner: 2 } as const;

const presenceOf = routine({ line: i64, separator: i32 }, i32, ({ line, separator }) => {
  const [presence, isAfterValue, isPending] = [0, 0, 0].map((start) => mutable(i32(start)));
  forRange(0, length(line), (at) => {
    const character = charAt(line, at);
    when(
      character.eq(separator),
      () => {
        presence.set(Presence.outer);
        isPending.set(isPending.or(isAfterValue));
      },
      () =>
        unless(character.is(' '), () => {
          isAfterValue.set(character.is(',').not());
          when(isPending.and(isAfterValue), () => give(Presence.inner));
          isPending.set(0);
        }),
    );
  });
  give(presence);
});

/**
 * Two tabs together may enclose an empty cell or only line up a column. The rows around and the statement tell which.
 */
function tabLayout(file: Channel, line: I64): I32 {
  const layout = mutable(i32(code('\t')));
  const total = countCells({ line, from: 0, layout });
  const [{ filled, used }, wanted] = [cellCount, itemsLeft()];
  when(filled.lt(used), () => {
    const [width, isGrid] = [mutable(file.width), mutable(file.isCsv)];
    unless(used.le(width), () => {
      // Rows that are only lined up have their values in the same way.
      const isAsLong = countNextRow({ channel: file.self, layout }).eq(total);
      isGrid.set(isGrid.or(isAsLong.and(cellCount.filled.ne(filled).or(cellCount.used.ne(used)))));
      unless(width, () => width.set(cellCount.filled));
    });
    const fitsWithEmpties = used.le(wanted).and(wanted.le(total)).and(filled.ne(width).or(file.width.not()));
    const keepsEmpties = used
      .le(width)
      .or(fitsWithEmpties)
      .or(isGrid.and(filled.ne(wanted).or(wanted.eq(1))));
    unless(keepsEmpties, () => layout.set(layout.or(Layout.aligned)));
  });
  return layout.or(filled.eq(wanted).and(wanted.gt(1)).mul(Layout.spacedThousands));
}

/** Whether a row has a number after its first cell, and commas only inside numbers or before blanks. */
const isTableRow = routine({ line: i64, layout: i32 }, i32, ({ line, layout }) => {
  const [at, hasNumber] = [mutable(i32(0)), mutable(i32(0))];
  loopWhile(
    () => at.le(length(line)),
    () => {
      const form = scanCell({ line, from: at, layout });
      const { text, next } = cell;
      when(isBroken(form), () => give(0));
      const isNumber = isNumberText({ text });
      hasNumber.set(hasNumber.or(isNumber.and(at.gt(0))));
      unless(isNumber.or(form), () =>
        forRange(0, length(text), (place) =>
          when(
            charAt(text, place)
              .is(',')
              .and(peekAt(text, place.add(1)).is(' ').not()),
            () => give(0),
          ),
        ),
      );
      at.set(next);
    },
  );
  give(hasNumber);
});

/**
 * Returns a number that is equal for two rows if they have as many cells, and both or neither start with a number. It
 * is 0 for a row that does not look like a table's.
 */
export const shapeOf = routine({ line: i64, layout: i32 }, i32, ({ line, layout }) => {
  unless(isTableRow({ line, layout }), () => give(0));
  scanCell({ line, from: 0, layout });
  const startsWithNumber = isNumberText({ text: cell.text });
  give(countCells({ line, from: 0, layout }).shl(1).or(startsWithNumber));
});

/** Returns the row's layout with `separator`, a tab or a semicolon, or 0 if that does not separate its cells. */
const layoutWith = routine({ channel: i32, separator: i32, hasComma: i32 }, i32, ({ channel, separator, hasComma }) => {
  const file = channelAt(channel);
  const line = contents(file.line);
  const [presence, isUsual] = [presenceOf({ line, separator }), file.tableSeparator.eq(separator)];
  const layout = mutable(separator.or(Layout.spacedThousands));
  // A lone number among such rows may have a decimal comma.
  unless(presence, () => {
    unless(isUsual.and(hasComma).and(itemsLeft().eq(1)).and(wantsNumber(0)), () => give(0));
    give(select(isNumberText({ text: line }), layout, 0));
  });
  // Tabs at the ends of a row may only indent it, unless the next row shows a table.
  const mayBePadding = presence.eq(Presence.outer).and(hasComma.or(separator.is('\t')));
  when(mayBePadding.and(isUsual.not()), () => {
    when(file.width, () => give(0));
    unless(ofNextRow(file, (next) => presenceOf({ line: next, separator })).eq(Presence.inner), () => give(0));
  });
  when(separator.is('\t'), () => layout.set(tabLayout(file, line)));
  const sharesRows = file.starter.eq(items.statement).and(file.pastResumers.ne(0));
  const cutsAsUsual = isUsual.and(itemsLeft().gt(1).or(wantsNumber(0)).or(sharesRows));
  const hasNoRival = hasComma.or(file.hasQuotes).not();
  when(hasNoRival.and(cutsAsUsual.or(wantsNumber(0))), () => give(layout));

  const [fit, commaFit] = [fitOf({ line, layout }), fitOf({ line, layout: code(',') })];
  when(has(fit, 'brokenQuotes'), () => give(0));
  const isBetter = isSound(fit).and(has(fit, 'exact')).and(file.tableSeparator.is(',').not());
  when(hasComma.and(isSound(commaFit)).and(has(commaFit, 'exact')).and(isBetter.not()), () => give(0));
  when(isSound(fit).and(has(fit, 'hasNumber')).or(cutsAsUsual), () => give(layout));
  when(has(commaFit, 'brokenQuotes').or(hasComma.not().and(wantsNumber(0))), () => give(layout));
  // A name that is read by itself must leave its row's numbers for the next statement, and not end inside one, as in
  // `Ann;10,25`.
  when(hasComma.or(items.precedesNumber).and(file.tableSeparator.is(',').not()), () => {
    const shape = shapeOf({ line, layout });
    when(shape, () =>
      when(ofNextRow(file, (next) => shapeOf({ line: next, layout }).ne(shape)).not(), () => give(layout)),
    );
  });
  // Text alone, such as the names of the columns, is cut only if the next row has as many cells.
  unless(isBetter.and(has(commaFit, 'exact').and(separator.is(';')).not()).and(itemsLeft().gt(1)), () => give(0));
  countNextRow({ channel, layout });
  give(select(cellCount.used.eq(itemsLeft()), layout, 0));
});

/** The layout of the line that has just been read. */
export const chooseLayout = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const line = contents(file.line);
  const [hasComma, hasQuotes, hasOther] = [0, 0, 0].map((start) => mutable(i32(start)));
  forRange(0, length(line), (at) => {
    const character = charAt(line, at);
    hasComma.set(hasComma.or(character.is(',')));
    hasQuotes.set(hasQuotes.or(character.is('"')));
    hasOther.set(hasOther.or(character.is('\t;')));
  });
  Object.assign(file, { hasQuotes, hasTabOrSemicolon: hasOther });
  when(hasOther.or(file.tableSeparator.is('\t;')), () => {
    for (const separator of [...'\t;'].map(code)) {
      const layout = layoutWith({ channel, separator, hasComma });
      when(layout, () => {
        file.tableSeparator = i32(separator);
        give(layout);
      });
    }
  });
  when(hasComma.and(file.tableSeparator.not()), () => (file.tableSeparator = i32(code(','))));
  give(code(','));
});
