import { partOf, type Problems } from '../syntax/problems.js';
import { expressionsIn, type Name, spanOfName, type Statement, targetsOf } from '../syntax/tree.js';
import { successorsOf } from './successors.js';
import { bodiesOf, type Unit } from './unit.js';

/** Warnings about programs that run, but probably not as meant. Only `basjit check` asks for them. */
export function lint(unit: Unit, problems: Problems): void {
  // The lines that FETCH brings in may jump to any line, and set any variable.
  if (unit.all.some(({ kind }) => kind === 'fetch')) return;
  for (const statements of bodiesOf(unit)) warnOfUnreachable(statements, unit, problems);
  warnOfUnset(unit, problems);
}

/** Statements that are never reported as unreachable. */
const PASSIVE = new Set<Statement['kind']>([
  'remark',
  'data',
  'def',
  'dim',
  'option',
  'time',
  'end',
  'subend',
  'fnend',
]);

function warnOfUnreachable(statements: Statement[], unit: Unit, problems: Problems): void {
  const successors = successorsOf(statements, problems.language.dialect.onOutOfRange === 'next');
  const indices = new Map(statements.map((statement, index) => [statement, index]));
  for (const [start, end] of unit.loopEnds) successors[indices.get(start) ?? -1]?.push(indices.get(end) as number);
  const reached = new Set([0]);
  for (const index of reached) for (const next of successors[index] ?? []) reached.add(next);
  let isReported = false;
  statements.forEach((statement, index) => {
    if (reached.has(index)) isReported = false;
    if (reached.has(index) || isReported || PASSIVE.has(statement.kind)) return;
    isReported = true;
    problems.warning(statement, {
      code: 'unreachable-line',
      message: `Line ${statement.line} is unreachable`,
      hint: 'nothing jumps or falls through to it: remove it, or add the missing jump',
    });
  });
}

function warnOfUnset(unit: Unit, problems: Problems): void {
  const key = ({ name }: Name, isArray: boolean): string => (isArray ? `${name}()` : name);
  const set = new Set(unit.parameters.map((parameter) => key(parameter, parameter.kind === 'array')));
  for (const statement of unit.all) {
    const scalars: Name[] = statement.kind === 'def' ? statement.parameters : [];
    const arrays: Name[] =
      statement.kind === 'mat' ? [statement.target] : statement.kind === 'changeToVector' ? [statement.vector] : [];
    if (statement.kind === 'matRead' || statement.kind === 'matInput' || statement.kind === 'matLinput')
      arrays.push(...statement.arrays);
    const passed =
      statement.kind === 'call' ? statement.args.map((arg) => (arg.kind === 'value' ? arg.value : arg)) : [];
    for (const each of [...targetsOf(statement), ...passed])
      if ('name' in each) set.add(key(each, each.kind !== 'variable'));
    for (const name of scalars) set.add(key(name, false));
    for (const name of arrays) set.add(key(name, true));
  }
  for (const statement of unit.all) {
    for (const each of expressionsIn(statement)) {
      if ((each.kind !== 'variable' && each.kind !== 'element') || set.has(key(each, each.kind === 'element')))
        continue;
      set.add(key(each, each.kind === 'element'));
      const message = `${each.kind === 'element' ? 'Array' : 'Variable'} "${each.name}" is read but never set`;
      problems.warning(partOf(statement, spanOfName(each)), {
        code: 'unset-variable',
        message,
        hint: 'give it a value, or correct its name',
      });
    }
  }
}
