/**
 * Guesses how a text file was saved (UTF-8, UTF-16, Windows-1252 or code page 437), and has the arithmetic of UTF-8. A
 * follower is one of UTF-8's continuation bytes.
 */
import { windows1252 } from 'iconv-lite/codecs';
import { CODE_PAGE_437 } from '../../../abi/microsoft/code-page.js';
import {
  code,
  forRange,
  give,
  type I32,
  i32,
  increment,
  load,
  loop,
  mutable,
  routine,
  select,
  staticBytes,
  table,
  unless,
  when,
} from '../../builder/index.js';
import { checkErrno } from './buffering.js';
import { channelAt, CodePage, Encoding, isDosFile, Medium } from './channel.js';
import { answer, oneVector, wasi, withRetries } from './wasi.js';

export const BYTE_ORDER_MARK = 0xfeff;

/** Tells UTF-16 by its byte-order mark, or by the zero half of a first character that is ASCII. */
export function encodingOf(first: I32, second: I32): I32 {
  const both = first.shl(8).or(second);
  const isLittle = both.eq(0xfffe).or(second.eq(0).and(first.between(1, 127)));
  const isBig = both.eq(BYTE_ORDER_MARK).or(first.eq(0).and(second.between(1, 127)));
  return select(isLittle, i32(Encoding.utf16le), select(isBig, i32(Encoding.utf16be), Encoding.bytes));
}

/**
 * Returns the `Encoding` of a file whose first `count` bytes are at `at`. Without a byte-order mark, UTF-16 must begin
 * with two printable characters.
 */
export const encodingOfFile = routine({ at: i32, count: i32 }, i32, ({ at, count }) => {
  when(count.lt(2), () => give(Encoding.bytes));
  const guess = encodingOf(load.u8(at), load.u8(at, 1));
  when(load.u8(at).ge(0xfe), () => give(guess));
  when(count.lt(4), () => give(Encoding.bytes));
  const isBig = guess.eq(Encoding.utf16be);
  for (const offset of [0, 2]) {
    const [low, high] = [load.u8(at.add(isBig), offset), load.u8(at.add(isBig.not()), offset)];
    when(high.ne(0).or(low.lt(code(' ')).and(low.is('\t\r\n').not())), () => give(Encoding.bytes));
  }
  give(guess);
});

/** For decoding UTF-8: how many followers a first byte announces. `firstBitsOf` extracts that byte's own bits. */
export const followersOf = (first: I32): I32 => first.ge(0xc0).add(first.ge(0xe0)).add(first.ge(0xf0));
export const firstBitsOf = (first: I32, followers: I32): I32 =>
  select(followers, first.and(i32(0x3f).shr(followers)), first);
export const isFollower = (byte: I32): I32 => byte.between(0x80, 0xbf);

/** For encoding UTF-8: how many followers a code point needs. `followerOf` makes the one with `left` more after it. */
export const followersFor = (point: I32): I32 => point.ge(0x80).add(point.ge(0x800)).add(point.ge(0x10000));
export const firstByteOf = (point: I32, followers: I32): I32 =>
  select(
    followers,
    i32(0xff80)
      .shr(followers)
      .and(0xff)
      .or(point.shr(followers.mul(6))),
    point,
  );
export const followerOf = (point: I32, left: I32): I32 => point.shr(left.mul(6)).and(0x3f).or(0x80);

/** Whether UTF-8 cannot have this byte where `expected` followers are still due. */
export const breaksUtf8 = (byte: I32, expected: I32): I32 =>
  isFollower(byte).ne(expected.gt(0)).or(byte.between(0xc0, 0xc1)).or(byte.gt(0xf4));

const dosPoints = table(Uint16Array.from(CODE_PAGE_437, code));
/** The characters that Windows-1252 has at 0x80 to 0x9F. Everywhere else it agrees with Unicode. */
const WINDOWS_1252_HIGH = windows1252.decode(Uint8Array.from({ length: 32 }, (_, index) => 0x80 + index));
const windowsPoints = table(Uint16Array.from(WINDOWS_1252_HIGH, code));

export const dosPoint = (byte: I32): I32 => load.u16(dosPoints().add(byte.shl(1)));

/** The code point of a byte in code page 437, or for any other `CodePage` in Windows-1252. */
export const pointOfByte = routine({ byte: i32, codePage: i32 }, i32, ({ byte, codePage }) => {
  when(byte.lt(0x80), () => give(byte));
  when(codePage.eq(CodePage.dos), () => give(dosPoint(byte)));
  give(select(byte.lt(0xa0), load.u16(windowsPoints().add(byte.and(31).shl(1))), byte));
});

const isLower = (byte: I32): I32 => byte.between(code('a'), code('z'));
const isLetter = (byte: I32): I32 => isLower(byte.or(32));
export const isDigit = (byte: I32): I32 => byte.between(code('0'), code('9'));

/**
 * Weighs a byte above ASCII by its neighbours: 1 if it makes sense in Windows-1252, -1 if it does in code page 437, and
 * otherwise 0. DOS has its accented letters where Windows has punctuation, and lines and Greek where Windows has
 * letters.
 */
const evidenceOf = routine(
  { first: i32, before: i32, byte: i32, after: i32 },
  i32,
  ({ first, before, byte, after }) => {
    when(byte.between(0xb0, 0xdf).and(before.eq(byte)), () => give(-1));
    when(before.ge(0x80).or(isFollower(after)), () => give(0));
    const isInWord = isLetter(before).and(isLetter(first).or(isLetter(after)));
    // ß follows a vowel, and á seldom does.
    when(byte.eq(0xe1).and(isInWord), () => give(select(before.is('aeiou'), i32(-1), 1)));
    when(byte.between(0xc0, 0xfc), () => give(isInWord.and(after.ne(byte)).or(byte.le(0xdd).and(isLower(after)))));
    const isAmong = (characters: string): I32 =>
      byte.is(characters.replace(/./g, (each) => String.fromCharCode(windowsByte(each))));
    const isBesideWord = isLetter(before).or(isLower(after));
    when(
      isAmong('€–£°\u00a0')
        .and(isDigit(before).or(isDigit(after)))
        .and(isLetter(before).not()),
      () => give(1),
    );
    when(isAmong('’').and(isLetter(before)).or(isAmong('€').and(isBesideWord.not())), () => give(1));
    when(isAmong('“').and(isLetter(before).not()), () => give(1));
    const isPunctuation = isAmong('…‘’“•–—™\u00a0').or(isAmong('”').and(isLower(after).not()));
    give(byte.le(0xa5).and(isBesideWord).and(isPunctuation.not()).neg());
  },
);

function windowsByte(character: string): number {
  return WINDOWS_1252_HIGH.includes(character) ? 0x80 + WINDOWS_1252_HIGH.indexOf(character) : code(character);
}

const CHUNK_BYTES = 4096;
const chunk = staticBytes(CHUNK_BYTES);
/** The guess is made once this many bytes above ASCII have been seen. */
const SAMPLE_BYTES = 1000;

/**
 * Guesses a file's `CodePage` from its contents. A file that GW-BASIC has open is taken for code page 437 if it is
 * binary or shows no evidence either way, since that leaves its bytes as they are.
 */
export const codePageOf = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  when(file.codePage, () => give(file.codePage));
  when(file.medium.ne(Medium.disk).or(file.isPipe), () => give(CodePage.buffers));
  const [offset, sampled, expected, isBroken, isBinary, evidence, first, before, byte] = Array.from({ length: 9 }, () =>
    mutable(i32(0)),
  );
  const take = (after: I32): void => {
    when(byte.ge(0x80), () => {
      increment(sampled);
      increment(evidence, evidenceOf({ first, before, byte, after }));
    });
    isBroken.set(isBroken.or(breaksUtf8(after, expected)));
    expected.set(select(expected, expected.sub(1), followersOf(after)));
    isBinary.set(isBinary.or(after.between(1, 8)).or(after.between(14, 25)));
    first.set(before);
    before.set(byte);
    byte.set(after);
  };
  loop((leave) => {
    const request = (): I32 =>
      wasi.readAt({ fd: file.fd, ...oneVector(i32(chunk), CHUNK_BYTES), offset: offset.toI64() });
    checkErrno(file, withRetries(request));
    const count = load.i32(answer);
    // The last byte is judged as if a NUL followed it.
    forRange(0, count.max(1), (at) => take(select(count, load.u8(at, chunk), 0)));
    increment(offset, count);
    unless(count.ne(0).and(sampled.lt(SAMPLE_BYTES)), leave);
  });
  unless(sampled, () => give(CodePage.undecided));
  const isDos = evidence.lt(0).or(isDosFile(file).and(evidence.not().or(isBinary)));
  file.codePage = select(isBroken, select(isDos, i32(CodePage.dos), CodePage.buffers), CodePage.utf8);
  give(file.codePage);
});
