import { Placeholder } from '../../abi/faults.js';
import {
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  statics,
  store,
  when,
} from '../builder/index.js';
import { raise } from '../faults.js';
import { subject } from '../messages.js';
import { lastParsed } from '../numbers/parse.js';
import { plainAt } from '../text/lookalikes.js';
import { extendString, position } from '../text/strings.js';
import { charAt, contents, length, literal, rest } from '../text/text.js';
import { channelAt, Medium } from './channel.js';
import { trimEnd } from './fields.js';
import { failFile } from './window.js';

/** Telling the user of data that cannot be read, or that the rules read in a way that was hardly meant. */

const { detail, first } = Placeholder;
const IN_LINE = `line ${first} of the file`;

/** Whether blanks divide the digits of `text`, as they would two numbers. */
const hasDividedDigits = routine({ text: i64 }, i32, ({ text }) => {
  const [at, isAfterDigit, isAfterGap] = [0, 0, 0].map((start) => mutable(i32(start)));
  loopWhile(
    () => at.lt(length(text)),
    () => {
      const { character, next } = plainAt(text, at);
      const isDigit = character.between(48, 57).or(character.is('.'));
      when(isDigit.and(isAfterGap), () => give(1));
      isAfterGap.set(character.is(' ').and(isAfterGap.or(isAfterDigit)));
      isAfterDigit.set(isDigit);
      at.set(next);
    },
  );
  give(0);
});

/** Each doubt that has been told, with the name of its file, one after another in a string block. */
const told = statics({ doubts: 'i32' });

const doubt = routine({ channel: i32, cause: i64, text: i64 }, none, ({ channel, cause, text }) => {
  const file = channelAt(channel);
  when(file.lastDoubt.eq(cause), give);
  file.lastDoubt = cause;
  const before = length(contents(told.doubts));
  for (const part of [cause, contents(file.name), literal('\0')])
    told.doubts = extendString({ block: told.doubts, text: part });
  const all = contents(told.doubts);
  when(position({ text: all, part: rest(all, before), from: 1 }).le(before), () => {
    store.i32(told.doubts, before);
    give();
  });
  Object.assign(subject, { file: contents(file.name), cause, first: file.lineNumber.toF64() });
  raise('doubtfulInput', trimEnd({ text }));
});

/** `text` has just been parsed as a number, without its blanks. */
export function doubtNumber(channel: I32, text: I64): void {
  const why = 'read as one number, since only a comma separates values';
  const doubtIt = (): void => {
    const isStream = channelAt(channel).medium.eq(Medium.stream);
    const cause = select(
      isStream,
      literal(`"${detail}" is ${why}`),
      literal(`${IN_LINE} has "${detail}", which is ${why}`),
    );
    doubt({ channel, cause, text });
  };
  when(lastParsed.hadInnerBlank, () => when(hasDividedDigits({ text }), doubtIt));
}

/** The current line has an empty value, and a later one is being taken in its place. */
export function doubtEmptyValue(channel: I32): void {
  const why = 'an empty value, which is skipped, so that later ones move up';
  const file = channelAt(channel);
  const isStream = file.medium.eq(Medium.stream);
  const cause = select(isStream, literal(`"${detail}" has ${why}`), literal(`${IN_LINE}, "${detail}", has ${why}`));
  doubt({ channel, cause, text: contents(file.line) });
}

/** Ends the unit for a value in a file that is not of the kind wanted, with the likeliest reason. */
export const rejectValue = routine(
  { channel: i32, text: i64, isNumeric: i32 },
  none,
  ({ channel, text, isNumeric }) => {
    const file = channelAt(channel);
    const line = contents(file.line);
    subject.detail = trimEnd({ text });
    subject.first = file.lineNumber.toF64();
    const because = (condition: I32, reason: string): void =>
      when(condition, () => failFile(file, 'badFileInput', literal(`${IN_LINE} has "${detail}", ${reason}`)));
    const hasDigit = mutable(i32(0));
    forRange(0, length(text), (at) => hasDigit.set(hasDigit.or(charAt(text, at).between(48, 57))));
    const opening = plainAt(text, i32(0)).character;
    const isWord = opening.or(32).between(97, 122).or(hasDigit.not());
    const hasSemicolon = position({ text: line, part: literal(';'), from: 1 }).ne(0);

    because(isNumeric.not(), 'whose quotes do not enclose one whole value');
    because(isWord.and(file.lineNumber.eq(1)), 'which is not a number (if that is a header, skip it with linput)');
    because(hasSemicolon, 'which is not a number (separate values with "," and not ";", and write a decimal point)');
    because(opening.is('"').and(hasDigit), 'which is a string (write numbers without quotes)');
    because(hasDividedDigits({ text }), 'which is not a number (separate values with commas)');
    because(i32(1), 'which is not a number');
  },
);
