/** Traversing and measuring a function's control-flow graph. */
import type { Block, Func, Value } from './ir.js';

/** The reachable blocks, each after all its predecessors, except along back edges. */
export function reversePostorder(func: Func): Block[] {
  const order: Block[] = [];
  const seen = new Set([func.entry]);
  const stack = [{ block: func.entry, next: 0 }];
  while (stack.length > 0) {
    const top = stack[stack.length - 1];
    const edge = top.block.end.edges[top.next++];
    if (!edge) {
      order.push(top.block);
      stack.pop();
    } else if (!seen.has(edge.to)) {
      seen.add(edge.to);
      stack.push({ block: edge.to, next: 0 });
    }
  }
  return order.reverse();
}

export const successorsOf = ({ end }: Block): Block[] => end.edges.map(({ to }) => to);

/** The measure of code size that the passes' budgets use: the number of instructions and terminators. */
export function sizeOf(blocks: Iterable<Block>): number {
  let size = 0;
  for (const block of blocks) size += block.instructions.length + 1;
  return size;
}

export function instructionsOf(func: Func): Value[] {
  return instructionsIn(reversePostorder(func));
}

/** This is a loop because every pass comes here, and V8's `flatMap` is several times slower. */
export function instructionsIn(blocks: Iterable<Block>): Value[] {
  const all: Value[] = [];
  for (const { instructions } of blocks) for (const value of instructions) all.push(value);
  return all;
}

/** Appends to the list that `map` has for `key`. */
export function addTo<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}
