/**
 * The call graph: which functions can invoke which, and which are recursive? It is conservative, since a call through
 * the table is taken to reach every entry that has the right signature. Inlining and the removal of unused functions
 * ask for direct calls. Recursion matters to `deep-calls`, and to speculation.
 */
import { instructionsOf } from '../ir/graph.js';
import type { Func, Program, Value } from '../ir/ir.js';
import { isHostCall } from '../ir/routines.js';
import { cyclesAmong } from './cycles.js';

/** The entries of the table that an `invoke` without a callee could reach, as (index, function). */
export function tableTargets({ table }: Program, { op, callee, type, args }: Value): [number, Func][] {
  if (op !== 'invoke' || callee) return [];
  const typesOf = (values: Value[]): string => values.map((value) => value.type).join();
  return [...table].filter(([, func]) => func.result === type && typesOf(func.entry.params) === typesOf(args.slice(1)));
}

export const directCallees = (func: Func): Func[] => invokesIn(func).flatMap(({ callee }) => callee ?? []);

/**
 * Whether a function may be entered again before it has returned. A call through the table or the host may lead
 * anywhere.
 */
export function mayBeReentered(func: Func): boolean {
  const reached = new Set(func.runsOnce ? [] : [func]);
  for (const each of reached) {
    for (const { op, callee, routine, deopt } of instructionsOf(each)) {
      const next = callee ?? deopt?.target;
      if (next === func || (op === 'invoke' && !next) || (routine && isHostCall(routine))) return true;
      if (next) reached.add(next);
    }
  }
  return false;
}

/** The groups of functions that call one another in a cycle: directly, by the table or by deoptimizing. */
export function recursiveGroups(program: Program): Func[][] {
  const targetsOf = (value: Value): Func | Func[] =>
    value.callee ?? value.deopt?.target ?? tableTargets(program, value).map(([, func]) => func);
  const callsIn = (func: Func): Value[] => instructionsOf(func).filter(({ op, deopt }) => op === 'invoke' || deopt);
  const callees = new Map(program.functions.map((func) => [func, callsIn(func).flatMap(targetsOf)]));
  const calleesOf = (func: Func): Func[] => callees.get(func) ?? [];
  return cyclesAmong(program.functions, calleesOf);
}

const invokesIn = (func: Func): Value[] => instructionsOf(func).filter(({ op }) => op === 'invoke');
