/** What is done with string values without a call, since programs take strings apart a character at a time. */
import { MAX_STRING_LENGTH } from '../../runtime/abi/limits.js';
import type { Builder, Operand } from '../ir/builder.js';
import type { Value } from '../ir/ir.js';

export function textOf(builder: Builder, address: Value, length: Value): Value {
  return builder.op('add', builder.op('shl', builder.convert(length, 'i64'), 32), builder.convert(address, 'i64'));
}

export function lengthOf(builder: Builder, text: Value): Value {
  return builder.op('and', builder.convert(builder.op('shr', text, 32), 'i32'), 2 * MAX_STRING_LENGTH - 1);
}

export const addressAt = (builder: Builder, text: Value, index: Value): Value =>
  builder.op('add', builder.convert(text, 'i32'), builder.op('shl', index, 1));

/** The characters from position `first` to position `last`, as far as they exist. */
export function segment(builder: Builder, text: Value, first: Value, last: Value): Value {
  const atLeast = (value: Value, low: Operand): Value => builder.select(builder.op('lt', low, value), value, low);
  const atMost = (value: Value, high: Value): Value => builder.select(builder.op('lt', value, high), value, high);
  const length = lengthOf(builder, text);
  const from = atMost(atLeast(builder.op('sub', first, 1), 0), length);
  return textOf(builder, addressAt(builder, text, from), atLeast(builder.op('sub', atMost(last, length), from), 0));
}
