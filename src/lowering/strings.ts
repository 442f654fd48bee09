/**
 * Substrings and comparisons. A string value is a view: an address and a length. So a substring is made in line, with
 * no call and no copy, which matters because programs take strings apart a character at a time. Positions count from 1.
 */
import { MAX_STRAY } from '../../runtime/abi/layouts.js';
import type { Builder, Operand } from '../ir/builder.js';
import type { Value } from '../ir/ir.js';
import { addressAt, lengthOf, lesser, textOf } from '../ir/strings.js';

export const atLeastZero = (builder: Builder, value: Value): Value =>
  builder.select(builder.op('lt', 0, value), value, 0);

/** The first `count` characters, as far as they exist. Here and below, no count may be negative. */
export function leftPart(builder: Builder, text: Value, count: Value): Value {
  return textOf(builder, builder.convert(text, 'i32'), lesser(builder, lengthOf(builder, text), count));
}

export function rightPart(builder: Builder, text: Value, count: Value): Value {
  const length = lengthOf(builder, text);
  const taken = lesser(builder, length, count);
  return textOf(builder, addressAt(builder, text, builder.op('sub', length, taken)), taken);
}

/** What follows the first `skipped` characters: `count` more, or else all. */
export function middlePart(builder: Builder, text: Value, skipped: Value, count?: Value): Value {
  const length = lengthOf(builder, text);
  const from = lesser(builder, skipped, length);
  const rest = builder.op('sub', length, from);
  return textOf(builder, addressAt(builder, text, from), count ? lesser(builder, rest, count) : rest);
}

/**
 * The character at a position, or the empty string if the position is outside the text. `highest` is for a position
 * that is known to lie from 1 to that. If it is small, the empty string may be left where the position points, which
 * saves a test. That is done only in a literal or a whole variable: any other text may already lie past the end of its
 * own.
 */
export function characterAt(builder: Builder, text: Value, position: Value, highest = Infinity): Value {
  const index = builder.op('sub', position, 1);
  const isInside = builder.op('below', index, lengthOf(builder, text));
  const isWhole = text.op === 'const' || (text.op === 'join' && text.args[1].op === 'load');
  const safe = isWhole && highest <= MAX_STRAY ? index : builder.select(isInside, index, 0);
  return textOf(builder, addressAt(builder, text, safe), isInside);
}

/**
 * Gives a number that stands to 0 in the same relation as `left` does to `right`. With `isPadded`, the shorter string
 * counts as filled out with blanks.
 */
export function compareTexts(builder: Builder, relation: string, [left, right]: Operand[], isPadded: boolean): Value {
  if (isPadded || (relation !== '=' && relation !== '<>'))
    return builder.call('compareStrings', left, right, Number(isPadded));
  return builder.op('not', builder.call('sameText', left, right));
}
