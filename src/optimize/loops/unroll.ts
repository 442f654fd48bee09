/**
 * Complete loop unrolling. Looks for an innermost loop of at most five iterations that is entered often, such as one
 * over coordinates or neighbours, and writes it out. Its counter becomes a constant, so checks and addresses fold, and
 * the loop around it becomes innermost, which most other loop passes need:
 *
 *     for k = 1 to 3               s = s + c[i,1]
 *       s = s + c[i,k]       →     s = s + c[i,2]
 *                                  s = s + c[i,3]
 *
 * The pass only peels iterations, each with its exit test, and leaves the loop after them. That is exact whatever the
 * true count is. `simplify` then decides the tests, and removes the loop that can no longer be reached.
 */
import { countedLoop, tripCount } from '../../analysis/induction.js';
import { isBrief, onlyComputes } from '../../analysis/loop-cost.js';
import { cloneBlocks } from '../../ir/clone.js';
import { sizeOf } from '../../ir/graph.js';
import type { Block, Func } from '../../ir/ir.js';
import { type Loop, withPreheaders } from '../../ir/loops.js';
import { promoteVariables } from '../../ir/ssa.js';
import { simplify } from '../scalar/simplify.js';
import { detachLoops } from './versioning.js';

const MAX_ITERATIONS = 5;
const MAX_UNROLLED_SIZE = 500;
const GROWTH_PER_FUNCTION = 2000;
/** Unrolling a loop may make the one around it a candidate. */
const MAX_LEVELS = 2;

export function unrollShortLoops(func: Func): boolean {
  let allowance = GROWTH_PER_FUNCTION;
  for (let level = 0; level < MAX_LEVELS; level++) {
    const loops = withPreheaders(func);
    const plans = loops.all.flatMap((loop) => {
      const isCandidate =
        (loop.parent ?? !func.runsOnce) &&
        loop.children.length === 0 &&
        !loop.header.isFallback &&
        onlyComputes(loop, loops);
      const iterations = isCandidate && !isBrief(loop, loops) ? tripCount(countedLoop(loop, loops, true)) : Infinity;
      if (iterations > MAX_ITERATIONS || iterations * sizeOf(loop.blocks) > Math.min(allowance, MAX_UNROLLED_SIZE))
        return [];
      allowance -= iterations * sizeOf(loop.blocks);
      return { loop, iterations };
    });
    if (plans.length === 0) break;
    detachLoops(
      func,
      plans.map(({ loop }) => loop),
    );
    // A loop that tests at its top needs one more copy, for the test that ends it.
    for (const { loop, iterations } of plans) peel(func, loop, loops.preheader(loop), iterations + 1);
    promoteVariables(func);
    simplify(func);
  }
  return allowance < GROWTH_PER_FUNCTION;
}

/** Puts copies of the first iterations before the loop. */
function peel(func: Func, loop: Loop, preheader: Block, iterations: number): void {
  const [entry] = preheader.end.edges;
  for (let iteration = 0; iteration < iterations; iteration++) {
    const blocks = cloneBlocks(func, loop.blocks);
    const header = blocks.get(loop.header) as Block;
    for (const { end } of blocks.values()) for (const edge of end.edges) if (edge.to === header) edge.to = entry.to;
    entry.to = header;
  }
}
