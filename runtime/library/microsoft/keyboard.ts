/** INPUT and LINE INPUT from the keyboard. */
import { faultCode, Placeholder } from '../../abi/faults.js';
import { MAX_GW_STRING } from '../../abi/microsoft/layouts.js';
import {
  f64,
  forRange,
  forRangeDown,
  give,
  hasScreen,
  type I32,
  i32,
  i64,
  increment,
  loop,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  statics,
  unless,
  when,
} from '../builder/index.js';
import { isDigit } from '../core/io/encodings.js';
import { readLine, showPrompt } from '../core/io/lines.js';
import { keyboard, terminal } from '../core/io/streams.js';
import { subject } from '../core/messages.js';
import { report } from '../core/reporting.js';
import { control, shared } from '../core/state.js';
import { charAt, contents, length, literal, slice } from '../core/text/text.js';
import { admitText } from './code-page.js';
import { gwScreen } from './devices.js';
import { demand, failPastHandler } from './errors.js';
import { scanned, scanNumber } from './numbers.js';
import { piped } from './piped-keys.js';
import { gwEndLine, gwNewLine, gwPutText } from './print.js';
import { editLine, editsLines } from './screen/editor.js';
import { feedLine, placeCharacter } from './screen/grid.js';
import { showText } from './screen/host.js';
import { forgetPolls } from './screen/keys.js';
import { noteNewLine, noteTyping } from './stream.js';

export const withoutTrailingBlanks = routine({ text: i64 }, i64, ({ text }) => {
  forRangeDown(0, length(text), (at) => unless(charAt(text, at).is(' '), () => give(slice(text, 0, at.add(1)))));
});

/**
 * Reads the next line into a temporary. If single keys have been taken from a line, and only blanks are left of it, the
 * line after it is read instead, when there is one.
 */
const typedLine = routine({}, i64, () => {
  showPrompt();
  unless(readLine({ channel: keyboard.self }), () => failPastHandler('inputPastEnd'));
  if (hasScreen()) {
    const isBlank = length(withoutTrailingBlanks({ text: contents(keyboard.line) })).not();
    when(piped.isInLine.and(isBlank), () => readLine({ channel: keyboard.self }));
    piped.isInLine = i32(0);
  }
  give(admitText({ text: contents(keyboard.line) }));
});

/**
 * Prompts, and reads a reply. `keepsLine` asks for the cursor to stay where the reply ends, as `INPUT;` does, though a
 * terminal's own Enter does not allow that.
 */
export const gwAskLine = routine({ prompt: i64, keepsLine: i32 }, i64, ({ prompt, keepsLine }) => {
  const device = gwScreen({});
  gwPutText({ device, text: prompt });
  if (hasScreen()) {
    forgetPolls();
    when(editsLines(), () => {
      const line = editLine({});
      unless(keepsLine, () => gwEndLine({ device }));
      give(withoutTrailingBlanks({ text: line }));
    });
    showText({});
  }
  const text = withoutTrailingBlanks({ text: typedLine({}) });
  const staysOnLine = keepsLine.and(keyboard.isTerminal.not());
  const echo = (): void => {
    gwPutText({ device, text });
    unless(staysOnLine, () => gwNewLine({ device }));
  };
  when(shared.echo.and(keyboard.isTerminal.not()), echo, () => {
    if (hasScreen()) {
      forRange(0, length(text), (at) => placeCharacter({ character: charAt(text, at) }));
      unless(staysOnLine, () => feedLine({}));
    }
    when(staysOnLine, () => noteTyping(length(text).min(i32(79).sub(terminal.column).max(0))), noteNewLine);
  });
  if (hasScreen()) showText({});
  demand(length(text).le(MAX_GW_STRING), 'lineBufferOverflow');
  give(text);
});

/** The reply that is being read. `at` is where the next field starts, or past the end once the last has been taken. */
const reply = statics({ line: 'i64', at: 'i32', isQuoted: 'i32', isMalformed: 'i32' });

/** The next field of the reply. */
export const gwReplyText = routine({}, i64, () => {
  const { line } = reply;
  const at = mutable(reply.at);
  const isAt = (character: string): I32 => at.lt(length(line)).and(charAt(line, at.min(length(line))).is(character));
  const passWhile = (holds: () => I32): void =>
    loopWhile(
      () => at.lt(length(line)).and(holds()),
      () => increment(at),
    );
  passWhile(() => isAt(' '));
  const isQuoted = isAt('"');
  increment(at, isQuoted);
  const first = at.add(0);
  passWhile(() => select(isQuoted, isAt('"'), isAt(',')).not());
  const text = slice(line, first, at);
  increment(at, isQuoted.and(isAt('"')));
  passWhile(() => isAt(' '));
  Object.assign(reply, { at: at.add(1), isQuoted, isMalformed: at.lt(length(line)).and(isAt(',').not()) });
  when(isQuoted, () => give(text));
  give(withoutTrailingBlanks({ text }));
});

export const gwReplyNumber = routine({}, f64, () => give(scanNumber({ text: gwReplyText({}) })));

/**
 * The original takes `7 2001` for 72001, `1.234.567` for 1.234567 and `5%` for 5. For such a reply, this tells the user
 * why basjit does not, and returns 1.
 */
const reportAmbiguousNumber = routine({ text: i64 }, i32, ({ text }) => {
  const because = (condition: I32, reason: string): void =>
    when(condition, () => {
      Object.assign(subject, { detail: text, cause: literal(`"${Placeholder.detail}" ${reason}`) });
      report({ fault: faultCode('doubtfulInput') });
      give(1);
    });
  const [isAfterDigit, isAfterGap, points] = [0, 0, 0].map((start) => mutable(i32(start)));
  forRange(0, length(text), (at) => {
    const character = charAt(text, at);
    const isInNumber = isDigit(character).or(character.is('.'));
    because(
      isInNumber.and(isAfterGap),
      'may be one number or two (write no blank inside one, and a comma between two)',
    );
    increment(points, character.is('.'));
    because(character.is('%'), 'may be a percentage (write the number alone)');
    isAfterGap.set(character.is(' \t').and(isAfterGap.or(isAfterDigit)));
    isAfterDigit.set(isInNumber);
  });
  because(points.gt(1), 'has more than one point');
});

const fits = routine({ types: i64 }, i32, ({ types }) => {
  forRange(0, length(types), (index) => {
    when(reply.at.gt(length(reply.line)), () => give(0));
    const text = gwReplyText({});
    when(reply.isMalformed, () => give(0));
    unless(charAt(types, index).is('$'), () => {
      scanNumber({ text });
      unless(scanned.isWhole.and(reply.isQuoted.not()), () => give(0));
      unless(control.strict, () => when(reportAmbiguousNumber({ text }), () => give(0)));
    });
  });
  give(reply.at.gt(length(reply.line)));
});

/** Asks until a reply has a field for each of `types`, in which `$` stands for a string. */
export const gwAsk = routine({ prompt: i64, keepsLine: i32, types: i64 }, none, ({ prompt, keepsLine, types }) => {
  loop((leave) => {
    Object.assign(reply, { line: gwAskLine({ prompt, keepsLine }), at: 0 });
    when(fits({ types }), leave);
    gwPutText({ device: gwScreen({}), text: literal('?Redo from start\n') });
  });
  reply.at = i32(0);
});
