/** Inside, a character is a byte of code page 437. Outside, text is UTF-8. */
import { CODE_PAGE_437 } from '../../abi/code-page.js';
import {
  code,
  forRange,
  give,
  type I32,
  i32,
  i64,
  increment,
  load,
  loopWhile,
  mutable,
  routine,
  select,
  store,
  table,
  when,
} from '../builder/index.js';
import { temporary } from '../heap.js';
import { charAt, length, textOf } from '../text/text.js';

const points = table(Uint16Array.from(CODE_PAGE_437, code));

export const pointOf = (character: I32): I32 => load.u16(points().add(character.shl(1)));

/** A question mark stands for what the code page lacks. */
export const characterFor = routine({ point: i32 }, i32, ({ point }) => {
  when(point.lt(128), () => give(point));
  forRange(1, 256, (character) => when(pointOf(character).eq(point), () => give(character)));
  give(code('?'));
});

/** Of a character in UTF-8: how many bytes follow its first, and the bits that the first has. */
export const followersOf = (first: I32): I32 => first.ge(0xc0).add(first.ge(0xe0)).add(first.ge(0xf0));
export const firstBitsOf = (first: I32, followers: I32): I32 =>
  select(followers, first.and(i32(0x3f).shr(followers)), first);

/** A temporary with the characters of a text in UTF-8. */
export const fromUtf8 = routine({ text: i64 }, i64, ({ text }) => {
  const target = temporary({ bytes: length(text).shl(1) });
  const [at, count] = [mutable(i32(0)), mutable(i32(0))];
  loopWhile(
    () => at.lt(length(text)),
    () => {
      const first = charAt(text, at);
      const extra = followersOf(first);
      const point = mutable(firstBitsOf(first, extra));
      const end = at.add(extra).add(1).min(length(text));
      forRange(at.add(1), end, (next) => point.set(point.shl(6).or(charAt(text, next).and(0x3f))));
      store.u16(target.add(count.shl(1)), characterFor({ point }));
      increment(count);
      at.set(end);
    },
  );
  give(textOf(target, count));
});
