import type { Value } from '../../../ir/ir.js';
import { addressAt, lengthOf, textOf } from '../../../lowering/strings.js';
import type { Expression } from '../syntax/tree.js';
import type { Scope } from './scope.js';

const ASCII = String.fromCharCode(...Array.from({ length: 128 }, (_, code) => code));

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
