/** The input of `expr()`. */
import { f64, give, i32, i64, routine, select, when } from '../builder/index.js';
import { keyboard, terminal } from '../core/io/streams.js';
import { parseNumber } from '../core/numbers/parse.js';
import { requestLine } from '../core/prompt.js';
import { skipBlanks } from '../core/text/lookalikes.js';
import { position } from '../core/text/strings.js';
import { charAt, contents, length, literal, rest } from '../core/text/text.js';

/** Reads a line, with no prompt. */
export const expressionLine = routine({}, i64, () => {
  requestLine({ channel: terminal.self, prompt: 0 });
  give(contents(keyboard.line));
});

/**
 * Returns the value of a line that is just a number, and otherwise NaN. `_` negates the number. A sign and a capital
 * `E` are allowed unless `strict`.
 */
export const lineAsNumber = routine({ line: i64, strict: i32 }, f64, ({ line, strict }) => {
  const first = skipBlanks({ text: line, from: 0 });
  when(first.eq(length(line)), () => give(NaN));
  const negated = charAt(line, first).is('_');
  const digits = rest(line, first.add(negated));
  when(strict.and(charAt(digits, 0).is('+-')), () => give(NaN));
  when(strict.and(position({ text: digits, part: literal('E'), from: 1 }).ne(0)), () => give(NaN));
  const value = parseNumber({ text: digits, innerBlanks: 0 });
  give(select(negated, value.neg(), value));
});
