import { addTo, instructionsOf } from '../ir/graph.js';
import type { Func, Program, Value } from '../ir/ir.js';

/** The entries of the table that an `invoke` without a callee could mean, as (index, function). */
export function tableTargets({ table }: Program, { op, callee, type, args }: Value): [number, Func][] {
  if (op !== 'invoke' || callee) return [];
  const typesOf = (values: Value[]): string => values.map((value) => value.type).join();
  return [...table].filter(([, func]) => func.result === type && typesOf(func.entry.params) === typesOf(args.slice(1)));
}

/** The groups of functions that invoke one another in a cycle, by Kosaraju's two searches. */
export function recursiveGroups(program: Program): Func[][] {
  const { functions } = program;
  const calleesOf = (value: Value): Func | Func[] =>
    value.callee ?? tableTargets(program, value).map(([, func]) => func);
  const callees = new Map(functions.map((func) => [func, instructionsOf(func).flatMap(calleesOf)]));
  const callers = new Map<Func, Func[]>();
  for (const [caller, called] of callees) for (const callee of new Set(called)) addTo(callers, callee, caller);

  const finished: Func[] = [];
  const unseen = new Set(functions);
  const path: { func?: Func; pending: Func[] }[] = [{ pending: [...functions] }];
  for (let top; (top = path.at(-1));) {
    const next = top.pending.pop();
    if (next && unseen.delete(next)) path.push({ func: next, pending: [...(callees.get(next) ?? [])] });
    if (!next && path.pop() && top.func) finished.push(top.func);
  }

  const groups: Func[][] = [];
  const ungrouped = new Set(functions);
  for (const root of finished.reverse()) {
    const group = ungrouped.delete(root) ? [root] : [];
    for (const member of group) group.push(...(callers.get(member) ?? []).filter((caller) => ungrouped.delete(caller)));
    if (group.length > 1 || (group.length === 1 && callers.get(root)?.includes(root))) groups.push(group);
  }
  return groups;
}
