/** Input for Minimal BASIC and BEYSIK, which do not have Multics's value-by-value dialogue. */
import {
  f64,
  forRange,
  give,
  type I32,
  i32,
  i64,
  loop,
  mutable,
  none,
  routine,
  unless,
  when,
} from '../builder/index.js';
import { fail, raise } from '../core/faults.js';
import { keyboard, terminal } from '../core/io/streams.js';
import { parseNumber } from '../core/numbers/parse.js';
import { requestLine } from '../core/prompt.js';
import { control } from '../core/state.js';
import { mayHaveDecimalComma } from '../core/tables/data-errors.js';
import { field, FieldForm, scanField, trimEnd } from '../core/tables/fields.js';
import { charAt, contents, length, literal, rest } from '../core/text/text.js';
import { fromLastValue, hasValue, nextNumber, requestValues } from './input.js';

/** Minimal BASIC: asks until a whole reply fits `kinds`, which has `$` for each string and `#` for each number. */
export const awaitWholeReply = routine({ kinds: i64 }, none, ({ kinds }) => {
  loop(() => {
    requestLine({ channel: terminal.self, prompt: literal('? ') });
    when(replyFits({ line: contents(keyboard.line), kinds }), give);
  });
});

const isUnquotedCharacter = (character: I32): I32 =>
  character.is(' +-.').or(character.between(48, 57)).or(character.between(65, 90));

const replyFits = routine({ line: i64, kinds: i64 }, i32, ({ line, kinds }) => {
  const at = mutable(i32(0));
  forRange(0, length(kinds), (index) => {
    when(at.gt(length(line)), () => fail('tooLittleInput'));
    const form = scanField({ line, from: at });
    when(form.eq(FieldForm.malformed), () => fail('badStringReply', rest(line, at)));
    const isUnquoted = form.eq(FieldForm.unquoted);
    when(isUnquoted, () => (field.text = trimEnd({ text: field.text })));
    const { text } = field;
    when(isUnquoted.and(length(text).not()), () => fail('tooLittleInput'));
    const checkNumber = (): void =>
      unless(isUnquoted.and(parseNumber({ text, innerBlanks: 0 }).isFinite()), () => fail('badNumberReply', text));
    const checkString = (): void => {
      when(length(text).gt(control.maxString), () => fail('badStringReply', text));
      when(isUnquoted.and(control.strict), () => {
        forRange(0, length(text), (place) =>
          unless(isUnquotedCharacter(charAt(text, place)), () => fail('badStringReply', text)),
        );
      });
    };
    when(charAt(kinds, index).is('#'), checkNumber, checkString);
    at.set(field.end.add(1));
  });
  when(at.gt(length(line)), () => give(1));
  raise('tooMuchInput');
  when(mayHaveDecimalComma({ line, wanted: length(kinds) }), () => raise('decimalComma', line));
  give(0);
});

/** The next field of a reply that `awaitWholeReply` has passed. */
export const replyString = routine({}, i64, () => {
  const form = scanField({ line: contents(keyboard.line), from: keyboard.cursor });
  keyboard.cursor = field.end.add(1);
  when(form.eq(FieldForm.unquoted), () => give(trimEnd({ text: field.text })));
  give(field.text);
});

export const replyNumber = routine({}, f64, () => {
  give(parseNumber({ text: replyString({}), innerBlanks: 0 }));
});

/** BEYSIK: the next number, from this line or a later one, with no prompt. */
export const unpromptedNumber = routine({}, f64, () => {
  loop((leave) => {
    when(hasValue({ channel: terminal.self }), leave);
    requestValues({ channel: terminal.self, prompt: 0 });
  });
  const value = nextNumber({ channel: terminal.self });
  unless(value.isFinite(), () => {
    keyboard.hasValues = i32(0);
    fail('badNumberReply', fromLastValue(keyboard));
  });
  give(value);
});
