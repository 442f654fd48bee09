/** The commonest argument of `VAL`, which needs none of a dialect's rules. */
import { code, forRange, type I32, i32, type I64, mutable, when } from '../../builder/index.js';
import { charAt, length } from './text.js';

/** A single holds any number of this many digits. */
const MAX_DIGITS = 7;

/** Emits code that reads a text of just a few digits, perhaps after a blank. For any other text it yields -1. */
export function smallInteger(text: I64): I32 {
  const first = charAt(text, 0).is(' ');
  const value = mutable(i32(-1));
  when(length(text).sub(first).between(1, MAX_DIGITS), () => {
    value.set(0);
    forRange(first, length(text), (at, leave) => {
      const digit = charAt(text, at).sub(code('0'));
      value.set(value.mul(10).add(digit));
      when(digit.below(10).not(), () => {
        value.set(-1);
        leave();
      });
    });
  });
  return value;
}
