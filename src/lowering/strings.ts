/**
 * Substrings. A string value is a view: an address and a length. So a substring is made in line, with no call and no
 * copy, which matters because programs take strings apart a character at a time. Positions count from 1.
 */
import type { Builder, Operand } from '../ir/builder.js';
import type { Value } from '../ir/ir.js';
import { addressAt, lengthOf, textOf } from '../ir/strings.js';

/** The characters from position `first` to position `last`, as far as they exist. */
export function segment(builder: Builder, text: Value, first: Value, last: Value): Value {
  const atLeast = (value: Value, low: Operand): Value => builder.select(builder.op('lt', low, value), value, low);
  const atMost = (value: Value, high: Value): Value => builder.select(builder.op('lt', value, high), value, high);
  const length = lengthOf(builder, text);
  const from = atMost(atLeast(builder.op('sub', first, 1), 0), length);
  return textOf(builder, addressAt(builder, text, from), atLeast(builder.op('sub', atMost(last, length), from), 0));
}

/** The character at a position, or the empty string if the position is outside the text. */
export function characterAt(builder: Builder, text: Value, position: Value): Value {
  const index = builder.op('sub', position, 1);
  const isInside = builder.op('below', index, lengthOf(builder, text));
  return textOf(builder, addressAt(builder, text, builder.select(isInside, index, 0)), isInside);
}
