/**
 * The Multics input dialogue: values are taken one by one, and only a bad or missing one is asked for again. Under
 * `--strict` a line is cut into the manual's fields, and otherwise into the cells of `core/tables/values.ts`.
 *
 * A statement is a call of `beginInput`, one of `inputNumber` or `inputString` for each item, and one of `endInput`.
 */
import { ARRAY } from '../../abi/layouts.js';
import { Leftovers } from '../../abi/options.js';
import {
  f64,
  give,
  type I32,
  i32,
  type I64,
  i64,
  loop,
  mutable,
  none,
  routine,
  select,
  statics,
  store,
  unless,
  view,
  when,
} from '../builder/index.js';
import { fail, raise } from '../core/faults.js';
import { failFile } from '../core/io/buffering.js';
import type { Channel } from '../core/io/channel.js';
import { hasMoreText, noteReading } from '../core/io/lines.js';
import { sourceOf } from '../core/io/streams.js';
import { subject } from '../core/messages.js';
import { parseNumber } from '../core/numbers/parse.js';
import { isKeyboard, requestLine } from '../core/prompt.js';
import { control, unitAt } from '../core/state.js';
import { cell } from '../core/tables/cells.js';
import { rejectColumns, reportAmbiguousRow } from '../core/tables/data-errors.js';
import { field, FieldForm, scanField, skipSeparators, trimEnd, withoutBlanks } from '../core/tables/fields.js';
import { items } from '../core/tables/row-layout.js';
import {
  beginRow,
  beginValues,
  failAtNumber,
  hasCell,
  hasFilledCell,
  takeNumber,
  takeText,
} from '../core/tables/values.js';
import { charAt, contents, length, literal, rest, slice } from '../core/text/text.js';

const statement = statics({ linesRead: 'i32', leftovers: 'i32' });

/** Reads a line for its values. An ambiguous reply is asked for again. */
export const requestValues = routine({ channel: i32, prompt: i64 }, none, ({ channel, prompt }) => {
  const source = sourceOf(channel);
  loop(() => {
    requestLine({ channel, prompt });
    statement.linesRead = statement.linesRead.add(1);
    const line = trimEnd({ text: contents(source.line) });
    when(items.repeats.and(length(line).gt(0)), () => {
      source.continues = charAt(line, length(line).sub(1)).is('&');
      when(source.continues, () =>
        store.i32(source.line, length(trimEnd({ text: slice(line, 0, length(line).sub(1)) }))),
      );
    });
    when(control.strict, () => {
      source.hasValues = i32(1);
      give();
    });
    beginRow({ channel: source.self });
    unless(source.hasValues.and(isKeyboard(source)), give);
    unless(reportAmbiguousRow({ channel: source.self, dropsRest: statement.leftovers.eq(Leftovers.report) }), give);
  });
});

/**
 * `kinds` has a character for each item, which is `$` for a string. It is empty if the statement reads arrays. `id`
 * identifies the statement: see `items`.
 */
export const beginInput = routine(
  { channel: i32, kinds: i64, leftovers: i32, id: i32 },
  none,
  ({ channel, kinds, leftovers, id }) => {
    Object.assign(statement, { linesRead: 0, leftovers });
    beginValues({ statement: id, kinds, repeats: length(kinds).not(), precedesNumber: leftovers.eq(Leftovers.keep) });
    noteReading(sourceOf(channel), 1);
  },
);

/** A statement that reads arrays tells the kind of each item only as it comes. */
function noteKind(kind: I64): void {
  when(items.repeats, () => (items.kinds = kind));
}

/** Whether the current line has a value that is not empty. */
export const hasValue = routine({ channel: i32 }, i32, ({ channel }) => {
  const source = sourceOf(channel);
  unless(source.hasValues, () => give(0));
  unless(control.strict, () => give(hasFilledCell({ channel: source.self })));
  const line = contents(source.line);
  give(skipSeparators({ line, from: source.cursor }).lt(length(line)));
});

const hasValueForItem = routine({ channel: i32 }, i32, ({ channel }) => {
  const source = sourceOf(channel);
  when(control.strict.or(source.continues), () => give(hasValue({ channel })));
  give(hasCell({ channel: source.self }));
});

function awaitValue(channel: I32): Channel {
  const source = sourceOf(channel);
  loop((leave) => {
    when(hasValueForItem({ channel }), leave);
    when(isKeyboard(source).and(statement.linesRead.gt(0)).and(source.continues.not()), () => raise('tooLittleInput'));
    requestValues({ channel, prompt: literal('? ') });
  });
  return source;
}

/** Reads the next field into `cell` by the manual's rules, and returns its `FieldForm`. Empty fields are skipped. */
const takeField = routine({ channel: i32 }, i32, ({ channel }) => {
  const source = sourceOf(channel);
  const line = contents(source.line);
  cell.start = skipSeparators({ line, from: source.cursor });
  const form = scanField({ line, from: cell.start });
  cell.text = field.text;
  source.cursor = field.end.add(1);
  items.taken = items.taken.add(1);
  give(form);
});

/** Reads the next value of the current line as a number. The result is not finite if the value is not a number. */
export const nextNumber = routine({ channel: i32 }, f64, ({ channel }) => {
  unless(control.strict, () => give(takeNumber({ channel: sourceOf(channel).self })));
  unless(takeField({ channel }).eq(FieldForm.unquoted), () => give(NaN));
  give(parseNumber({ text: cell.text, innerBlanks: 1 }));
});

/** The line from the start of the value that was last looked at. */
export const fromLastValue = (source: Channel): I64 => rest(contents(source.line), cell.start);

function askAgain(channel: I32, fault: 'badNumberReply' | 'badStringReply', item: I64): void {
  raise(fault, item);
  requestValues({ channel, prompt: literal('?') });
}

export const inputNumber = routine({ channel: i32 }, f64, ({ channel }) => {
  noteKind(literal('#'));
  const { taken } = items;
  loop(() => {
    const source = awaitValue(channel);
    const value = nextNumber({ channel });
    when(value.isFinite(), () => give(value));
    when(control.strict.and(isKeyboard(source).not()), () => failFile(source, 'badFileInput'));
    unless(isKeyboard(source), () => failAtNumber({ channel, value }));
    const text = fromLastValue(source);
    when(charAt(text, 0).is('sS'), () => fail('halted'));
    items.taken = taken;
    const isUnquoted = scanField({ line: text, from: 0 }).eq(FieldForm.unquoted);
    askAgain(channel, 'badNumberReply', withoutBlanks({ text: select(isUnquoted, field.text, text) }));
  });
});

export const inputString = routine({ channel: i32 }, i64, ({ channel }) => {
  noteKind(literal('$'));
  const { taken } = items;
  loop(() => {
    const source = awaitValue(channel);
    when(
      control.strict,
      () => when(takeField({ channel }).ne(FieldForm.malformed), () => give(cell.text)),
      () => when(takeText({ channel: source.self }), () => give(cell.text)),
    );
    unless(isKeyboard(source), () => failFile(source, 'badFileInput'));
    items.taken = taken;
    askAgain(channel, 'badStringReply', fromLastValue(source));
  });
});

export const endInput = routine({ channel: i32, leftovers: i32 }, none, ({ channel, leftovers }) => {
  const source = sourceOf(channel);
  const isExcess = leftovers.eq(Leftovers.report).and(hasValue({ channel }));
  unless(leftovers.eq(Leftovers.keep), () => (source.hasValues = i32(0)));
  unless(isExcess, give);
  // A file's row is checked for ambiguity only now, since most rows have no excess.
  unless(isKeyboard(source).or(control.strict).or(items.taken.lt(source.cellIndex)), () => {
    items.taken = items.taken.sub(source.cellIndex);
    when(source.isCsv.and(items.taken.gt(0)), () => rejectColumns(source));
    reportAmbiguousRow({ channel, dropsRest: 1 });
  });
  subject.file = contents(source.name);
  raise('tooMuchInput');
});

/** Whether there is another value for a vector that takes as many as come. */
export const moreValues = routine({ channel: i32 }, i32, ({ channel }) => {
  const source = sourceOf(channel);
  loop(() => {
    when(hasValue({ channel }), () => give(1));
    // An empty reply gives an empty vector, but an empty row of a file is passed over, unless it is the last.
    const isFirstLine = mutable(statement.linesRead.not());
    unless(isKeyboard(source).or(control.strict).or(isFirstLine).or(items.taken), () =>
      isFirstLine.set(hasMoreText({ channel })),
    );
    unless(source.continues.or(isFirstLine.and(items.taken.not())), () => give(0));
    requestValues({ channel, prompt: literal('? ') });
  });
});

/** Starts on an array whose length is open, which may begin on a line of its own. */
export const beginOpenVector = routine({ channel: i32, kind: i64 }, none, ({ channel, kind }) => {
  noteKind(kind);
  when(hasValue({ channel }), give);
  statement.linesRead = items.taken = i32(0);
});

export const endOpenVector = routine({ vector: i32, count: i32, frame: i32 }, none, ({ vector, count, frame }) => {
  view(ARRAY, vector).rows = count;
  unitAt(frame).inputCount = count.toF64();
});

/** `linput`: returns what `input` left of its line, or else a new line. */
export const inputLine = routine({ channel: i32 }, i64, ({ channel }) => {
  const source = sourceOf(channel);
  unless(hasValue({ channel }), () => requestLine({ channel, prompt: literal('? ') }));
  source.hasValues = i32(0);
  noteReading(source, 0);
  give(rest(contents(source.line), source.cursor));
});
