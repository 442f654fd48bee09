import { linearForm, sumOf } from '../../analysis/linear-form.js';
import { LOWEST_ARRAY_ADDRESS, maxOffsetOf } from '../../ir/addressing.js';
import { rewriteBlock } from '../../ir/builder.js';
import { addTo } from '../../ir/graph.js';
import type { Func, Value } from '../../ir/ir.js';
import { withPreheaders } from '../../ir/loops.js';
import { isOfStrings } from '../../ir/strings.js';

/** A string may be null, or be one of the library's own. */
const isElement = ({ op, aliasClass }: Value): boolean =>
  (op === 'load' || op === 'store') && aliasClass !== undefined && !isOfStrings(aliasClass);

/**
 * Rebuilds the addresses of elements in loops as a part that the loop does not change, plus a part that it does,
 * plus a constant offset. Neighbouring elements then share one address, and most of its arithmetic can be hoisted.
 */
export function shareAddresses(func: Func): boolean {
  const loops = withPreheaders(func);
  const before = func.valueCount;
  const bases = new Map<string, number[]>();
  for (const block of loops.graph.blocks) {
    const loop = loops.of(block);
    if (!loop) continue;
    const depthOf = (value: Value): number => (value.block && loops.of(value.block)?.depth) ?? 0;
    rewriteBlock(func, block, (access, builder, keep) => {
      if (isElement(access) && !loop.isInvariant(access.args[0])) {
        const { terms, constant } = linearForm(access.args[0], () => false);
        const order = (value: Value): number =>
          loop.isInvariant(value) ? Math.min(depthOf(value), loop.depth - 1) : loop.depth;
        const sorted = [...terms].sort(([a], [b]) => order(a) - order(b) || a.id - b.id);

        const total = constant + access.number;
        const maxOffset = maxOffsetOf(access);
        const key = sorted.map(([value, factor]) => `${value.id}*${factor}`).join();
        let base = [0, ...(bases.get(key) ?? [])].find((each) => total - each >= 0 && total - each <= maxOffset);
        if (base === undefined) addTo(bases, key, (base = total - maxOffset + LOWEST_ARRAY_ADDRESS / 2));
        access.args[0] = sumOf(builder, sorted, builder.i32(base | 0));
        access.number = total - base;
      }
      keep();
    });
  }
  return func.valueCount > before;
}
