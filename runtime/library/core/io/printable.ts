/**
 * Most text is printable ASCII, which is the same in a string as in any file of bytes, and takes a column a character.
 * These routines move runs of it eight characters at a time, and leave anything else to their caller. So each may
 * overwrite up to `OVERRUN` characters after those that it was asked for. With `takesHigh`, a run goes on through the
 * codes above ASCII.
 */
import {
  code,
  give,
  type I32,
  i32,
  type I64,
  i64,
  increment,
  load,
  loop,
  mutable,
  narrowEight,
  routine,
  select,
  store,
  unless,
  when,
  wide,
  widenEight,
} from '../../builder/index.js';
import { addressAt, length } from '../text/text.js';
import { channelAt, Encoding } from './channel.js';

export const OVERRUN = 8;

const ONES = 0x0101_0101_0101_0101n;
const eachByte = (byte: number): I64 => wide(ONES * BigInt(byte));

/**
 * Each of these marks some of eight bytes, by setting their top bits. A borrow may mark a byte wrongly, but only after
 * one that is marked rightly.
 */
const markBelow = (eight: I64, limit: number): I64 => eight.sub(eachByte(limit)).and(eight.xor(-1));
const markEqual = (eight: I64, wanted: I64): I64 => markBelow(eight.xor(wanted), 1);
const markUnprintable = (eight: I64, takesHigh: I32): I64 =>
  markBelow(eight, code(' ')).or(eight.and(takesHigh.sub(1).toI64()));

/** Has `copyEight` copy from each index in turn, up to `most`, and yields how many came before one that it marked. */
function copyRun(most: I32, copyEight: (at: I32) => I64): I32 {
  const count = mutable(i32(0));
  loop((leave) => {
    const marks = copyEight(count).and(eachByte(0x80));
    when(marks.ne(0), () => {
      increment(count, marks.trailingZeros().low().shr(3));
      leave();
    });
    increment(count, 8);
    when(count.ge(most), leave);
  });
  return count.min(most);
}

/**
 * Reads up to `most` printable characters that are already in the channel's buffer, into a string's characters at
 * `target`. It stops before `stop` or `otherStop`, either of which may be 0. Returns how many it has read.
 */
export const readPrintable = routine(
  { channel: i32, target: i32, most: i32, takesHigh: i32, stop: i32, otherStop: i32 },
  i32,
  ({ channel, target, most, takesHigh, ...given }) => {
    const file = channelAt(channel);
    const [{ position, bufferLength }, stops] = [
      file,
      Object.values(given).map((each) => each.toI64().mul(eachByte(1))),
    ];
    const offset = position.sub(file.bufferStart);
    unless(offset.below(bufferLength).and(file.encoding.eq(Encoding.bytes)), () => give(0));
    const source = file.buffer.add(offset);
    const count = copyRun(bufferLength.sub(offset).min(most), (at) => {
      const eight = load.i64(source.add(at));
      store.pair(target.add(at.shl(1)), widenEight(source.add(at)));
      return stops.reduce((marks, each) => marks.or(markEqual(eight, each)), markUnprintable(eight, takesHigh));
    });
    file.position = position.add(count);
    give(count);
  },
);

/** Stores the printable characters with which `text` starts as bytes at `target`, and returns how many they are. */
export const storePrintable = routine(
  { target: i32, text: i64, takesHigh: i32 },
  i32,
  ({ target, text, takesHigh }) => {
    // DEL shows as a glyph in GW-BASIC, and 255 may be all that is left of a larger code.
    const unusual = select(takesHigh, eachByte(255), eachByte(127));
    give(
      copyRun(length(text), (at) => {
        const eight = narrowEight(addressAt(text, at));
        store.i64(target.add(at), eight);
        return markUnprintable(eight, takesHigh).or(markEqual(eight, unusual));
      }),
    );
  },
);
