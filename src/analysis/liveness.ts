/**
 * Liveness: which values are still needed at a point of a function in SSA form? A value is live if some path from there
 * uses it, whether or not that path can be taken. Speculation asks, to know what a failed guard must save. The passes
 * that copy a loop ask the simpler question of which values are used outside it.
 */
import type { Graph } from '../ir/dominators.js';
import type { Block, Value } from '../ir/ir.js';
import type { Loop, Loops } from '../ir/loops.js';
import { operandsOf } from '../ir/operands.js';

export class Liveness {
  /** The live-out values of each block. */
  private readonly atEnds = new Map<Block, Set<Value>>();

  constructor(graph: Graph) {
    for (const block of graph.blocks) this.atEnds.set(block, new Set());
    for (const block of graph.blocks) {
      // Each use makes its value live on every path back to its definition.
      for (const value of this.before(block, 0)) {
        const pending = [block];
        for (let needing; (needing = pending.pop());) {
          for (const earlier of needing === value.block ? [] : graph.predecessors(needing)) {
            const live = this.atEnds.get(earlier) as Set<Value>;
            if (!live.has(value)) pending.push(earlier);
            live.add(value);
          }
        }
      }
    }
  }

  /** The values, other than constants, that are live just before the instruction at the index `first`. */
  before(block: Block, first: number): Set<Value> {
    const live = new Set(this.atEnds.get(block));
    const use = (value: Value): unknown => value.op !== 'const' && live.add(value);
    if (block.end.value) use(block.end.value);
    for (const { args } of block.end.edges) args.forEach(use);
    for (const value of block.instructions.slice(first).reverse()) {
      live.delete(value);
      value.args.forEach(use);
    }
    return live;
  }
}

/** The values that are used outside the innermost loop that defines them. */
export const liveOutOfLoops = (loops: Loops): Set<Value> =>
  usedAcross(loops.graph.blocks, (from, to) => loops.of(from)?.blocks.has(to) === false);

/** The values that have a use for which `crosses` holds, given the blocks of the definition and of the use. */
export function usedAcross(blocks: Block[], crosses: (from: Block, to: Block) => boolean): Set<Value> {
  return new Set(
    blocks.flatMap((block) => operandsOf(block).filter((value) => value.block && crosses(value.block, block))),
  );
}

/** A test of whether going from one block to another leaves any of these loops, which must not overlap. */
export function leavingAny(loops: Loop[]): (from: Block, to: Block) => boolean {
  const owners = new Map(loops.flatMap((loop) => [...loop.blocks].map((block) => [block, loop] as const)));
  return (from, to) => owners.has(from) && owners.get(from) !== owners.get(to);
}
