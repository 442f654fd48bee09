/** Writes text to a channel and counts its column, for the Dartmouth family and Unix bas. */
import {
  code,
  forRange,
  type I32,
  i32,
  i64,
  increment,
  load,
  mutable,
  none,
  routine,
  store,
  when,
} from '../../builder/index.js';
import { flushStream } from '../ending.js';
import { addressAt, length, textOf } from '../text/text.js';
import { BUFFER_BYTES, commit, reach } from './buffering.js';
import { channelAt } from './channel.js';
import { showOutput } from './pacing.js';
import { storePrintable } from './printable.js';
import { errors, keyboard, terminal } from './streams.js';

/** Every byte but those that continue a UTF-8 sequence takes a column. */
export const takesColumn = (character: I32): I32 => character.and(0x1c0).ne(0x80);

/** Writes with no regard to the margin. What the file has after the text may be overwritten. */
export const putText = routine({ channel: i32, text: i64 }, none, ({ channel, text }) => {
  const file = channelAt(channel);
  forRange(
    0,
    length(text),
    (first) => {
      const count = length(text).sub(first).min(BUFFER_BYTES);
      const [source, target] = [addressAt(text, first), reach(file, count)];
      const printable = storePrintable({ target, text: textOf(source, count), takesHigh: 0 });
      const column = mutable(file.column.add(printable));
      forRange(printable, count, (at) => {
        const character = load.u16(source.add(at.shl(1)));
        store.u8(target.add(at), character);
        increment(column, takesColumn(character));
      });
      commit(file, count);
      file.column = column;
    },
    BUFFER_BYTES,
  );
});

export const printNewline = routine({ channel: i32 }, none, ({ channel }) => {
  store.u8(reach(channelAt(channel), 1), code('\n'));
  commit(channelAt(channel), 1);
  channelAt(channel).column = i32(0);
});

/**
 * Ends a statement that printed. Replies that `input` had saved are dropped, and a terminal gets the output at once.
 */
export const endPrint = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  when(channel.eq(terminal.self), () => (keyboard.hasValues = i32(0)));
  when(
    channel.eq(errors.self),
    () => [terminal, errors].forEach(({ self }) => flushStream({ channel: self })),
    () => when(file.isTerminal, () => showOutput({ channel })),
  );
});
