/** Reads standard input as keys, for when the host has no live ones. The end of a line is the Enter key. */
import { code, forRange, give, type I32, i32, mutable, routine, select, statics, when } from '../builder/index.js';
import { Encoding } from '../core/io/channel.js';
import { firstBitsOf, followersOf } from '../core/io/encodings.js';
import { END, nextCharacter, unreadUnit } from '../core/io/lines.js';
import { keyboard } from '../core/io/streams.js';
import { characterFor } from './code-page.js';
import { failPastHandler } from './errors.js';

export const piped = statics({ isInLine: 'i32' });

/** The next key, or `END`. */
export const readPipedKey = routine({}, i32, () => {
  const first = nextCharacter({ channel: keyboard.self });
  when(first.eq(END), () => give(END));
  piped.isInLine = first.is('\n').not();
  const followers = select(keyboard.encoding.eq(Encoding.bytes), followersOf(first), 0);
  const point = mutable(firstBitsOf(first, followers));
  forRange(0, followers, () => point.set(point.shl(6).or(nextCharacter({ channel: keyboard.self }).and(0x3f))));
  give(select(piped.isInLine, characterFor({ point }), code('\r')));
});

/**
 * Waits for a key or the end. It waits on a terminal too, where Ctrl-D is the end, since some runtimes call every
 * stream a terminal.
 */
export const hasInputEnded = routine({}, i32, () => {
  when(nextCharacter({ channel: keyboard.self }).eq(END), () => give(1));
  unreadUnit(keyboard);
});

export function awaitPipedKey(): I32 {
  const key = readPipedKey({});
  when(key.eq(END), () => failPastHandler('inputPastEnd'));
  return key;
}
