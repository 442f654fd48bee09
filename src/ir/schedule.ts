import { Graph } from './dominators.js';
import { addTo } from './graph.js';
import type { Block, Func } from './ir.js';
import { Loop, Loops } from './loops.js';

/** An order for a function's blocks in which every loop is contiguous and only its back edges go backwards. */
export class Schedule {
  readonly loops: Loops;
  readonly blocks: Block[] = [];
  private readonly places = new Map<Block, number>();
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
      else this.places.set(member, this.blocks.push(member) - 1);
    }
  }

  /** The blocks and loops directly inside a loop, or inside none. */
  membersOf(loop: Loop | undefined): (Block | Loop)[] {
    return this.members.get(loop) ?? [];
  }

  placeOf(block: Block): number {
    return this.places.get(block) as number;
  }

  lastBlockOf(loop: Loop): Block {
    return this.blocks[this.placeOf(loop.header) + loop.blocks.size - 1];
  }
}
