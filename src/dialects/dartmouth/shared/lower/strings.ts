/** Recognizes string idioms that have cheaper code: taking one character, appending, and replacing part of a string. */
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

/** If `value` is `name & a & b`, returns the expression `a & b`, which can be appended to `name` in place. */
export function suffixOf(value: Expression, name: string): Expression | undefined {
  if (value.kind !== 'concatenate') return undefined;
  if (value.left.kind === 'variable') return value.left.name === name ? value.right : undefined;
  const left = suffixOf(value.left, name);
  return left && { ...value, left };
}

/** If `value` is like `seg$(name, …) & x$ & seg$(name, …)`, returns its three parts. */
export function spliceOf(value: Expression, name: string): Expression[] | undefined {
  if (value.kind !== 'concatenate' || value.left.kind !== 'concatenate') return undefined;
  const isPart = (part: Expression): boolean =>
    part.kind === 'builtin' && part.args[0]?.kind === 'variable' && part.args[0].name === name;
  return isPart(value.left.left) && isPart(value.right) ? [value.left.left, value.left.right, value.right] : undefined;
}
