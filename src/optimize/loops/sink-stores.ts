/**
 * Store sinking. Looks in an innermost loop for stores to an invariant address, such as a variable's memory slot, and
 * makes only the last one, on leaving the loop:
 *
 *     for i = 1 to n             for i = 1 to n
 *       s = s + a[i]       →       s = s + a[i]
 *       store slot, s            store slot, s
 *
 * This is exact because nothing can see that memory is behind: the loop has no check, slow path or call, and no other
 * access in it may touch that address. If the loop can end without having stored, the old value is loaded before it and
 * stored back, which is done only where the address is sure to be valid.
 */
import { mayAlias, mustAlias } from '../../analysis/alias.js';
import { linearAddress } from '../../analysis/linear-form.js';
import { Builder, rewriteBlock } from '../../ir/builder.js';
import { appendCopy } from '../../ir/clone.js';
import { type Block, type Func, isPure, jumpTo, type Value, type Variable } from '../../ir/ir.js';
import { type Loop, withPreheaders } from '../../ir/loops.js';
import { promoteVariables } from '../../ir/ssa.js';
import { isOfStrings } from '../../ir/strings.js';

export function sinkStores(func: Func): boolean {
  const loops = withPreheaders(func);
  let changed = false;
  for (const loop of loops.all.filter(({ children, header }) => children.length === 0 && !header.isFallback)) {
    const accesses = loop.instructions().filter((value) => !isPure(value));
    if (!accesses.every(({ op }) => op === 'load' || op === 'store')) continue;
    const exits = [...loop.blocks].filter(({ end }) => end.edges.some(({ to }) => !loop.blocks.has(to)));
    const precedesExits = ({ block }: Value): boolean =>
      exits.every((exit) => loops.graph.dominates(block as Block, exit));
    for (const store of accesses.filter(({ op, args }) => op === 'store' && loop.isInvariant(args[0]))) {
      const near = accesses.filter((other) => mayAlias(store, other));
      const isAlone = near.every((other) => other.op === 'store' && mustAlias(store, other));
      const isSure = near.some(precedesExits);
      if (!isAlone || near[0] !== store || !(isSure || isVariable(store, func))) continue;
      const latest: Variable = { name: 'latest', type: store.args[1].type };
      // If the loop may end before any of its stores, the store at the exit must put back what was there.
      const entry = new Builder(func, loops.preheader(loop));
      if (!isSure)
        entry.set(
          latest,
          entry.load(latest.type, store.args[0], {
            offset: store.number,
            aliasClass: store.aliasClass,
            bytes: store.bytes,
          }),
        );
      sink(func, loop, near, latest);
      changed = true;
    }
  }
  if (changed) promoteVariables(func);
  return changed;
}

/**
 * Whether a store is to a variable in static memory or in the frame, whose address is always valid. An element's may be
 * valid only where the loop stores to it.
 */
function isVariable(store: Value, { entry }: Func): boolean {
  const { terms } = linearAddress(store, () => false);
  const isFixed = [...terms].every(([term, factor]) => factor === 1 && entry.params.includes(term));
  return isFixed && (store.aliasClass === undefined || isOfStrings(store.aliasClass));
}

/** Turns the stores into assignments of `latest`, and stores that on each edge out of the loop. */
function sink(func: Func, loop: Loop, stores: Value[], latest: Variable): void {
  const [first] = stores;
  for (const block of loop.blocks) {
    rewriteBlock(func, block, (value, builder, keep) =>
      stores.includes(value) ? builder.set(latest, value.args[1]) : keep(),
    );
    for (const edge of block.end.edges.filter(({ to }) => !loop.blocks.has(to))) {
      const builder = new Builder(func, func.newBlock(block.location, block.position));
      appendCopy(func, builder.block, first, [first.args[0], builder.get(latest)]);
      [builder.block.end, edge.to] = [jumpTo(edge.to, edge.args.splice(0)), builder.block];
    }
  }
}
