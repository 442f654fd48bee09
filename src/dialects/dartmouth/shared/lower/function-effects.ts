/**
 * What calling a `def` may do besides computing, so that the strings around the call are copied only where they must
 * be.
 */
import { isResultVariable } from '../check/functions.js';
import type { UserFunction } from '../check/unit.js';
import { expressionsIn, type Statement, targetsOf, typeOfName } from '../syntax/tree.js';
import type { UnitLowering } from './unit.js';

/** These change nothing but their targets. */
const SIMPLE = new Set<Statement['kind']>(['let', 'if', 'goto', 'on', 'for', 'next', 'remark', 'def', 'fnend']);

/** Whether the functions that `node` calls may assign to a string of the unit's, or reopen one of its files. */
export function mayChangeStrings(unit: UnitLowering, node: object, inside?: UserFunction): boolean {
  return (
    unit.functionsHaveEffects && (reachedFrom(unit, node, inside)?.some((each) => changesStrings(unit, each)) ?? true)
  );
}

export function mayAnyChangeStrings(unit: UnitLowering): boolean {
  const { parameters, functions } = unit.tree;
  return (
    parameters.some(({ kind }) => kind === 'function') ||
    [...functions.values()].some((each) => changesStrings(unit, each))
  );
}

/** Whether a `def` may be called again before it has returned. */
export function mayBeReentered(unit: UnitLowering, defined: UserFunction): boolean {
  const reached = reachedFrom(unit, defined.statements, defined);
  const callsOut = ({ statements }: UserFunction): boolean => statements.some(({ kind }) => kind === 'call');
  return !reached || !!unit.program.direct || reached.includes(defined) || [defined, ...reached].some(callsOut);
}

function changesStrings(unit: UnitLowering, { definition, statements }: UserFunction): boolean {
  if (definition.body) return false;
  const own = [...definition.parameters, ...definition.locals, definition.name].map(({ name }) => name);
  const isHarmless = (statement: Statement): boolean =>
    SIMPLE.has(statement.kind) &&
    targetsOf(statement).every(
      ({ kind, name }) => typeOfName(name) === 'number' || (kind === 'variable' && own.includes(name)),
    );
  // While a session pauses in the function, the user may assign to anything.
  return !!unit.program.direct || !statements.every(isHarmless);
}

/** The `def`s that `node` calls, directly or not. Undefined if it may call a function that the unit was passed. */
function reachedFrom(unit: UnitLowering, node: object, inside?: UserFunction): UserFunction[] | undefined {
  const namesIn = (code: object, around?: UserFunction): string[] =>
    expressionsIn(code).flatMap((each) =>
      each.kind === 'function' && !isResultVariable(each, around) ? each.name : [],
    );
  const names = new Set(namesIn(node, inside));
  const reached: UserFunction[] = [];
  for (const name of names) {
    if (unit.parameter('function', name)) return undefined;
    const defined = unit.tree.functions.get(name);
    if (!defined) continue;
    reached.push(defined);
    const called = unit.once(`${name} calls`, () => namesIn(defined.definition.body ?? defined.statements, defined));
    for (const each of called) names.add(each);
  }
  return reached;
}
