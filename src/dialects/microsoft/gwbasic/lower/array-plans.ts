import type { CheckedProgram } from '../check/program.js';
import { fullName } from '../../shared/syntax/types.js';
import { constantOf, type Element } from '../../shared/syntax/tree.js';

/** An array that is used before any DIM has the subscripts 0 to 10. */
export const IMPLICIT_COUNT = 11;

/** How a program uses an array with one number of subscripts. */
export interface Plan {
  /** Whether it may be used before it exists. */
  isImplicit: boolean;
  /** The counts that each of its DIMs gives, or undefined for one whose bounds are not constants. */
  readonly shapes: (number[] | undefined)[];
}

/** Gives a test of whether an array may not exist yet at some call of a user function. */
export function absenceInFunctions({ listing, facts }: CheckedProgram): (array: string) => boolean {
  const callers = [...listing.statements.keys()].filter((index) => {
    const { kind, uses } = listing.statements[index];
    return kind !== 'def' && uses.some((use) => use.kind === 'call');
  });
  return (array) => callers.some((index) => facts.mayBeAbsent(index, array));
}

/** By full name, and then by rank. */
export function planArrays(program: CheckedProgram): Map<string, Map<number, Plan>> {
  const { listing, facts } = program;
  const plans = new Map<string, Map<number, Plan>>();
  const isAbsentInFunctions = absenceInFunctions(program);
  listing.statements.forEach((statement, index) => {
    const isDefinition = statement.kind === 'def';
    for (const element of statement.uses.filter((use) => use.kind === 'element')) {
      const tables = isDefinition ? facts.tables : facts.tablesAt(index);
      for (const name of new Set(tables.map((table) => fullName(element.name, table)))) {
        const ranks = plans.get(name) ?? new Map<number, Plan>();
        const plan = ranks.get(element.subscripts.length) ?? { isImplicit: false, shapes: [] };
        plans.set(name, ranks.set(element.subscripts.length, plan));
        if (statement.kind === 'dim' && statement.arrays.includes(element)) plan.shapes.push(shapeOf(element));
        else plan.isImplicit ||= isDefinition ? isAbsentInFunctions(name) : facts.mayBeAbsent(index, name);
      }
    }
  });
  return plans;
}

function shapeOf({ subscripts }: Element): number[] | undefined {
  const bounds = subscripts.map((each) => constantOf(each) ?? NaN);
  return bounds.every((bound) => Number.isInteger(bound) && bound >= 0 && bound < 2 ** 24)
    ? bounds.map((bound) => bound + 1)
    : undefined;
}
