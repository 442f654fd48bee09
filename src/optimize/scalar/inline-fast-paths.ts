import type { Segment } from '../../../runtime/abi/layouts.js';
import { isBrief, onlyComputes } from '../../analysis/loop-cost.js';
import { type Builder, rewriteBlock } from '../../ir/builder.js';
import type { Func, Value } from '../../ir/ir.js';
import { withPreheaders } from '../../ir/loops.js';
import { applyReplacements, mapInPlace, resolve } from '../../ir/operands.js';
import { expandMathCall } from './math-fast-paths.js';
import { expandStringCall } from './string-fast-paths.js';

const GROWTH_PER_FUNCTION = 2000;

export const inlineStringFastPaths = (func: Func, constants: readonly Segment[] = []): boolean =>
  inlineFastPaths(func, (call, builder) => expandStringCall(call, builder, constants));

export const inlineMathFastPaths = (func: Func): boolean => inlineFastPaths(func, expandMathCall);

/** Does the usual case of a library routine in place, in loops that only compute: the deepest first. */
function inlineFastPaths(func: Func, expand: (call: Value, builder: Builder) => Value | undefined): boolean {
  const loops = withPreheaders(func);
  const busy = loops.all.filter((loop) => !loop.header.isFallback && onlyComputes(loop) && !isBrief(loop, loops));
  const before = func.valueCount;
  for (const loop of busy.sort((a, b) => b.depth - a.depth)) {
    for (const block of [...loop.blocks].filter((each) => loops.of(each) === loop)) {
      rewriteBlock(func, block, (value, builder, keep) => {
        mapInPlace(value.args, resolve);
        if (value.op === 'call' && func.valueCount - before < GROWTH_PER_FUNCTION)
          value.replacement = expand(value, builder);
        if (!value.replacement) keep();
      });
    }
  }
  if (func.valueCount > before) applyReplacements(loops.graph.blocks);
  return func.valueCount > before;
}
