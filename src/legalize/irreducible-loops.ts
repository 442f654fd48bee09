/**
 * Makes the control-flow graph reducible. `GOTO` can enter a loop in the middle, but a wasm loop has one entry, and the
 * loop passes assume the same. There are two remedies:
 *
 *     before                     node splitting               a dispatcher
 *     if c go to B               if c { B'; go to A }         label = c ? 1 : 0
 *     A: …                       A: …                         head: switch label, A, B
 *     B: …; go to A              B: …; go to A                A: …   B: …; label = 0; go to head
 *
 * Node splitting copies the blocks that lead from the other entries to the first. It costs nothing at run time, but can
 * grow the code exponentially, so it has a budget. A dispatcher always works, and costs a switch in each iteration.
 *
 * The loops are the strongly connected components. Once one has a single header, the search is repeated inside it.
 */
import { stronglyConnectedComponents } from '../analysis/cycles.js';
import { Builder } from '../ir/builder.js';
import { cloneBlocks } from '../ir/clone.js';
import { addTo, reversePostorder, sizeOf, successorsOf } from '../ir/graph.js';
import { type Block, type Edge, edgeTo, type Func, jumpTo, type Variable } from '../ir/ir.js';

const MAX_COPY_SIZE = 400;
const GROWTH_PER_FUNCTION = 1500;
/** At this depth of nested dispatchers, one takes every backward jump inside it, so that a tangle costs linear time. */
const MAX_NESTED_DISPATCHERS = 3;

interface Subgraph {
  readonly blocks: Set<Block>;
  readonly dispatchers: number;
}

/** The blocks must be isolated. Without `mayCopy`, every irreducible loop gets a dispatcher. */
export function makeReducible(func: Func, mayCopy: boolean): void {
  let allowance = mayCopy ? GROWTH_PER_FUNCTION : 0;
  const order = reversePostorder(func);
  const ranks = new Map(order.map((block, rank) => [block, rank]));
  const incoming = new Map<Block, { from: Block; edge: Edge }[]>();
  const record = (from: Block): void => from.end.edges.forEach((edge) => addTo(incoming, edge.to, { from, edge }));
  const edgesInto = (to: Block, accept: (from: Block) => boolean): Edge[] =>
    (incoming.get(to) ?? []).flatMap(({ from, edge }) => (edge.to === to && accept(from) ? edge : []));
  const rank = (block: Block): number => ranks.get(block) as number;
  order.forEach(record);

  const subgraphs: Subgraph[] = [{ blocks: new Set(order), dispatchers: 0 }];
  for (const { blocks, dispatchers } of subgraphs) {
    for (const cycle of cyclesIn(blocks)) {
      const isOutside = (from: Block): boolean => !cycle.has(from);
      const [head, ...others] = [...cycle]
        .filter((block) => edgesInto(block, isOutside).length > 0)
        .sort((a, b) => rank(a) - rank(b));
      const toCopy = new Set(others);
      for (const block of toCopy)
        for (const { to } of block.end.edges) if (to !== head && cycle.has(to)) toCopy.add(to);

      // A loop with one entry has nothing to copy, and so comes this way too.
      if (sizeOf(toCopy) <= Math.min(allowance, MAX_COPY_SIZE)) {
        allowance -= sizeOf(toCopy);
        const entering = others.flatMap((entry) =>
          (incoming.get(entry) ?? []).filter(({ from, edge }) => edge.to === entry && isOutside(from)),
        );
        const copies = cloneBlocks(func, toCopy);
        for (const { from, edge } of entering)
          addTo(incoming, (edge.to = copies.get(edge.to) as Block), { from, edge });
        for (const [original, copy] of copies) {
          ranks.set(copy, rank(original));
          record(copy);
        }
        cycle.delete(head);
        subgraphs.push({ blocks: cycle, dispatchers }, { blocks: new Set(copies.values()), dispatchers });
        continue;
      }
      const entries = new Set([head, ...others]);
      const takesAll = dispatchers + 1 >= MAX_NESTED_DISPATCHERS;
      const diverted = [...(takesAll ? cycle : entries)].flatMap((to) =>
        edgesInto(to, (from) => isOutside(from) || !ranks.has(from) || rank(from) >= rank(to)),
      );
      addDispatcher(func, head, diverted).forEach(record);
      subgraphs.push({ blocks: cycle, dispatchers: dispatchers + 1 });
    }
  }
}

/** Sends `edges` through one switch. Returns the blocks that it adds. */
function addDispatcher(func: Func, near: Block, edges: Edge[]): Block[] {
  const label: Variable = { name: 'label', type: 'i32' };
  const dispatcher = func.newBlock(near.location, near.position);
  const targets = [...new Set(edges.map(({ to }) => to))];
  const numbers = new Map(targets.map((to, number) => [to, number]));
  dispatcher.end = {
    kind: 'switch',
    value: new Builder(func, dispatcher).get(label),
    edges: targets.map((to) => edgeTo(to)),
  };
  // Each edge gets its own block. One that edges from inside and outside an outer loop shared would be an entry to it.
  const setters = edges.map((edge) => {
    const setter = func.newBlock(edge.to.location, edge.to.position);
    new Builder(func, setter).set(label, numbers.get(edge.to) as number);
    setter.end = jumpTo(dispatcher);
    return (edge.to = setter);
  });
  return [dispatcher, ...setters];
}

/** The strongly connected components of more than one block. */
function cyclesIn(blocks: Set<Block>): Set<Block>[] {
  const components = stronglyConnectedComponents(blocks, successorsOf);
  return components.filter(({ length }) => length > 1).map((component) => new Set(component));
}
