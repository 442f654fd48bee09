import type { Block } from '../ir/ir.js';

export const isGosub = (block: Block): boolean => block.end.kind === 'gosub';

export const subroutineOf = (call: Block): Block => call.end.edges[0].to;

export const continuationOf = (call: Block): Block => call.end.edges[1].to;

/** The blocks that run between `entry` and its return, or undefined if there are more than `limit`. */
export function subroutineBody(entry: Block, limit: number, withNested = false): Set<Block> | undefined {
  const body = new Set([entry]);
  for (const block of body) {
    if (body.size > limit) return undefined;
    if (isGosub(block) && !withNested) body.add(continuationOf(block));
    else for (const { to } of block.end.edges) body.add(to);
  }
  return body;
}
