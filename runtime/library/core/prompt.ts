/** Reads a line for a statement that takes input, in the Dartmouth family and in Unix bas. */
import { give, type I32, i32, i64, none, routine, unless, when } from '../builder/index.js';
import { failPastEnd } from './io/buffering.js';
import type { Channel } from './io/channel.js';
import { readLine, showPrompt } from './io/lines.js';
import { printNewline, putText } from './io/print.js';
import { keyboard, sourceOf, terminal } from './io/streams.js';
import { shared } from './state.js';
import { leaveRow } from './tables/values.js';
import { contents } from './text/text.js';

export const isKeyboard = (source: Channel): I32 => source.self.eq(keyboard.self);

/**
 * Reads a line into the source's `line`, after showing `prompt` if a user is to type it. The end of input is a fault.
 */
export const requestLine = routine({ channel: i32, prompt: i64 }, none, ({ channel, prompt }) => {
  const source = sourceOf(channel);
  when(isKeyboard(source), () => {
    putText({ channel: terminal.self, text: prompt });
    showPrompt();
  });
  leaveRow(source);
  unless(readLine({ channel: source.self }), () => failPastEnd(source, 'endOfInput'));
  source.continues = i32(0);
  unless(isKeyboard(source), give);
  when(shared.echo.and(keyboard.isTerminal.not()), () => {
    putText({ channel: terminal.self, text: contents(keyboard.line) });
    printNewline({ channel: terminal.self });
  });
  terminal.column = i32(0);
});
