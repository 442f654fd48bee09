import type { Segment } from '../../runtime/abi/layouts.js';
import { rewriteBlock } from '../ir/builder.js';
import { applyReplacements, Graph, mapInPlace, resolve } from '../ir/graph.js';
import type { Func } from '../ir/ir.js';
import { Loops } from '../ir/loops.js';
import { expandStringCall } from './characters.js';
import { onlyComputes } from './counted-loops.js';

const GROWTH_PER_FUNCTION = 2500;

/** Does the usual case of a library routine in place, in loops that only compute: the deepest first. */
export function expandCalls(func: Func, constants: readonly Segment[]): void {
  const loops = new Loops(new Graph(func));
  const busy = loops.all.filter(onlyComputes).sort((a, b) => b.depth - a.depth);
  const before = func.valueCount;
  for (const loop of busy) {
    for (const block of [...loop.blocks].filter((each) => loops.of(each) === loop)) {
      rewriteBlock(func, block, (value, builder, keep) => {
        mapInPlace(value.args, resolve);
        const isAffordable = func.valueCount - before < GROWTH_PER_FUNCTION;
        if (value.op === 'call' && isAffordable) value.replacement = expandStringCall(value, builder, constants);
        if (!value.replacement) keep();
      });
    }
  }
  if (func.valueCount > before) applyReplacements(loops.graph.blocks);
}
