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
import { type Block, type Edge, edgeTo, type Func, isPure, type Value } from '../../ir/ir.js';
import type { Loop, Loops } from '../../ir/loops.js';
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
  const fallback = copies.get(loop.header) as Block;
  choose(builder, precondition, edgeTo(fallback, [...builder.block.end.edges[0].args]));
  return fallback;
}

/**
 * The edge to the fallback that integer versioning has made of a loop, if nothing has had an effect since. That copy is
 * right whatever its tests said, since nothing is learnt from a `fits` that is false.
 */
export function fallbackOf(loop: Loop, loops: Loops): Edge | undefined {
  const preheader = loops.preheader(loop);
  const [before, other] = loops.graph.predecessors(preheader);
  if (!before || other || before.isFallback || !preheader.instructions.every(isPure)) return undefined;
  const { kind, value, edges } = before.end;
  const areFits = ({ op, args }: Value): boolean => op === 'fits' || (op === 'and' && args.every(areFits));
  const isVersioned = kind === 'branch' && edges[0].to === preheader && edges[1].to.isFallback;
  return isVersioned && areFits(value as Value) ? edges[1] : undefined;
}

/** Like `versionLoop`, without a copy, for a loop of which `fallbackOf` finds one. */
export function shareFallback(builder: Builder, { to, args }: Edge, precondition: Value): void {
  choose(builder, precondition, edgeTo(to, [...args]));
}

function choose(builder: Builder, precondition: Value, fallback: Edge): void {
  const preheader = builder.newBlock();
  preheader.end = builder.block.end;
  builder.finish({ kind: 'branch', value: precondition, edges: [edgeTo(preheader), fallback] }, preheader);
}
