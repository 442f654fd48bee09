/**
 * Inlining the fast paths of library routines. A call makes the engine spill a loop's values, and stops most loop
 * optimizations. So in a hot loop the routine's common case is computed in line, and the call is left as a slow path:
 *
 *     %y = call sine %x        →        %fast = …; %holds = …
 *                                       %y = slowPath sine (not %holds), %fast, %x
 *
 * This is exact because the inline code is safe on any arguments, and does just what the routine does wherever its
 * condition holds. `math-fast-paths.ts` and `../strings/` have the expansions.
 */
import { isBrief, onlyComputes } from '../../analysis/loop-cost.js';
import { type Builder, rewriteBlock } from '../../ir/builder.js';
import { reversePostorder } from '../../ir/graph.js';
import type { Block, Func, Value } from '../../ir/ir.js';
import { withPreheaders } from '../../ir/loops.js';
import { applyReplacements, mapInPlace, resolve } from '../../ir/operands.js';
import { expandMathCall } from './math-fast-paths.js';

const GROWTH_PER_FUNCTION = 2000;

/** Expands the calls in loops that are not brief and call nothing slow. The deepest loops get the budget first. */
export function inlineMathFastPaths(func: Func): boolean {
  const loops = withPreheaders(func);
  const blocks = loops.all
    .filter((loop) => !loop.header.isFallback && onlyComputes(loop, loops) && !isBrief(loop, loops))
    .sort((a, b) => b.depth - a.depth)
    .flatMap((loop) => [...loop.blocks].filter((block) => loops.of(block) === loop));
  return expandCalls(func, blocks, expandMathCall);
}

/** Replaces the calls in `blocks`, in that order, by what `expand` builds, until the function has grown enough. */
export function expandCalls(
  func: Func,
  blocks: readonly Block[],
  expand: (call: Value, builder: Builder) => Value | undefined,
): boolean {
  const before = func.valueCount;
  for (const block of blocks) {
    rewriteBlock(func, block, (value, builder, keep) => {
      mapInPlace(value.args, resolve);
      if (value.op === 'call' && func.valueCount - before < GROWTH_PER_FUNCTION)
        value.replacement = expand(value, builder);
      if (!value.replacement) keep();
    });
  }
  if (func.valueCount > before) applyReplacements(reversePostorder(func));
  return func.valueCount > before;
}
