/** Reads text, however it was saved, and delivers its lines in UTF-8. */
import {
  code,
  forRange,
  give,
  type I32,
  i32,
  i64,
  increment,
  load,
  loop,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { free } from '../blocks.js';
import { control } from '../state.js';
import { extendString } from '../text/strings.js';
import { charAt, contents, length, textOf } from '../text/text.js';
import { failFile, fetch, readMoreOfPipe, receive } from './buffering.js';
import { type Channel, channelAt, CodePage, CONTROL_Z, Encoding, isDosFile, isStream, Medium } from './channel.js';
import {
  breaksUtf8,
  BYTE_ORDER_MARK,
  codePageOf,
  encodingOf,
  firstBitsOf,
  firstByteOf,
  followerOf,
  followersFor,
  followersOf,
  isFollower,
  pointOfByte,
} from './encodings.js';
import { showOutput } from './pacing.js';
import { OVERRUN, readPrintable } from './printable.js';
import { keyboard, terminal } from './streams.js';

export const END = -1;

const nextByte = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  when(file.medium.ne(Medium.stream), () => {
    when(file.position.ge(file.size), () => unless(readMoreOfPipe({ channel }), () => give(END)));
    give(load.u8(fetch({ channel, count: 1 })));
  });
  when(file.position.eq(file.bufferLength), () => {
    const count = receive({ channel, address: file.buffer, size: file.capacity });
    unless(count, () => give(END));
    file.position = i32(0);
    file.bufferLength = count;
  });
  file.position = file.position.add(1);
  give(load.u8(file.buffer.add(file.position).sub(1)));
});

/** Reads a byte, or a UTF-16 code unit. The first call decides the encoding, if that is not yet known. */
function nextUnit(channel: I32): I32 {
  const file = channelAt(channel);
  const [{ position }, unit] = [file, mutable(i32(0))];
  const offset = position.sub(file.bufferStart);
  // Padding may lie in the buffer beyond the file's size.
  const isInFile = position.lt(file.size).or(isStream(file));
  const takeBuffered = (): void => {
    unit.set(load.u8(file.buffer.add(offset)));
    file.position = position.add(1);
  };
  when(offset.below(file.bufferLength).and(isInFile).and(file.encoding.eq(Encoding.bytes)), takeBuffered, () =>
    unit.set(decodeUnit({ channel })),
  );
  return unit;
}

const decodeUnit = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const first = nextByte({ channel });
  when(first.eq(END), () => give(END));
  unless(file.encoding, () => {
    const offset = file.position.sub(file.bufferStart);
    file.encoding = encodingOf(first, select(offset.lt(file.bufferLength), load.u8(file.buffer.add(offset)), 1));
  });
  when(file.encoding.eq(Encoding.bytes), () => give(first));
  const second = nextByte({ channel }).max(0);
  give(select(file.encoding.eq(Encoding.utf16le), second.shl(8).or(first), first.shl(8).or(second)));
});

/** The code point that `unit` starts in UTF-16. */
function withLowSurrogate(channel: I32, unit: I32): I32 {
  const point = mutable(unit);
  when(unit.between(0xd800, 0xdbff), () => {
    point.set(unit.and(0x3ff).shl(10).or(nextUnit(channel).and(0x3ff)).add(0x10000));
  });
  return point;
}

/** Reads the next code point, with nothing filtered out. Returns `END` if there is none. */
export const nextPoint = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const first = nextUnit(channel);
  when(first.lt(0x80).or(file.encoding.ne(Encoding.bytes)), () => give(withLowSurrogate(channel, first)));
  const [codePage, followers, { position }] = [codePageOf({ channel }), followersOf(first), file];
  const isValid = mutable(codePage.ne(CodePage.dos).and(breaksUtf8(first, i32(0)).not()));
  const point = mutable(firstBitsOf(first, followers));
  forRange(0, followers, () => {
    const byte = nextByte({ channel });
    isValid.set(isValid.and(isFollower(byte)));
    point.set(point.shl(6).or(byte.and(0x3f)));
  });
  when(isValid, () => give(point));
  file.position = position;
  give(pointOfByte({ byte: first, codePage }));
});

/**
 * Reads the next unit of text, and returns any line end as LF. NULs and the LF of a CR LF are skipped. So is a Ctrl-Z,
 * except in a file that GW-BASIC has open, where it is the end.
 */
export const nextCharacter = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  loop(() => {
    const unit = nextUnit(channel);
    when(unit.eq(CONTROL_Z).and(isDosFile(file)), () => {
      unreadUnit(file);
      give(END);
    });
    const isSecondHalf = file.afterCarriageReturn.and(unit.is('\n'));
    file.afterCarriageReturn = unit.is('\r');
    const isPadding = unit.eq(0).or(unit.eq(CONTROL_Z)).or(unit.eq(BYTE_ORDER_MARK));
    unless(isSecondHalf.or(isPadding), () => give(select(unit.is('\r'), i32(code('\n')), unit)));
  });
});

/** Leaves the unit that was last read to be read again. */
export function unreadUnit(file: Channel): void {
  file.position = file.position.sub(select(file.encoding.eq(Encoding.bytes), i32(1), 2));
}

const encoded = staticBytes(8);

/**
 * Appends a code point to a string block in UTF-8, or with `raw` one byte as it is. Returns the block to use from then
 * on.
 */
export const appendTo = routine({ block: i32, point: i32, raw: i32 }, i32, ({ block, point, raw }) => {
  const extra = select(raw, i32(0), followersFor(point));
  store.u16(encoded, firstByteOf(point, extra));
  forRange(1, extra.add(1), (at) => store.u16(at.shl(1), followerOf(point, extra.sub(at)), encoded));
  give(extendString({ block, text: textOf(encoded, extra.add(1)) }));
});

const RUN_LENGTH = 256;
const run = staticBytes(2 * (RUN_LENGTH + OVERRUN));

/** Adds to the line a character that has been read from a file of bytes, with the printable ones that follow it. */
function appendRun(file: Channel, first: I32): void {
  store.u16(run, first);
  // The caller must see the first byte above ASCII, if there is one.
  const terms = { most: RUN_LENGTH - 1, takesHigh: first.ge(0x80), stop: 0, otherStop: 0 };
  const count = readPrintable({ channel: file.self, target: run + 2, ...terms });
  file.line = extendString({ block: file.line, text: textOf(run, count.add(1)) });
}

/** Reads a line into the channel's `line`. Returns 0 at the end of the input. */
export const readLine = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  when(file.line, () => store.i32(file.line, 0));
  file.cursor = i32(0);
  // A file that is read from its start may have been rewritten, so forget what was learnt of it.
  unless(file.lineNumber, () => {
    file.tableSeparator = file.width = file.cellIndex = file.decimalMarks = file.codePage = i32(0);
    file.pastResumers = file.skipper = file.reader = file.starter = file.unsplitShape = i32(0);
  });
  const seen = mutable(i32(0));
  loop((leave) => {
    const point = withLowSurrogate(channel, nextCharacter({ channel }));
    when(point.eq(END), () => when(load.i32(file.line), leave, () => give(0)));
    when(point.is('\n'), leave);
    seen.set(seen.or(point));
    when(
      file.encoding.eq(Encoding.bytes),
      () => appendRun(file, point),
      () => (file.line = appendTo({ block: file.line, point, raw: 0 })),
    );
    when(load.i32(file.line).gt(control.maxInputLine), () => failFile(file, 'inputLineTooLong'));
  });
  file.lineNumber = file.lineNumber.add(1);
  when(seen.ge(0x80).and(file.encoding.eq(Encoding.bytes)), () => normalize({ channel }));
  give(1);
});

/**
 * Drops a UTF-8 byte-order mark, and converts a line that is in a code page. A file may mix UTF-8 with Windows-1252.
 */
const normalize = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  const [text, codePage] = [contents(file.line), codePageOf({ channel })];
  // Multics may have appended UTF-8 to any file. In GW-BASIC, a line of a DOS file is valid UTF-8 only by chance.
  const raw = isUtf8({ text }).and(codePage.eq(CodePage.dos).and(isDosFile(file)).not());
  const hasByteOrderMark = raw
    .and(charAt(text, 0).eq(0xef))
    .and(charAt(text, 1).eq(0xbb))
    .and(charAt(text, 2).eq(0xbf));
  when(raw.and(hasByteOrderMark.not()), give);
  const block = mutable(i32(0));
  forRange(hasByteOrderMark.mul(3), length(text), (at) => {
    const byte = charAt(text, at);
    block.set(appendTo({ block, point: select(raw, byte, pointOfByte({ byte, codePage })), raw }));
  });
  free({ block: file.line });
  file.line = block;
});

const isUtf8 = routine({ text: i64 }, i32, ({ text }) => {
  const expected = mutable(i32(0));
  forRange(0, length(text), (at) => {
    const byte = charAt(text, at);
    when(breaksUtf8(byte, expected), () => give(0));
    increment(expected, select(expected, i32(-1), followersOf(byte)));
  });
  give(expected.not());
});

/** Runs `body`, which may read lines of a file, and then goes back to the line that was being read. */
export function lookAhead(file: Channel, body: () => void): void {
  const { line, cursor, position, afterCarriageReturn, lineNumber } = file;
  file.line = i32(0);
  body();
  free({ block: file.line });
  Object.assign(file, { line, cursor, position, afterCarriageReturn, lineNumber });
}

const SinceTest = { neverTested: 0, noValuesRead: 1, valuesRead: 2 } as const;

/** Notes that the program has tested for the end of the file. */
export function noteTest(file: Channel): void {
  file.sinceTest = i32(SinceTest.noValuesRead);
}

/**
 * Notes whether a statement reads values or whole lines, for `hasMoreText`. If a loop does both between two tests for
 * the end, the file counts as read for its values.
 */
export function noteReading(file: Channel, readsValues: 0 | 1): void {
  if (readsValues) {
    file.readsValues = i32(1);
    when(file.sinceTest, () => (file.sinceTest = i32(SinceTest.valuesRead)));
  } else when(file.sinceTest.ne(SinceTest.valuesRead), () => (file.readsValues = i32(0)));
}

/**
 * Whether a text file has more to read. While it is read for its values, rows of blanks and separators do not count.
 */
export const hasMoreText = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const { position, afterCarriageReturn } = file;
  const found = mutable(i32(0));
  loop((leave) => {
    const character = nextCharacter({ channel });
    when(character.eq(END), leave);
    found.set(file.readsValues.and(character.is(' \t\n,;')).not());
    when(found, leave);
  });
  file.position = position;
  file.afterCarriageReturn = afterCarriageReturn;
  noteTest(file);
  give(found);
});

/**
 * Sends a prompt if a person may see it. Otherwise it waits until the input must be read, so that a pipe of replies
 * does not cost a write for each.
 */
export function showPrompt(): void {
  when(terminal.isTerminal.or(keyboard.isTerminal), () => showOutput({ channel: terminal.self }));
}
