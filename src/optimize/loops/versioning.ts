/**
 * Loop versioning, which integer versioning, bounds-check hoisting and poll lifting share. A test before a loop chooses
 * between the loop, which the caller then optimizes on the strength of that test, and an unchanged copy, the fallback:
 *
 *     loop     →     if precondition then loop else fallback
 *
 * The result is exact whichever runs, so a precondition may be stricter than it need be. The blocks of the copy have
 * `isFallback` set, and most later passes spend nothing on them.
 */
import { leavingAny } from '../../analysis/liveness.js';
import type { Builder } from '../../ir/builder.js';
import { cloneBlocks } from '../../ir/clone.js';
import { type Block, edgeTo, type Func, jumpTo, type Value } from '../../ir/ir.js';
import type { Loop } from '../../ir/loops.js';
import { valuesToVariables } from '../../ir/reg2mem.js';

/**
 * Readies loops, which must not overlap, for being copied: each value that is used after its loop goes through a
 * variable, which every copy will set. The caller must run `promoteVariables` when it has made the copies.
 */
export function detachLoops(func: Func, loops: Loop[]): void {
  valuesToVariables(func, leavingAny(loops));
}

/**
 * Copies a loop, and has `builder`, which is in its preheader, choose between the two. Leaves `builder` in a new
 * preheader of the original, and returns the header of the fallback.
 */
export function versionLoop(builder: Builder, loop: Loop, precondition: Value): Block {
  const copies = cloneBlocks(builder.func, loop.blocks);
  for (const copy of copies.values()) copy.isFallback = true;
  const { args } = builder.block.end.edges[0];
  const preheader = builder.newBlock();
  preheader.end = jumpTo(loop.header, args);
  builder.finish(
    {
      kind: 'branch',
      value: precondition,
      edges: [edgeTo(preheader), edgeTo(copies.get(loop.header) as Block, [...args])],
    },
    preheader,
  );
  return copies.get(loop.header) as Block;
}
