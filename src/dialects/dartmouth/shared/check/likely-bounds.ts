/**
 * Guesses the bounds that the operands of each `mat` assignment will have, where those are set at run time:
 *
 *     10 read n
 *     20 mat read a(n,n)
 *     30 mat b = a * a          a is likely to be 3 by 3
 *     40 data 3, …
 *
 * It goes through the text once, and ignores jumps. Compiled code tests a guess before it relies on it, so a wrong one
 * costs only time.
 */
import {
  type ArrayReference,
  type Expression,
  jumpsOf,
  type Name,
  operandsOf,
  type Statement,
  targetsOf,
} from '../syntax/tree.js';
import { type Bounds, boundsOf, constantBounds } from './shapes.js';
import type { Unit } from './unit.js';

/** The likely bounds of the operands of the assignments that may well run many times. */
export function likelyBounds(unit: Unit): Map<Statement, (Bounds | undefined)[]> {
  const data = unit.all.flatMap((each) =>
    each.kind === 'data' ? each.items.flatMap(({ number }) => number ?? []) : [],
  );
  /** This is NaN once it is unknown, as any number here is. */
  let nextDatum = 0;
  const numbers = new Map<string, number>();
  const arrays = new Map([...unit.arrays].map(([name, { bounds }]) => [name, bounds]));
  const current = (array: Name): Bounds | undefined => constantBounds(unit, array) ?? arrays.get(array.name);
  const resize = ({ name, bounds }: ArrayReference): void => {
    const values = bounds?.map((bound) => valueOf(bound, numbers));
    if (values) arrays.set(name, values.every(Number.isInteger) ? values : undefined);
  };

  const isRepeated = repeatedLines(unit);
  const guesses = new Map<Statement, (Bounds | undefined)[]>();
  for (const statement of unit.all) {
    const isFromData = (statement.kind === 'read' || statement.kind === 'matRead') && !statement.file;
    const assigned = statement.kind === 'let' ? valueOf(statement.value, numbers) : NaN;
    for (const { kind, name } of targetsOf(statement)) {
      const value = isFromData && !name.endsWith('$') ? (data[nextDatum++] ?? NaN) : assigned;
      if (kind === 'variable') numbers.set(name, value);
    }
    if (statement.kind === 'matRead' || statement.kind === 'matInput') {
      for (const array of statement.arrays) {
        if (statement.kind === 'matInput' && current(array)?.length === 1) arrays.delete(array.name);
        else resize(array);
        if (isFromData && !array.name.endsWith('$')) nextDatum += current(array)?.reduce((a, b) => a * b) ?? NaN;
      }
    }
    if (isFromData && isRepeated(statement.line)) nextDatum = NaN;
    if (statement.kind !== 'mat') continue;
    const { target, value } = statement;
    const operands = operandsOf(value).map(current);
    if (isRepeated(statement.line)) guesses.set(statement, operands);
    if (operands.length === 0) resize({ ...target, ...value });
    else if (unit.arrays.has(target.name)) arrays.set(target.name, boundsOf(value, operands));
  }
  return guesses;
}

function valueOf(expression: Expression, numbers: ReadonlyMap<string, number>): number {
  switch (expression.kind) {
    case 'number':
      return expression.value;
    case 'variable':
      return numbers.get(expression.name) ?? NaN;
    case 'group':
      return valueOf(expression.operand, numbers);
    case 'arithmetic': {
      const [a, b] = [expression.left, expression.right].map((operand) => valueOf(operand, numbers));
      return { '+': a + b, '-': a - b, '*': a * b, '/': a / b, '^': a ** b }[expression.operator];
    }
    default:
      return NaN;
  }
}

/** Makes the test of whether a line is in a loop, or may be in a subroutine, a function or a subprogram. */
function repeatedLines(unit: Unit): (line: number) => boolean {
  const spans = unit.all.flatMap((statement): number[][] => {
    const { kind, line } = statement;
    if (kind === 'for') return [[line, unit.loopEnds.get(statement)?.line ?? line]];
    if (kind === 'def') return [[line, unit.functions.get(statement.name.name)?.statements.at(-1)?.line ?? line]];
    if (kind === 'sub') return [[line, Infinity]];
    const isCall = kind === 'gosub' || (kind === 'on' && statement.isCall);
    return jumpsOf(statement).map((target) => [target.line, isCall ? Infinity : line]);
  });
  return (line) => spans.some(([first, last]) => first <= line && line <= last);
}
