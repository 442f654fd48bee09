import type { SourceSpan } from '../syntax/problems.js';
import type { Parameter, Statement } from '../syntax/tree.js';

/** A main program or a subprogram, checked and ready to lower. */
export interface Unit {
  /** Absent for a main program. */
  readonly name?: string;
  readonly parameters: readonly Parameter[];
  /** The unit's own statements, without the bodies of its functions. */
  readonly statements: Statement[];
  readonly functions: Map<string, UserFunction>;
  readonly arrays: Map<string, ArrayShape>;
  /** Every statement, in the order of the text. */
  readonly all: readonly Statement[];
  /** The `next` of each `for`, where they pair up in the text. */
  readonly loopEnds: Map<Statement, Statement>;
  /** The lowest subscript. */
  base: number;
}

export interface UserFunction {
  readonly definition: Statement<'def'>;
  /** The body, including its `fnend`. Empty for a function of one line. */
  readonly statements: Statement[];
}

export interface ArrayShape {
  /** Where the array is declared, or else first used. */
  readonly span: SourceSpan;
  readonly rank: number;
  /** The original bounds. Absent for a parameter, unless linking reveals them. */
  readonly bounds?: readonly number[];
  readonly isDeclared: boolean;
  /** Whether any statement can change the array's bounds at run time. */
  isResized: boolean;
}

/** The statement lists that jumps stay within. */
export function bodiesOf(unit: Unit): Statement[][] {
  return [unit.statements, ...[...unit.functions.values()].map(({ statements }) => statements)];
}

/** The index of the first statement of each line. */
export function lineStarts(statements: readonly Statement[]): Map<number, number> {
  return new Map(statements.map(({ line }, index) => [line, index] as const).reverse());
}

export const arrayBytes = ({ bounds = [] }: ArrayShape): number =>
  bounds.reduce((bytes, bound) => bytes * (bound + 1), 8);

/** If memory runs out while the arrays are allocated, the message names the line of this one. */
export const largestArray = ({ arrays }: Unit): ArrayShape | undefined =>
  [...arrays.values()].sort((a, b) => arrayBytes(b) - arrayBytes(a)).at(0);
