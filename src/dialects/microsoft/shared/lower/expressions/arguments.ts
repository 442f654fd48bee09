/**
 * Lowers the optional arguments of a command for the library, which gets `OMITTED` for a missing number and 0 for a
 * missing string.
 */
import { OMITTED } from '../../../../../../runtime/abi/microsoft/layouts.js';
import type { Operand } from '../../../../../ir/builder.js';
import type { Value } from '../../../../../ir/ir.js';
import type { Expression, Reference } from '../../syntax/tree.js';
import { lowerInteger, lowerNumber, lowerText } from './expressions.js';
import { WORDS } from './numbers.js';
import type { Scope } from './scope.js';

export type Argument = Expression | undefined;
export type Lowering = (scope: Scope, args: Argument[], array?: Reference) => unknown;

export const integer = (scope: Scope, arg: Argument): Operand => (arg ? lowerInteger(scope, arg) : OMITTED);
export const text = (scope: Scope, arg: Argument): Operand => (arg ? lowerText(scope, arg) : 0);

/** An argument of 16 bits, with or without a sign. */
export const word = (scope: Scope, arg: Argument): Operand =>
  arg ? scope.numbers.toInteger(lowerNumber(scope, arg), WORDS).value : OMITTED;

/** An argument that is rounded to a single, and then passed as an f64. */
export const lowerSingle = (scope: Scope, arg: Expression): Value =>
  scope.builder.convert(scope.numbers.toSingle(lowerNumber(scope, arg)), 'f64');
export const single = (scope: Scope, arg: Argument): Operand =>
  arg ? scope.numbers.noticed(lowerSingle(scope, arg)) : OMITTED;

/** The first `count` arguments, whether or not the statement has so many. */
export const integers = (scope: Scope, args: Argument[], count: number): Operand[] =>
  Array.from({ length: count }, (_, at) => integer(scope, args[at]));
