/**
 * Address reassociation. Rebuilds the address of each element in a loop as a sum: first the terms that the loop does
 * not change, then those that it does, with the constant in the offset of the access. Neighbours then share one
 * address, which `simplify` computes once, and loop-invariant code motion can hoist the first part:
 *
 *     load (i + 1) * 8, offset A          p = i * 8 + base
 *     load (i + 2) * 8, offset A    →     load p, offset A - base + 8
 *                                         load p, offset A - base + 16
 *
 * Sums of i32s wrap, so reordering them is exact. But wasm adds the offset without wrapping, so an offset must not
 * exceed the lowest address that the access can have (see `maxOffsetOf`). What is too much for it goes into the sum, as
 * `base`.
 */
import { linearForm, sumOf } from '../../analysis/linear-form.js';
import { LOWEST_ARRAY_ADDRESS, maxOffsetOf } from '../../ir/addressing.js';
import { rewriteBlock } from '../../ir/builder.js';
import { addTo } from '../../ir/graph.js';
import type { Func, Value } from '../../ir/ir.js';
import { withPreheaders } from '../../ir/loops.js';
import { isOfStrings } from '../../ir/strings.js';

/**
 * Whether an access is to an array of numbers. The address of a string may be null, or lie low in the library's own
 * memory.
 */
const isElement = ({ op, aliasClass }: Value): boolean =>
  (op === 'load' || op === 'store') && aliasClass !== undefined && !isOfStrings(aliasClass);

export function shareAddresses(func: Func): boolean {
  const loops = withPreheaders(func);
  const before = func.valueCount;
  // For each list of terms, the bases that have been chosen so far.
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
        // A new base leaves room in the offset for neighbours on both sides.
        if (base === undefined) addTo(bases, key, (base = total - maxOffset + LOWEST_ARRAY_ADDRESS / 2));
        access.args[0] = sumOf(builder, sorted, builder.i32(base | 0));
        access.number = total - base;
      }
      keep();
    });
  }
  return func.valueCount > before;
}
