import { MAX_STRING_LENGTH } from '../../../../runtime/abi/limits.js';
import type { Builder, Operand } from '../../../ir/builder.js';
import type { Value } from '../../../ir/ir.js';
import type { Expression } from '../syntax/tree.js';
import type { Scope } from './scope.js';

/** What is done with string values without a call, since programs take strings apart a character at a time. */

const ASCII = String.fromCharCode(...Array.from({ length: 128 }, (_, code) => code));

export function textOf(builder: Builder, address: Value, length: Value): Value {
  return builder.op('add', builder.op('shl', builder.convert(length, 'i64'), 32), builder.convert(address, 'i64'));
}

export function lengthOf(builder: Builder, text: Value): Value {
  return builder.op('and', builder.convert(builder.op('shr', text, 32), 'i32'), 2 * MAX_STRING_LENGTH - 1);
}

const addressAt = (builder: Builder, text: Value, index: Value): Value =>
  builder.op('add', builder.convert(text, 'i32'), builder.op('shl', index, 1));

/** The characters from position `first` to position `last`, as far as they exist. */
export function segment(builder: Builder, text: Value, first: Value, last: Value): Value {
  const atLeast = (value: Value, low: Operand): Value => builder.select(builder.op('lt', low, value), value, low);
  const atMost = (value: Value, high: Value): Value => builder.select(builder.op('lt', value, high), value, high);
  const length = lengthOf(builder, text);
  const from = atMost(atLeast(builder.op('sub', first, 1), 0), length);
  return textOf(builder, addressAt(builder, text, from), atLeast(builder.op('sub', atMost(last, length), from), 0));
}

export function character(scope: Scope, code: Value): Value {
  const { builder } = scope;
  return textOf(
    builder,
    addressAt(builder, scope.text(ASCII), builder.op('and', code, ASCII.length - 1)),
    builder.i32(1),
  );
}

/** Negative, zero or positive. */
export function compareStrings(scope: Scope, written: Expression[], [left, right]: Value[]): Value {
  const { builder } = scope;
  const operands = [left, right, Number(scope.dialect.padsStrings)];
  if (!written.some(mayBeOneCharacter)) return scope.call('compareStrings', ...operands);
  const isLonger = (text: Value): Value => builder.op('ne', lengthOf(builder, text), 1);
  // The word that ends with the character, as the one that starts with it may end past the memory.
  const firstOf = (text: Value): Value =>
    builder.op('shr', builder.load('i32', addressAt(builder, text, builder.i32(-1))), 16);
  const difference = builder.op('sub', firstOf(left), firstOf(right));
  return builder.rescue(builder.op('or', isLonger(left), isLonger(right)), difference, 'compareStrings', ...operands);
}

/** Whether it is written as programs write a single character. */
function mayBeOneCharacter(expression: Expression): boolean {
  if (expression.kind !== 'builtin') return expression.kind === 'string' && expression.value.length === 1;
  const [, from, extent] = expression.args;
  if (expression.name === 'seg$') return 'name' in from && 'name' in extent && from.name === extent.name;
  return expression.name === 'chr$' || (extent?.kind === 'number' && extent.value === 1);
}
