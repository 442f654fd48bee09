import { addTo, instructionsOf } from './graph.js';
import type { Func } from './ir.js';

/** The groups of functions that invoke one another in a cycle, by Kosaraju's two searches. */
export function recursiveGroups(functions: readonly Func[]): Func[][] {
  const callees = new Map(functions.map((func) => [func, instructionsOf(func).flatMap(({ callee }) => callee ?? [])]));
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
