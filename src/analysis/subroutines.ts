/**
 * Which blocks belong to a `GOSUB` subroutine? BASIC declares no such thing, so a subroutine is all that can be reached
 * from a `GOSUB`'s target up to a `RETURN`, and two may share blocks. The inlining of subroutines and `gosub-returns`
 * ask, before SSA construction.
 */
import type { Block } from '../ir/ir.js';

export const isGosub = (block: Block): boolean => block.end.kind === 'gosub';

export const subroutineOf = (call: Block): Block => call.end.edges[0].to;

/** The block to which a `GOSUB` comes back. */
export const continuationOf = (call: Block): Block => call.end.edges[1].to;

/**
 * The blocks that can run between `entry` and its return, or undefined if there are more than `limit`. The subroutines
 * that it calls are left out, unless `withNested` is set.
 */
export function subroutineBody(entry: Block, limit: number, withNested = false): Set<Block> | undefined {
  const body = new Set([entry]);
  for (const block of body) {
    if (body.size > limit) return undefined;
    if (isGosub(block) && !withNested) body.add(continuationOf(block));
    else for (const { to } of block.end.edges) body.add(to);
  }
  return body;
}
