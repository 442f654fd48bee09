/**
 * Reads a cell as a number. It may have a decimal comma, and separators between its thousands: `1.234,5` or `1,234.5`.
 */
import {
  code,
  f64,
  give,
  type I32,
  i32,
  i64,
  increment,
  loopWhile,
  mutable,
  routine,
  select,
  staticBytes,
  statics,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { channelAt, Medium } from '../io/channel.js';
import { isDigit } from '../io/encodings.js';
import { lookAhead, readLine } from '../io/lines.js';
import { parseNumber } from '../numbers/parse.js';
import { normalizedAt, skipBlanks } from '../text/lookalikes.js';
import { charAt, contents, length, rest, textOf } from '../text/text.js';
import { cell, peekAt, scanCell, separatorOf } from './cells.js';
import { trimEnd } from './fields.js';

const MAX_LENGTH = 100;
const canonical = staticBytes(2 * MAX_LENGTH);

/**
 * Reads a number whose decimal mark is `decimalMark`. Returns NaN unless any other mark or blank in it groups the
 * thousands by threes.
 */
const readWithMark = routine({ text: i64, decimalMark: i32 }, f64, ({ text: written, decimalMark }) => {
  const text = trimEnd({ text: rest(written, skipBlanks({ text: written, from: 0 })) });
  when(length(text).gt(MAX_LENGTH), () => give(NaN));
  const [at, count, digits, groupMark, isPastWhole, isZero] = Array.from({ length: 6 }, () => mutable(i32(0)));
  const checkGroup = (): void => when(groupMark.ne(0).and(isPastWhole.not()).and(digits.ne(3)), () => give(NaN));
  const startGroup = (character: I32): void => {
    const isFirstGroup = digits.between(1, 3).and(isZero.not());
    unless(isPastWhole.not().and(select(groupMark, groupMark.eq(character), isFirstGroup)), () => give(NaN));
    checkGroup();
    groupMark.set(character);
    digits.set(0);
  };
  const keep = (character: I32): void => {
    when(character.eq(decimalMark).or(character.is('EeDd')), () => {
      checkGroup();
      isPastWhole.set(1);
    });
    unless(digits, () => isZero.set(character.is('0')));
    increment(digits, isDigit(character));
    store.u16(
      count.shl(1),
      select(character.eq(decimalMark), i32(code('.')), character.add(character.is('Dd'))),
      canonical,
    );
    increment(count);
  };
  loopWhile(
    () => at.lt(length(text)),
    () => {
      const { character, next } = normalizedAt(text, at);
      at.set(next);
      unless(character.is(' ').and(peekAt(text, next).is('Ee')), () =>
        when(
          character.is(".,' ").and(character.ne(decimalMark)),
          () => startGroup(character),
          () => keep(character),
        ),
      );
    },
  );
  checkGroup();
  give(parseNumber({ text: textOf(canonical, count), innerBlanks: 0 }));
});

/** A set of decimal marks. `known` tells a file that shows none from one that has not been searched. */
const Marks = { point: 1, comma: 2, both: 3, known: 4 } as const;
const readings = statics({ withPoint: 'f64', withComma: 'f64' });

/** Returns the `Marks` with which a text makes sense as a number, and leaves both values in `readings`. */
const marksOf = routine({ text: i64 }, i32, ({ text }) => {
  const [withPoint, withComma] = [...'.,'].map((decimalMark) => readWithMark({ text, decimalMark: code(decimalMark) }));
  Object.assign(readings, { withPoint, withComma });
  give(withPoint.eq(withPoint).or(withComma.eq(withComma).shl(1)));
});

export const isNumberText = routine({ text: i64 }, i32, ({ text }) => {
  when(parseNumber({ text, innerBlanks: 0 }).isFinite(), () => give(1));
  give(marksOf({ text }).ne(0));
});

/** Once one decimal mark has been found, the search for the other stops at this row. */
const SAMPLE_ROWS = 1000;

/** Returns the `Marks` that are used by those of the file's numbers that can be read in only one way. */
const marksOfFile = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  when(file.decimalMarks.or(file.medium.eq(Medium.stream)), () => give(file.decimalMarks.and(Marks.both)));
  const [found, rows] = [mutable(i32(0)), mutable(i32(0))];
  const { text, start, next, isSplit } = cell;
  lookAhead(file, () => {
    file.position = i32(0);
    loopWhile(
      () => found.not().or(rows.lt(SAMPLE_ROWS)),
      (leave) => {
        unless(readLine({ channel }), leave);
        increment(rows);
        const line = contents(file.line);
        cell.next = i32(0);
        loopWhile(
          () => cell.next.le(length(line)),
          () => {
            scanCell({ line, from: cell.next, layout: file.layout });
            const marks = marksOf({ text: cell.text });
            when(marks.ne(Marks.both), () => found.set(found.or(marks)));
          },
        );
      },
    );
  });
  Object.assign(cell, { text, start, next, isSplit });
  file.decimalMarks = found.or(Marks.known);
  give(found);
});

/** Whether `numberInCell` last failed because the cell could be either of two numbers. */
export const lastNumber = statics({ isAmbiguous: 'i32' });

/**
 * Returns the number in the cell that was last scanned, or NaN. The file's other numbers decide what `1,234` and
 * `1.234` mean.
 */
export const numberInCell = routine({ channel: i32 }, f64, ({ channel }) => {
  const [file, { text }] = [channelAt(channel), cell];
  lastNumber.isAmbiguous = i32(0);
  const value = parseNumber({ text, innerBlanks: 0 });
  when(value.eq(value), () => {
    // Only a row with quotes or another separator can have decimal commas.
    unless(length(text).gt(4).and(separatorOf(file.layout).is(',').not().or(file.hasQuotes)), () => give(value));
    unless(charAt(text, length(text).sub(4)).is('.'), () => give(value));
    when(file.decimalMarks.ne(0).and(file.decimalMarks.and(Marks.comma).not()), () => give(value));
  });
  const marks = marksOf({ text });
  const { withPoint, withComma } = readings;
  when(marks.eq(Marks.comma), () => give(withComma));
  when(marks.ne(Marks.both).or(withPoint.eq(withComma)), () => give(withPoint));
  const ofFile = marksOfFile({ channel });
  when(ofFile.eq(Marks.comma), () => give(withComma));
  // Spreadsheets write semicolons where the decimal mark is a comma, so there a point needs other evidence.
  const isPointUsual = separatorOf(file.layout).is(';').not().or(file.medium.eq(Medium.stream));
  when(ofFile.eq(Marks.point).or(ofFile.not().and(value.eq(value)).and(isPointUsual)), () => give(withPoint));
  lastNumber.isAmbiguous = i32(1);
  give(NaN);
});
