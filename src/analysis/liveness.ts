import type { Graph } from '../ir/graph.js';
import type { Block, Value } from '../ir/ir.js';

/** Which values of a function in SSA form are still needed, at any point. */
export class Liveness {
  private readonly atEnds = new Map<Block, Set<Value>>();

  constructor(graph: Graph) {
    for (const block of graph.blocks) this.atEnds.set(block, new Set());
    for (const block of graph.blocks) {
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

  /** Those that the block's instructions from the index `first` on, or anything later, take from before it. */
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
