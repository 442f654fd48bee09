/**
 * Natural loops, and how they nest. A back edge is one whose target dominates its source. That target is the loop's
 * header, and the loop is all the blocks that can reach a back edge without going through the header.
 */
import { Graph } from './dominators.js';
import { instructionsIn } from './graph.js';
import { type Block, type Edge, type Func, jumpTo, type Value } from './ir.js';

export class Loop {
  parent: Loop | undefined;
  readonly children: Loop[] = [];
  /** The loop's blocks in reverse postorder, those of inner loops included. */
  readonly blocks = new Set<Block>();
  /** 1 for an outermost loop. */
  depth = 1;

  constructor(
    readonly header: Block,
    /** The blocks that jump back to the header, one for each edge. */
    readonly latches: Block[],
  ) {}

  /** Whether the value is defined outside the loop. */
  isInvariant(value: Value): boolean {
    return !value.block || !this.blocks.has(value.block);
  }

  instructions(): Value[] {
    return instructionsIn(this.blocks);
  }

  backEdges(): Edge[] {
    return this.latches.flatMap(({ end }) => end.edges.filter(({ to }) => to === this.header));
  }

  exitEdges(): Edge[] {
    return [...this.blocks].flatMap(({ end }) => end.edges.filter(({ to }) => !this.blocks.has(to)));
  }
}

/** The loop forest of a reducible function. Like its `Graph`, it is a snapshot. */
export class Loops {
  /** Every loop, each before those inside it. */
  readonly all: Loop[] = [];
  private readonly innermost = new Map<Block, Loop>();

  constructor(readonly graph: Graph) {
    for (const header of graph.blocks.toReversed()) {
      const latches = graph.predecessors(header).filter((block) => graph.dominates(header, block));
      if (latches.length > 0) this.gather(new Loop(header, latches));
    }
    this.all.reverse();
    for (const loop of this.all) {
      loop.parent?.children.push(loop);
      loop.depth += loop.parent?.depth ?? 0;
    }
    for (const block of graph.blocks) for (let loop = this.of(block); loop; loop = loop.parent) loop.blocks.add(block);
  }

  /** Walks back from the latches to the header. Inner loops have been found already, and are stepped over whole. */
  private gather(loop: Loop): void {
    this.all.push(loop);
    this.innermost.set(loop.header, loop);
    const pending = [...loop.latches];
    for (let block = pending.pop(); block; block = pending.pop()) {
      let inner = this.of(block);
      while (inner?.parent) inner = inner.parent;
      if (inner === loop) continue;
      if (inner) inner.parent = loop;
      else this.innermost.set(block, loop);
      for (const before of this.graph.predecessors(inner?.header ?? block)) pending.push(before);
    }
  }

  /** The innermost loop that holds the block. */
  of(block: Block): Loop | undefined {
    return this.innermost.get(block);
  }

  /** The loop's preheader. The loops must have come from `withPreheaders`. */
  preheader(loop: Loop): Block {
    return this.graph.immediateDominator(loop.header);
  }
}

/**
 * Gives each loop a preheader, and returns the loops. A preheader is the only block outside a loop that leads to its
 * header, and leads nowhere else, so code can be hoisted into it.
 */
export function withPreheaders(func: Func): Loops {
  const graph = new Graph(func);
  for (const header of graph.blocks) {
    const predecessors = graph.predecessors(header);
    const outside = predecessors.filter((block) => !graph.dominates(header, block));
    if (outside.length === predecessors.length || (outside.length === 1 && outside[0].end.kind === 'jump')) continue;
    const preheader = func.newBlock(header.location, header.position);
    preheader.isFallback = header.isFallback;
    const entering = [...new Set(outside)].flatMap((block) => block.end.edges).filter((edge) => edge.to === header);
    const args =
      entering.length === 1
        ? entering[0].args.splice(0)
        : header.params.map(({ type }) => func.addParam(preheader, type));
    preheader.end = jumpTo(header, args);
    for (const edge of entering) edge.to = preheader;
  }
  return new Loops(new Graph(func));
}
