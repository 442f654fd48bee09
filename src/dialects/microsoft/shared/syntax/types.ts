/** The types of names and expressions. A name's type is its suffix, or else the default for its first letter. */
import { BUILTINS } from './builtins.js';
import type { Expression, Suffix, TypeConstraint } from './tree.js';

/** The suffix that a bare name takes, for each letter from A to Z. DEFINT and its kin change the table. */
export type TypeTable = string;

export const ALL_SINGLE: TypeTable = '!'.repeat(26);

export const suffixOf = (fullName: string): Suffix => fullName.at(-1) as Suffix;
/** A name without its suffix. */
export const stemOf = (name: string): string => name.replace(/[%!#$]$/, '');

/** A name with its suffix, written or not. `A%` and `A!` are different variables. */
export const fullName = (name: string, table: TypeTable): string =>
  stemOf(name) === name ? name + table[name.charCodeAt(0) - 65] : name;

/** The table after a statement such as DEFINT has given `letters` a suffix. */
export const tableAfter = ({ suffix, letters }: { suffix: Suffix; letters: string }, table: TypeTable): TypeTable =>
  table.replace(/./g, (old, at: number) => (letters.includes(String.fromCharCode(65 + at)) ? suffix : old));

export function isString(expression: Expression, table: TypeTable): boolean {
  let first = expression;
  while (first.kind === 'binary' && first.operator === '+') first = first.left;
  if (first.kind === 'negate') return isString(first.operand, table);
  if (first.kind === 'builtin') {
    const result = BUILTINS[first.name].at(-1);
    return result === 'a' ? isString(first.args[0], table) : result === 's';
  }
  return 'name' in first ? suffixOf(fullName(first.name, table)) === '$' : first.kind === 'string';
}

export const wantsString = ({ wanted }: TypeConstraint, table: TypeTable): boolean =>
  typeof wanted === 'string' ? wanted === 'string' : isString(wanted, table);

export const isMismatch = (constraint: TypeConstraint, table: TypeTable): boolean =>
  wantsString(constraint, table) !== isString(constraint.expression, table);
