/** Reading a sequential file, a random file's record or the keyboard, one character at a time. */
import { Mode } from '../../../abi/microsoft/layouts.js';
import {
  give,
  hasScreen,
  type I32,
  i32,
  increment,
  load,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  statics,
  unless,
  when,
} from '../../builder/index.js';
import { fetch } from '../../core/io/buffering.js';
import { channelAt, CodePage, CONTROL_Z, Encoding } from '../../core/io/channel.js';
import { isFollower } from '../../core/io/encodings.js';
import { END, nextPoint } from '../../core/io/lines.js';
import { readPrintable } from '../../core/io/printable.js';
import { charAt, contents, length } from '../../core/text/text.js';
import { admitCharacter } from '../code-page.js';
import { channelOf, deviceAt, Medium } from '../devices.js';
import { awaitPipedKey } from '../piped-keys.js';
import { awaitKey } from '../screen/keys.js';

/**
 * The lookahead. `key` is one more than the key that has been peeked at, or 0. `bytes` is the size of a sequential
 * file's next character, and 0 for any other device.
 */
const ahead = statics({ key: 'i32', bytes: 'i32' });

const peekKey = routine({}, i32, () => {
  unless(ahead.key, () => (ahead.key = (hasScreen() ? awaitKey({}).and(255) : awaitPipedKey()).add(1)));
  give(ahead.key.sub(1));
});

/**
 * Emits code that yields the next character without consuming it, or `END`. Most are ASCII, and already in a buffer,
 * which only a sequential file's channel has anything in.
 */
export function peek(device: I32): I32 {
  const [channel, character] = [channelOf(deviceAt(device)), mutable(i32(0))];
  const offset = channel.position.sub(channel.bufferStart);
  when(offset.below(channel.bufferLength), () =>
    when(channel.encoding.eq(Encoding.bytes), () => character.set(load.u8(channel.buffer.add(offset)))),
  );
  when(
    character.between(1, 0x7f).and(character.ne(CONTROL_Z)),
    () => (ahead.bytes = i32(1)),
    () => character.set(peekUnusual({ device })),
  );
  return character;
}

const peekUnusual = routine({ device: i32 }, i32, ({ device }) => {
  const file = deviceAt(device);
  ahead.bytes = i32(0);
  when(file.medium.eq(Medium.keyboard), () => give(peekKey({})));
  when(file.mode.eq(Mode.random), () => {
    when(file.cursor.ge(file.recordLength), () => give(END));
    give(load.u16(file.record.add(file.cursor.shl(1))));
  });
  const channel = channelOf(file);
  const { position } = channel;
  when(position.ge(channel.size), () => give(END));
  const character = mutable(load.u8(fetch({ channel: channel.self, count: 1 })));
  const isEncoded = character.ge(0x80).and(channel.codePage.ne(CodePage.dos)).or(channel.encoding.gt(Encoding.bytes));
  when(isEncoded, () => {
    channel.position = position;
    character.set(admitCharacter({ point: nextPoint({ channel: channel.self }) }));
  });
  ahead.bytes = channel.position.sub(position);
  channel.position = position;
  give(select(character.eq(CONTROL_Z), i32(END), character));
});

/** Emits code that consumes the character that `peek` has just yielded. */
export function advance(device: I32): void {
  const file = deviceAt(device);
  const [channel, { bytes }] = [channelOf(file), ahead];
  const elsewhere = (): void =>
    when(
      file.medium.eq(Medium.keyboard),
      () => (ahead.key = i32(0)),
      () => (file.cursor = file.cursor.add(1)),
    );
  when(bytes, () => (channel.position = channel.position.add(bytes)), elsewhere);
}

/** Consumes what `readPrintable` would of a sequential file, and yields how many characters that is. */
export function takePrintable(device: I32, terms: Record<'target' | 'most' | 'stop' | 'otherStop', I32 | number>): I32 {
  const channel = channelOf(deviceAt(device));
  return readPrintable({ channel: channel.self, takesHigh: channel.codePage.eq(CodePage.dos), ...terms });
}

/**
 * INPUT # reads a table a line at a time. Before characters are read, this takes the file's position back to the first
 * one that INPUT # has not used.
 */
export const returnUnread = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  const line = contents(file.line);
  const isInLine = file.hasValues.and(file.cursor.le(length(line)));
  const skipIf = (holds: (point: I32) => I32): void => {
    const { position } = file;
    unless(holds(nextPoint({ channel })), () => (file.position = position));
  };
  const isLineFeed = (point: I32): I32 => point.is('\n');
  when(isInLine.not().and(file.afterCarriageReturn), () => skipIf(isLineFeed));
  when(isInLine, () => {
    file.position = file.lineStart;
    file.lineNumber = file.lineNumber.sub(1);
    // The line has no NULs, and has each line end as one LF.
    skipIf(isLineFeed);
    const at = mutable(i32(0));
    loopWhile(
      () => at.lt(file.cursor),
      () => {
        const point = nextPoint({ channel });
        when(point.is('\r'), () => skipIf(isLineFeed));
        increment(at, point.ne(0));
        loopWhile(
          () => at.lt(file.cursor).and(isFollower(charAt(line, at))),
          () => increment(at),
        );
      },
    );
  });
  file.hasValues = file.afterCarriageReturn = i32(0);
});
