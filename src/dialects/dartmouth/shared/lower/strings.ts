import type { Value } from '../../../../ir/ir.js';
import { addressAt, textOf } from '../../../../ir/strings.js';
import type { BuiltinCall, Expression } from '../syntax/tree.js';
import type { Scope } from './scope.js';

const ASCII = String.fromCharCode(...Array.from({ length: 128 }, (_, code) => code));

export function character(scope: Scope, code: Value): Value {
  const { builder } = scope;
  return textOf(builder, addressAt(builder, scope.text(ASCII), builder.op('and', code, ASCII.length - 1)), 1);
}

/** Whether it is `seg$` from a position to the same one. */
export const takesOneCharacter = ({ name, args: [, first, last] }: BuiltinCall): boolean =>
  name === 'seg$' && isSameNumber(first, last);

function isSameNumber(one: Expression, other: Expression): boolean {
  if (one.kind === 'variable') return other.kind === one.kind && other.name === one.name;
  if (one.kind === 'number') return other.kind === one.kind && other.value === one.value;
  if (one.kind !== 'arithmetic' || other.kind !== one.kind || other.operator !== one.operator) return false;
  return isSameNumber(one.left, other.left) && isSameNumber(one.right, other.right);
}

/** For `name & a & b`, the expression `a & b`. */
export function suffixOf(value: Expression, name: string): Expression | undefined {
  if (value.kind !== 'concatenate') return undefined;
  if (value.left.kind === 'variable') return value.left.name === name ? value.right : undefined;
  const left = suffixOf(value.left, name);
  return left && { ...value, left };
}

/** For something between two parts of the string `name`, all three. */
export function spliceOf(value: Expression, name: string): Expression[] | undefined {
  if (value.kind !== 'concatenate' || value.left.kind !== 'concatenate') return undefined;
  const isPart = (part: Expression): boolean =>
    part.kind === 'builtin' && part.args[0]?.kind === 'variable' && part.args[0].name === name;
  return isPart(value.left.left) && isPart(value.right) ? [value.left.left, value.left.right, value.right] : undefined;
}
