import { ARRAY } from '../../abi/layouts.js';
import { Leftovers } from '../../abi/options.js';
import {
  f64,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  increment,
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
import { flushStream } from '../ending.js';
import { fail, raise } from '../faults.js';
import { subject } from '../messages.js';
import { parseNumber } from '../numbers/parse.js';
import { shared, unitAt } from '../state.js';
import { charAt, contents, length, literal, rest, slice } from '../text/text.js';
import type { Channel } from './channel.js';
import { doubtEmptyValue, doubtNumber, rejectValue } from './doubts.js';
import { field, FieldForm, scanField, skipSeparators, trimEnd, withoutBlanks } from './fields.js';
import { readLine } from './lines.js';
import { printNewline, putText } from './print.js';
import { keyboard, sourceOf, terminal } from './streams.js';
import { failPastEnd } from './window.js';

/** The Multics input dialogue: values are taken one by one, and only a bad or missing one is asked for again. */

const statement = statics({ linesRead: 'i32', valuesTaken: 'i32', allowsAmpersand: 'i32' });
const isKeyboard = (source: Channel): I32 => source.self.eq(keyboard.self);

/** Reads a line, after `prompt` if it comes from the user. The end of the input is a fault. */
export const requestLine = routine({ channel: i32, prompt: i64 }, none, ({ channel, prompt }) => {
  const source = sourceOf(channel);
  when(isKeyboard(source), () => {
    putText({ channel: terminal.self, text: prompt });
    flushStream({ channel: terminal.self });
  });
  unless(readLine({ channel: source.self }), () => failPastEnd(source, 'endOfInput'));
  source.hasValues = i32(1);
  source.continues = i32(0);
  unless(isKeyboard(source), give);
  when(shared.echo.and(keyboard.isTerminal.not()), () => {
    putText({ channel: terminal.self, text: contents(keyboard.line) });
    printNewline({ channel: terminal.self });
  });
  terminal.column = i32(0);
});

const requestValues = routine({ channel: i32, prompt: i64 }, none, ({ channel, prompt }) => {
  const source = sourceOf(channel);
  requestLine({ channel, prompt });
  statement.linesRead = statement.linesRead.add(1);
  const line = trimEnd({ text: contents(source.line) });
  when(statement.allowsAmpersand.and(length(line).gt(0)), () => {
    source.continues = charAt(line, length(line).sub(1)).is('&');
    when(source.continues, () =>
      store.i32(source.line, length(trimEnd({ text: slice(line, 0, length(line).sub(1)) }))),
    );
  });
});

export const beginInput = routine({ channel: i32, allowsAmpersand: i32 }, none, ({ channel, allowsAmpersand }) => {
  statement.linesRead = i32(0);
  statement.valuesTaken = i32(0);
  statement.allowsAmpersand = allowsAmpersand;
  sourceOf(channel).readsValues = i32(1);
});

/** Whether the current line has a value left; if so, the cursor moves to it. */
export const hasValue = routine({ channel: i32 }, i32, ({ channel }) => {
  const source = sourceOf(channel);
  unless(source.hasValues, () => give(0));
  const line = contents(source.line);
  const from = source.cursor;
  source.cursor = skipSeparators({ line, from });
  // One comma ends the value before, if there is one.
  const commas = mutable(from.gt(0).neg());
  forRange(from, source.cursor, (at) => increment(commas, charAt(line, at).is(',')));
  when(commas.gt(0), () => (source.hasSkippedValue = i32(1)));
  give(source.cursor.lt(length(line)));
});

function awaitValue(channel: I32): Channel {
  const source = sourceOf(channel);
  loop((leave) => {
    when(hasValue({ channel }), leave);
    when(isKeyboard(source).and(statement.linesRead.gt(0)).and(source.continues.not()), () => raise('tooLittleInput'));
    when(isKeyboard(source).or(source.continues).not().and(statement.valuesTaken.gt(0)), () => {
      const line = trimEnd({ text: contents(source.line) });
      when(
        length(line)
          .gt(0)
          .and(charAt(line, length(line).sub(1)).is(',')),
        () => doubtEmptyValue(source.self),
      );
    });
    requestValues({ channel, prompt: literal('? ') });
  });
  return source;
}

/** Moves past the value that `scanField` has found. */
export function passValue(source: Channel): void {
  source.cursor = field.end;
  when(source.hasSkippedValue, () => doubtEmptyValue(source.self));
  source.hasSkippedValue = i32(0);
}

function accept(source: Channel): void {
  passValue(source);
  statement.valuesTaken = statement.valuesTaken.add(1);
}

function askAgain(channel: I32, fault: 'badNumberReply' | 'badStringReply', item: I64): void {
  raise(fault, item);
  requestValues({ channel, prompt: literal('?') });
}

export const inputNumber = routine({ channel: i32 }, f64, ({ channel }) => {
  loop(() => {
    const source = awaitValue(channel);
    const line = contents(source.line);
    const form = scanField({ line, from: source.cursor });
    const text = slice(line, source.cursor, select(form.eq(FieldForm.malformed), length(line), field.end));
    const value = parseNumber({ text, innerBlanks: 1 });
    when(value.isFinite(), () => {
      accept(source);
      doubtNumber(source.self, text);
      give(value);
    });
    unless(isKeyboard(source), () => rejectValue({ channel, text, isNumeric: 1 }));
    when(charAt(text, 0).is('sS'), () => fail('halted'));
    const item = withoutBlanks({ text: select(form.eq(FieldForm.plain), text, rest(line, source.cursor)) });
    askAgain(channel, 'badNumberReply', item);
  });
});

export const inputString = routine({ channel: i32 }, i64, ({ channel }) => {
  loop(() => {
    const source = awaitValue(channel);
    const line = contents(source.line);
    when(scanField({ line, from: source.cursor }).ne(FieldForm.malformed), () => {
      accept(source);
      give(field.text);
    });
    unless(isKeyboard(source), () => rejectValue({ channel, text: rest(line, source.cursor), isNumeric: 0 }));
    askAgain(channel, 'badStringReply', rest(line, source.cursor));
  });
});

/** A file may have a decimal comma on every line, and one note is enough. */
const noted = statics({ decimalComma: 'i32' });

export const endInput = routine({ channel: i32, leftovers: i32 }, none, ({ channel, leftovers }) => {
  const source = sourceOf(channel);
  const remain = hasValue({ channel });
  source.hasValues = remain.and(leftovers.eq(Leftovers.keep));
  unless(remain.and(leftovers.eq(Leftovers.report)), give);
  subject.file = contents(source.name);
  raise('tooMuchInput');
  const line = trimEnd({ text: contents(source.line) });
  unless(mayHaveDecimalComma({ line, wanted: statement.valuesTaken }), give);
  when(isKeyboard(source).or(noted.decimalComma.not()), () => raise('decimalComma', line));
  noted.decimalComma = i32(1);
});

/** Whether `line` is whole numbers only, and would be just enough if each pair were one number. */
export const mayHaveDecimalComma = routine({ line: i64, wanted: i32 }, i32, ({ line, wanted }) => {
  const [commas, tightCommas] = [mutable(i32(0)), mutable(i32(0))];
  forRange(0, length(line), (at) => {
    const character = charAt(line, at);
    unless(character.is(' ,-0123456789'), () => give(0));
    when(character.is(',').and(at.add(1).lt(length(line))), () => {
      increment(commas);
      increment(tightCommas, commas.and(1).and(charAt(line, at.add(1)).between(48, 57)));
    });
  });
  give(commas.add(1).eq(wanted.shl(1)).and(tightCommas.eq(wanted)));
});

/** For a vector that takes as many values as come: whether there is another. */
export const moreValues = routine({ channel: i32 }, i32, ({ channel }) => {
  loop(() => {
    when(hasValue({ channel }), () => give(1));
    unless(sourceOf(channel).continues.or(statement.linesRead.or(statement.valuesTaken).not()), () => give(0));
    requestValues({ channel, prompt: literal('? ') });
  });
});

/** Starts on an array whose length is open, which may begin on a line of its own. */
export const beginOpenVector = routine({ channel: i32 }, none, ({ channel }) => {
  when(hasValue({ channel }), give);
  statement.linesRead = i32(0);
  statement.valuesTaken = i32(0);
});

export const endOpenVector = routine({ vector: i32, count: i32, frame: i32 }, none, ({ vector, count, frame }) => {
  view(ARRAY, vector).rows = count;
  unitAt(frame).inputCount = count.toF64();
});

/** `linput`: what `input` left of its line, or else a new one. */
export const inputLine = routine({ channel: i32 }, i64, ({ channel }) => {
  const source = sourceOf(channel);
  const from = mutable(i32(0));
  when(
    source.hasValues,
    () => {
      // The cursor has passed the blanks after the comma, but they belong to the rest of the line.
      from.set(source.cursor);
      const line = contents(source.line);
      loop((leave) => {
        when(from.not().or(charAt(line, from.sub(1)).is(',')), leave);
        increment(from, -1);
      });
    },
    () => requestLine({ channel, prompt: literal('? ') }),
  );
  source.hasValues = i32(0);
  source.readsValues = i32(0);
  give(rest(contents(source.line), from));
});
