/**
 * The dominator tree. A block dominates another if every path from the entry to the other goes through it, so whatever
 * is computed or checked in a block still holds in those that it dominates.
 */
import { reversePostorder } from './graph.js';
import type { Block, Func, Value } from './ir.js';

interface Node {
  readonly block: Block;
  /** The block's index in reverse postorder. */
  readonly rank: number;
  /** One for each incoming edge, so a block may be here twice. */
  readonly predecessors: Block[];
  readonly children: Node[];
  dominator?: Node;
  /** When a walk of the tree enters and leaves the node. A node's interval holds those of all that it dominates. */
  entered: number;
  left: number;
}

/**
 * A function's control-flow graph with its predecessors and dominators, found by the iterative algorithm of Cooper,
 * Harvey and Kennedy. It is a snapshot: make a new one after changing any edge.
 */
export class Graph {
  /** The reachable blocks, in reverse postorder. */
  readonly blocks: Block[];
  private readonly nodes: Node[] = [];

  constructor(readonly func: Func) {
    this.blocks = reversePostorder(func);
    this.blocks.forEach((block, rank) => {
      this.nodes[block.id] = { block, rank, predecessors: [], children: [], dominator: undefined, entered: 0, left: 0 };
    });
    for (const block of this.blocks) for (const { to } of block.end.edges) this.nodes[to.id].predecessors.push(block);
    this.findDominators();
    let clock = 0;
    this.walk(
      (block) => (this.nodes[block.id].entered = clock++),
      (block) => (this.nodes[block.id].left = clock++),
    );
  }

  private findDominators(): void {
    const [root, ...others] = this.blocks.map((block) => this.nodes[block.id]);
    root.dominator = root;
    for (let changed = true; changed;) {
      changed = false;
      for (const node of others) {
        let common: Node | undefined;
        for (const { id } of node.predecessors) {
          if (this.nodes[id].dominator) common = common ? commonDominator(common, this.nodes[id]) : this.nodes[id];
        }
        changed ||= common !== node.dominator;
        node.dominator = common;
      }
    }
    for (const node of others) node.dominator?.children.push(node);
  }

  rank = (block: Block): number => this.nodes[block.id].rank;
  predecessors = (block: Block): Block[] => this.nodes[block.id].predecessors;
  immediateDominator = (block: Block): Block => (this.nodes[block.id].dominator as Node).block;

  /** The arguments that the incoming edges pass to a block parameter: the operands of the phi that it stands for. */
  argumentsOf(param: Value): Value[] {
    const block = param.block as Block;
    const at = block.params.indexOf(param);
    return this.predecessors(block).flatMap(({ end }) =>
      end.edges.flatMap((edge) => (edge.to === block ? edge.args[at] : [])),
    );
  }

  dominates(above: Block, below: Block): boolean {
    const [outer, inner] = [this.nodes[above.id], this.nodes[below.id]];
    return outer.entered <= inner.entered && inner.left <= outer.left;
  }

  /** Walks the dominator tree, depth first. A block is entered after all its predecessors, except along back edges. */
  walk(enter: (block: Block) => void, leave: (block: Block) => void): void {
    const stack = [{ node: this.nodes[this.func.entry.id], next: 0 }];
    enter(this.func.entry);
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      const child = top.node.children[top.next++];
      if (child) {
        enter(child.block);
        stack.push({ node: child, next: 0 });
      } else {
        leave(top.node.block);
        stack.pop();
      }
    }
  }
}

function commonDominator(one: Node, other: Node): Node {
  while (one !== other) {
    if (one.rank > other.rank) one = one.dominator as Node;
    else other = other.dominator as Node;
  }
  return one;
}

/**
 * A scoped hash table, for use with `Graph.walk`. `close` undoes the changes since the matching `open`, so an entry
 * that is made in a block is seen only in the blocks that it dominates.
 */
export class ScopedMap<K, V> {
  private readonly map = new Map<K, V | undefined>();
  private readonly undo: [K, V | undefined][] = [];
  private readonly scopeStarts: number[] = [];

  get(key: K): V | undefined {
    return this.map.get(key);
  }

  set(key: K, value: V): void {
    this.undo.push([key, this.map.get(key)]);
    this.map.set(key, value);
  }

  open(): void {
    this.scopeStarts.push(this.undo.length);
  }

  close(): void {
    const start = this.scopeStarts.pop() as number;
    while (this.undo.length > start) this.map.set(...(this.undo.pop() as [K, V | undefined]));
  }
}
