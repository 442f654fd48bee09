/**
 * Decides where each array is stored. DIM is executed, so an array may have a different shape each time, or none yet:
 *
 *     10 IF BIG THEN DIM A(1000)
 *     20 A(3) = 1
 *
 * An array that can have only one shape gets a constant address and constant counts. Any other keeps its address and
 * counts in variables.
 */
import { STRING_CELL } from '../../../../../runtime/abi/layouts.js';
import type { Func } from '../../../../ir/ir.js';
import {
  type ArrayStorage,
  type ArrayStorages,
  COUNTS,
  MAX_STRICT_BYTES,
} from '../../shared/lower/expressions/arrays.js';
import { typeOf } from '../../shared/lower/expressions/numbers.js';
import { constantOf, type Element } from '../../shared/syntax/tree.js';
import { fullName, stemOf, suffixOf } from '../../shared/syntax/types.js';
import type { CheckedProgram } from '../check/program.js';
import type { Unit } from './unit.js';

/** An array that is used before any DIM has the subscripts 0 to 10. */
const IMPLICIT_COUNT = 11;
/** With five such subscripts an array would not have fitted in the original's memory. */
const MAX_IMPLICIT_RANK = 4;
const ELEMENT_BYTES = { i32: 2, f32: 4, f64: 8, i64: STRING_CELL.size };

/** How a program uses an array with one number of subscripts. */
interface ArrayPlan {
  /** Whether the array may be used before any DIM has made it. */
  isImplicit: boolean;
  /** For each of the array's DIMs, the count along each axis, or undefined if the bounds are not constants. */
  readonly shapes: (number[] | undefined)[];
}

/** Gives storage to each array that the program names. In a session, those of earlier modules keep theirs. */
export function allocateArrays(unit: Unit): ArrayStorages {
  const { session } = unit.context;
  const storages: ArrayStorages = session?.storages ?? new Map();
  for (const [name, plans] of planArrays(unit.program)) {
    const ranks = storages.get(name) ?? new Map<number, ArrayStorage>();
    storages.set(name, ranks);
    // A direct line may use any array before its DIM.
    for (const [rank, plan] of plans)
      if (!ranks.has(rank)) ranks.set(rank, allocate(unit, name, rank, session ? { ...plan, isImplicit: true } : plan));
  }
  return storages;
}

function allocate(unit: Unit, name: string, rank: number, { isImplicit, shapes }: ArrayPlan): ArrayStorage {
  const { variables, precision, program } = unit;
  const elementBytes = ELEMENT_BYTES[typeOf(suffixOf(name), precision) as keyof typeof ELEMENT_BYTES];
  const bytesOf = (counts: number[]): number => counts.reduce((a, b) => a * b, elementBytes);
  const implicit = isImplicit && rank <= MAX_IMPLICIT_RANK ? new Array<number>(rank).fill(IMPLICIT_COUNT) : undefined;
  const [only, ...others] = isImplicit ? [implicit, ...shapes] : shapes;
  const isConstant =
    only &&
    others.every((shape) => shape?.join() === only.join()) &&
    !program.entrance.hasVariables &&
    !(precision.isStrict && bytesOf(only) > MAX_STRICT_BYTES);
  const constant = isConstant && unit.reserveArray(bytesOf(only));
  if (constant) return { name, elementBytes, fixed: constant, fixedCounts: only };

  const fixed = implicit ? unit.reserveArray(bytesOf(implicit), true) : 0;
  const fixedCounts = new Array<number>(rank).fill(fixed && IMPLICIT_COUNT);
  const data = variables.state(`${name}.data${rank}`, { initial: fixed });
  const counts = fixedCounts.map((initial, axis) =>
    variables.state(`${name}.count${rank}.${axis}`, { bounds: COUNTS, initial }),
  );
  return { name, elementBytes, fixed, fixedCounts, varying: { data, counts, heap: unit.memory.reserve(8) } };
}

/**
 * Tells the optimizer which numeric arrays never escape to the library. An array escapes if a statement such as the
 * graphics GET takes its address, or COMMON names it. Every array may escape in a session, and in a program that
 * inherits variables or passes them all on.
 */
export function declareNonEscapingArrays({ program, arrays, context }: Unit, func: Func): void {
  const { listing, entrance } = program;
  if (context.session || entrance.hasVariables || listing.all('chain').some(({ keeps }) => keeps === 'all')) return;
  const escaping = [
    ...listing.all('command').flatMap(({ array }) => array ?? []),
    ...listing.all('common').flatMap((common) => common.arrays),
  ].map(({ name }) => stemOf(name));
  for (const [name, ranks] of arrays.storages) {
    const [{ fixed, fixedCounts, varying }] = ranks.values();
    const count = fixedCounts.reduce((a, b) => a * b);
    if (ranks.size === 1 && !name.endsWith('$') && !escaping.includes(stemOf(name)))
      func.nonEscapingArrays.set(name, { address: fixed, count, heap: varying?.heap });
  }
}

/** Makes a test of whether an array may not exist yet at some call of a user function. */
export function absenceInFunctions({ listing, facts }: CheckedProgram): (array: string) => boolean {
  const callers = [...listing.statements.keys()].filter((index) => {
    const { kind, uses } = listing.statements[index];
    return kind !== 'def' && uses.some((use) => use.kind === 'call');
  });
  return (array) => callers.some((index) => facts.mayBeAbsent(index, array));
}

/** The plan of each array, by full name and then by rank. */
function planArrays(program: CheckedProgram): Map<string, Map<number, ArrayPlan>> {
  const { listing, facts } = program;
  const plans = new Map<string, Map<number, ArrayPlan>>();
  const isAbsentInFunctions = absenceInFunctions(program);
  listing.statements.forEach((statement, index) => {
    const isDefinition = statement.kind === 'def';
    for (const element of statement.uses.filter((use) => use.kind === 'element')) {
      const tables = isDefinition ? facts.tables : facts.tablesAt(index);
      for (const name of new Set(tables.map((table) => fullName(element.name, table)))) {
        const ranks = plans.get(name) ?? new Map<number, ArrayPlan>();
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
