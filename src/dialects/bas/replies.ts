import { addTo } from '../../ir/graph.js';
import { type Expression, type Line, nodesOf } from './tree.js';

/**
 * Whether a program may call `expr()`, whose reply needs the compiler. A function is only a number, so any call without
 * arguments may be that one, unless its callee is sure to be a line's number or another built-in.
 */
export function mayCallExpr(lines: readonly Line[]): boolean {
  const nodes = nodesOf(lines);
  const assigned = new Map<string, Expression[]>();
  const suspects = new Set(['expr']);
  for (const node of nodes) {
    if (node.kind === 'assign') addTo(assigned, node.target.name, node.value);
    if (node.kind === 'for') suspects.add(node.counter.name);
  }
  // The set is a worklist: it grows, as it is walked, by all that is assigned to the names in it.
  const callees = new Set(nodes.flatMap((node) => (node.kind === 'call' && node.args.length === 0 ? node.callee : [])));
  for (const callee of callees) {
    if (callee.kind === 'number') continue;
    if (callee.kind !== 'cell' || suspects.has(callee.name)) return true;
    for (const value of assigned.get(callee.name) ?? []) callees.add(value);
  }
  return false;
}
