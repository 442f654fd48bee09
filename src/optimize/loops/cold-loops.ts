/**
 * Shares out the optimizer's effort in a huge program. The loop passes copy code, and a run spends its time in few of
 * a thousand loops. So only the loops of the deepest nests of counted loops get those passes, up to a budget for the
 * whole program. The others are marked as cold, which makes them brief (`analysis/loop-cost.ts`).
 *
 * This is a guess, which cannot change a result.
 */
import { countedLoop } from '../../analysis/induction.js';
import { isBrief } from '../../analysis/loop-cost.js';
import { sizeOf } from '../../ir/graph.js';
import type { Func } from '../../ir/ir.js';
import { type Loop, type Loops, withPreheaders } from '../../ir/loops.js';

/** The instructions in all the loops that are optimized in full. */
const MAX_SIZE_OF_HOT_LOOPS = 10_000;
/** The tests and the vector copy that even the smallest loop may get. */
const LOOP_OVERHEAD = 50;

export function markColdLoops(functions: readonly Func[], budget = MAX_SIZE_OF_HOT_LOOPS): void {
  const candidates = functions.filter(({ isUnoptimized }) => !isUnoptimized).map(withPreheaders);
  const sizes = candidates.flatMap((loops) => loops.all.map((loop) => ownSize(loop, loops)));
  if (sizes.reduce((sum, size) => sum + size, 0) <= budget) return;
  const ranked = candidates.flatMap((loops) =>
    loops.all.filter((loop) => !isBrief(loop, loops)).map((loop) => ({ loop, loops, depth: nestDepth(loop, loops) })),
  );
  let left = budget;
  for (const { loop, loops } of ranked.sort((a, b) => b.depth - a.depth)) {
    left -= ownSize(loop, loops);
    if (left < 0) loop.header.isCold = true;
  }
}

const ownSize = (loop: Loop, loops: Loops): number =>
  LOOP_OVERHEAD + sizeOf([...loop.blocks].filter((block) => loops.of(block) === loop));

/** The counted loops in the deepest nest that a loop is part of. Any other loop with loops inside only runs those. */
function nestDepth(loop: Loop, loops: Loops): number {
  const own = (each: Loop): number => Number(!!countedLoop(each, loops, true));
  const below = (each: Loop): number => own(each) + Math.max(0, ...each.children.map(below));
  const above = ({ parent }: Loop): number => (parent ? own(parent) + above(parent) : 0);
  return own(loop) || loop.children.length === 0 ? above(loop) + below(loop) : above(loop);
}
