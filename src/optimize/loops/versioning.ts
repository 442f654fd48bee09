import { leavingAny } from '../../analysis/liveness.js';
import type { Builder } from '../../ir/builder.js';
import { cloneBlocks } from '../../ir/clone.js';
import { type Block, edgeTo, type Func, jumpTo, type Value } from '../../ir/ir.js';
import type { Loop } from '../../ir/loops.js';
import { valuesToVariables } from '../../ir/reg2mem.js';

/** Readies loops that do not overlap for `versionLoop`. Afterwards, `promoteVariables` must be run. */
export function detachLoops(func: Func, loops: Loop[]): void {
  valuesToVariables(func, leavingAny(loops));
}

/**
 * Has `builder`, which is in the loop's preheader, enter the loop if `precondition` holds and otherwise a copy of it as
 * it is now. Leaves the builder in a new preheader of the original, which the caller may then specialize, and gives the copy's header.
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
