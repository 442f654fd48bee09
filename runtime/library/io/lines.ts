import { WINDOWS_1252_HIGH } from '../../abi/text.js';
import { free } from '../blocks.js';
import {
  buffer,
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
  store,
  table,
  unless,
  when,
} from '../builder/index.js';
import { control } from '../state.js';
import { extendString } from '../text/strings.js';
import { charAt, contents, length, textOf } from '../text/text.js';
import { type Channel, channelAt, CONTROL_Z, Encoding, Medium } from './channel.js';
import { failFile, fetch, readMoreOfPipe, receive } from './window.js';

/** Reading lines of text, however they were saved, as UTF-8. */

export const END = -1;
const BYTE_ORDER_MARK = 0xfeff;

const nextByte = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  when(file.medium.ne(Medium.stream), () => {
    when(file.position.ge(file.size), () => unless(readMoreOfPipe({ channel }), () => give(END)));
    give(load.u8(fetch({ channel, count: 1 })));
  });
  when(file.position.eq(file.windowLength), () => {
    const count = receive({ channel, address: file.window, size: file.capacity });
    unless(count, () => give(END));
    file.position = i32(0);
    file.windowLength = count;
  });
  file.position = file.position.add(1);
  give(load.u8(file.window.add(file.position).sub(1)));
});

/** Tells UTF-16 by its byte-order mark, or by the zero half of a first character that is ASCII. */
export function encodingOf(first: I32, second: I32): I32 {
  const both = first.shl(8).or(second);
  const isLittle = both.eq(0xfffe).or(second.eq(0).and(first.between(1, 127)));
  const isBig = both.eq(BYTE_ORDER_MARK).or(first.eq(0).and(second.between(1, 127)));
  return select(isLittle, i32(Encoding.utf16le), select(isBig, i32(Encoding.utf16be), Encoding.bytes));
}

/** A byte, or a UTF-16 code unit. */
const nextUnit = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const first = nextByte({ channel });
  when(first.eq(END), () => give(END));
  unless(file.encoding, () => {
    const offset = file.position.sub(file.windowStart);
    file.encoding = encodingOf(first, select(offset.lt(file.windowLength), load.u8(file.window.add(offset)), 1));
  });
  when(file.encoding.eq(Encoding.bytes), () => give(first));
  const second = nextByte({ channel }).max(0);
  give(select(file.encoding.eq(Encoding.utf16le), second.shl(8).or(first), first.shl(8).or(second)));
});

/** Passes over what is not text: the LF of a CR LF, NULs and Ctrl-Z. Any line end comes as LF. */
export const nextCharacter = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  loop(() => {
    const unit = nextUnit({ channel });
    const isSecondHalf = file.afterCarriageReturn.and(unit.is('\n'));
    file.afterCarriageReturn = unit.is('\r');
    const isPadding = unit.eq(0).or(unit.eq(CONTROL_Z)).or(unit.eq(BYTE_ORDER_MARK));
    unless(isSecondHalf.or(isPadding), () => give(select(unit.is('\r'), i32(code('\n')), unit)));
  });
});

const encoded = buffer(8);

/** Appends a code point in UTF-8, or with `raw` one byte as it is. */
export const appendTo = routine({ block: i32, point: i32, raw: i32 }, i32, ({ block, point, raw }) => {
  const extra = select(raw, i32(0), point.ge(0x80).add(point.ge(0x800)).add(point.ge(0x10000)));
  store.u16(
    encoded,
    select(
      extra,
      i32(0xff80)
        .shr(extra)
        .and(0xff)
        .or(point.shr(extra.mul(6))),
      point,
    ),
  );
  forRange(1, extra.add(1), (at) => store.u16(at.shl(1), point.shr(extra.sub(at).mul(6)).and(0x3f).or(0x80), encoded));
  give(extendString({ block, text: textOf(encoded, extra.add(1)) }));
});

const RUN_LENGTH = 128;
const run = buffer(2 * RUN_LENGTH);

/** Most of a line is printable ASCII that is already in the window, and needs no decoding. */
function appendPlainRun(file: Channel): void {
  const offset = file.position.sub(file.windowStart);
  const [source, count] = [file.window.add(offset), mutable(i32(0))];
  forRange(0, file.windowLength.sub(offset).min(RUN_LENGTH), (at, leave) => {
    const byte = load.u8(source.add(at));
    unless(byte.between(code(' '), code('~')), leave);
    store.u16(at.shl(1), byte, run);
    increment(count);
  });
  file.position = file.position.add(count);
  file.line = extendString({ block: file.line, text: textOf(run, count) });
}

/** Reads a line into the channel's `line`. Gives 0 at the end of the input. */
export const readLine = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  when(file.line, () => store.i32(file.line, 0));
  file.cursor = file.hasSkippedValue = i32(0);
  const seen = mutable(i32(0));
  loop((leave) => {
    const point = mutable(nextCharacter({ channel }));
    when(point.eq(END), () => when(load.i32(file.line), leave, () => give(0)));
    when(point.is('\n'), leave);
    when(point.between(0xd800, 0xdbff), () => {
      point.set(point.and(0x3ff).shl(10).or(nextUnit({ channel }).and(0x3ff)).add(0x10000));
    });
    seen.set(seen.or(point));
    file.line = appendTo({ block: file.line, point, raw: file.encoding.eq(Encoding.bytes) });
    when(file.encoding.eq(Encoding.bytes), () => appendPlainRun(file));
    when(load.i32(file.line).gt(control.maxInputLine), () => failFile(file, 'inputLineTooLong'));
  });
  file.lineNumber = file.lineNumber.add(1);
  when(seen.ge(0x80).and(file.encoding.eq(Encoding.bytes)), () => normalize({ channel }));
  give(1);
});

const windows1252 = table(Uint16Array.from(WINDOWS_1252_HIGH, code));

/** Drops a UTF-8 byte-order mark, and takes a line that is not UTF-8 as Windows-1252. */
const normalize = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  const text = contents(file.line);
  const raw = isUtf8({ text });
  const isMarked = raw.and(charAt(text, 0).eq(0xef)).and(charAt(text, 1).eq(0xbb)).and(charAt(text, 2).eq(0xbf));
  when(raw.and(isMarked.not()), give);
  const block = mutable(i32(0));
  forRange(isMarked.mul(3), length(text), (at) => {
    const byte = charAt(text, at);
    const point = select(
      byte.between(0x80, 0x9f).and(raw.not()),
      load.u16(windows1252().add(byte.and(31).shl(1))),
      byte,
    );
    block.set(appendTo({ block, point, raw }));
  });
  free({ block: file.line });
  file.line = block;
});

const isUtf8 = routine({ text: i64 }, i32, ({ text }) => {
  const expected = mutable(i32(0));
  forRange(0, length(text), (at) => {
    const byte = charAt(text, at);
    when(byte.between(0x80, 0xbf).ne(expected.gt(0)).or(byte.between(0xc0, 0xc1)).or(byte.gt(0xf4)), () => give(0));
    increment(expected, select(expected, i32(-1), byte.ge(0xc0).add(byte.ge(0xe0)).add(byte.ge(0xf0))));
  });
  give(expected.not());
});

/** Whether a text file has more to read. While it is read for its values, trailing blank lines and commas do not count. */
export const hasMoreText = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const { position, afterCarriageReturn } = file;
  const found = mutable(i32(0));
  loop((leave) => {
    const character = nextCharacter({ channel });
    when(character.eq(END), leave);
    found.set(file.readsValues.and(character.is(' \t\n,')).not());
    when(found, leave);
  });
  file.position = position;
  file.afterCarriageReturn = afterCarriageReturn;
  give(found);
});
