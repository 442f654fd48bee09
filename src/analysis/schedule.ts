import { Graph } from '../ir/dominators.js';
import { addTo } from '../ir/graph.js';
import type { Block, Func } from '../ir/ir.js';
import { Loop, Loops } from '../ir/loops.js';

/**
 * The block layout: an order for a function's blocks in which every loop is contiguous, and only back edges go
 * backwards. The emitter needs this to nest wasm's `loop`s and `block`s.
 */
export class Schedule {
  readonly loops: Loops;
  readonly blocks: Block[] = [];
  private readonly indices = new Map<Block, number>();
  private readonly members = new Map<Loop | undefined, (Block | Loop)[]>();

  constructor(func: Func) {
    this.loops = new Loops(new Graph(func));
    for (const block of this.loops.graph.blocks) {
      const loop = this.loops.of(block);
      if (loop?.header === block) addTo(this.members, loop.parent, loop);
      addTo(this.members, loop, block);
    }
    const pending = this.membersOf(undefined).toReversed();
    for (let member = pending.pop(); member; member = pending.pop()) {
      if (member instanceof Loop) for (const inner of this.membersOf(member).toReversed()) pending.push(inner);
      else this.indices.set(member, this.blocks.push(member) - 1);
    }
  }

  /** The blocks and loops directly inside a loop, in order. For `undefined`, those that are inside none. */
  membersOf(loop: Loop | undefined): (Block | Loop)[] {
    return this.members.get(loop) ?? [];
  }

  indexOf(block: Block): number {
    return this.indices.get(block) as number;
  }

  lastBlockOf(loop: Loop): Block {
    return this.blocks[this.indexOf(loop.header) + loop.blocks.size - 1];
  }
}
