/** Keeps a program's characters from reaching a terminal as commands, such as an escape sequence. */
import { RAW_OUTPUT_VARIABLE } from '../../../abi/wasi.js';
import {
  code,
  forRange,
  give,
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
  store,
  when,
} from '../../builder/index.js';
import { charAt, literal } from '../text/text.js';
import { answer, wasi } from './wasi.js';

const [BELL, CARRIAGE_RETURN, DELETE] = [7, 13, 127];
/** In UTF-8, every byte of a character but its first is in this range. */
const [FIRST_FOLLOWER, LAST_FOLLOWER] = [0x80, 0xbf];

/**
 * The state of the UTF-8 decoder, since a character may be split between two writes, or between the two streams: how
 * many bytes the character still lacks, and the least that the next may be.
 */
const character = statics({ missing: 'i32', least: 'i32' });
const setting = statics({ isRaw: 'i32' });

/** Reads `RAW_OUTPUT_VARIABLE`. It works in `room` bytes at `scratch`, since using the heap could raise a fault. */
export const readRawSetting = routine({ scratch: i32, room: i32 }, none, ({ scratch, room }) => {
  when(wasi.environmentSizes({ count: answer, size: answer + 4 }), give);
  const count = load.i32(answer);
  when(count.shl(2).add(load.i32(answer, 4)).gt(room), give);
  when(wasi.environment({ pointers: scratch, strings: scratch.add(count.shl(2)) }), give);
  const wanted = `${RAW_OUTPUT_VARIABLE}=1\0`;
  forRange(0, count, (index) => {
    const [entry, at] = [load.i32(scratch.add(index.shl(2))), mutable(i32(0))];
    loopWhile(
      () => at.lt(wanted.length).and(load.u8(entry.add(at)).eq(charAt(literal(wanted), at))),
      () => increment(at),
    );
    when(at.eq(wanted.length), () => (setting.isRaw = i32(1)));
  });
});

/**
 * Replaces each control code with `?`, in place. The bell stays, and so do tabs, the ends of lines and pages, and the
 * backspace with which a reply is corrected.
 */
export const maskControlCodes = routine({ bytes: i32, count: i32 }, none, ({ bytes, count }) => {
  when(setting.isRaw, give);
  const mask = (at: I32, byte: I32): void => {
    const isFollower = byte.between(FIRST_FOLLOWER, LAST_FOLLOWER);
    const continues = isFollower.and(character.missing.gt(0));
    const isHarmless = byte.between(BELL, CARRIAGE_RETURN);
    const isLow = byte.lt(code(' ')).and(isHarmless.not()).or(byte.eq(DELETE));
    // Alone, 0x80 to 0x9F are the C1 controls. 0xC0 and 0xC1 can only start an overlong form of an ASCII code.
    const isStray = continues.not().and(byte.between(0x80, 0x9f).or(byte.between(0xc0, 0xc1)));
    when(isLow.or(isStray), () => store.u8(bytes.add(at), code('?')));
    // After 0xC2 this makes an inverted question mark.
    when(continues.and(byte.lt(character.least)), () => store.u8(bytes.add(at), LAST_FOLLOWER));

    const followers = byte.ge(0xc2).add(byte.ge(0xe0)).add(byte.ge(0xf0));
    character.missing = select(continues, character.missing.sub(1), followers);
    // Below these, 0xC2 starts a C1 control, and the others an overlong form.
    character.least = select(byte.eq(0xc2).or(byte.eq(0xe0)), i32(0xa0), select(byte.eq(0xf0), i32(0x90), 0));
  };
  forRange(0, count, (at) => {
    const byte = load.u8(bytes.add(at));
    when(
      byte.between(code(' '), code('~')),
      () => (character.missing = i32(0)),
      () => mask(at, byte),
    );
  });
});
