/**
 * Most text is printable ASCII, which is the same in a string as in any file of bytes, and takes a column a character.
 * These routines move runs of it eight characters at a time, and leave anything else to their caller. So each may
 * overwrite up to `OVERRUN` characters after those that it was asked for.
 */
import {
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
 * The top bit of a byte is set in these if that of `eight` is not printable, or equals that of `stops`. A carry may
 * set it wrongly too, but only after a byte for which it is right.
 */
const unprintableIn = (eight: I64): I64 =>
  eight
    .sub(eachByte(0x20))
    .or(eight.add(eachByte(1)))
    .or(eight);
const matchesIn = (eight: I64, stops: I64): I64 => eight.xor(stops).sub(eachByte(1));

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
  { channel: i32, target: i32, most: i32, stop: i32, otherStop: i32 },
  i32,
  ({ channel, target, most, ...given }) => {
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
      return stops.reduce((marks, each) => marks.or(matchesIn(eight, each)), unprintableIn(eight));
    });
    file.position = position.add(count);
    give(count);
  },
);

/** Stores the printable characters with which `text` starts as bytes at `target`, and returns how many they are. */
export const storePrintable = routine({ target: i32, text: i64 }, i32, ({ target, text }) => {
  give(
    copyRun(length(text), (at) => {
      const eight = narrowEight(addressAt(text, at));
      store.i64(target.add(at), eight);
      return unprintableIn(eight);
    }),
  );
});
