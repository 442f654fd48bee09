/** Strings of one character, which have cheaper code than others. */
import type { Value } from '../../../../ir/ir.js';
import { addressAt, textOf } from '../../../../ir/strings.js';
import type { BuiltinCall, Expression } from '../syntax/tree.js';
import type { Scope } from './scope.js';

const ASCII = String.fromCharCode(...Array.from({ length: 128 }, (_, code) => code));

/** The string of one ASCII character. It is a view into a constant table, so nothing is allocated. */
export function character(scope: Scope, code: Value): Value {
  const { builder } = scope;
  return textOf(builder, addressAt(builder, scope.text(ASCII), builder.op('and', code, ASCII.length - 1)), 1);
}

/** Whether the call is like `seg$(a$, i, i)`. */
export const takesOneCharacter = ({ name, args: [, first, last] }: BuiltinCall): boolean =>
  name === 'seg$' && isSameNumber(first, last);

function isSameNumber(one: Expression, other: Expression): boolean {
  if (one.kind === 'variable') return other.kind === one.kind && other.name === one.name;
  if (one.kind === 'number') return other.kind === one.kind && other.value === one.value;
  if (one.kind !== 'arithmetic' || other.kind !== one.kind || other.operator !== one.operator) return false;
  return isSameNumber(one.left, other.left) && isSameNumber(one.right, other.right);
}
