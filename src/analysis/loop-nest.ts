import { sizeOf } from '../ir/graph.js';
import { type Block, type Edge, isPure, type Value } from '../ir/ir.js';
import type { Loop, Loops } from '../ir/loops.js';
import { Affine } from './affine.js';
import { approachesLimit, type CountedLoop, countedLoop } from './induction.js';

const MAX_SIZE = 700;

/** A loop that is tested at its end and left only there, and whose step is a constant. */
export interface CanonicalLoop extends CountedLoop {
  readonly loop: Loop;
  readonly entry: Edge;
  readonly back: Edge;
  readonly exit: Edge;
  /** A block between the test and the next pass. */
  readonly separateLatch: Block | undefined;
}

/** A plain loop, and the plain loops inside it, each of which is innermost and runs alike on every pass. */
export interface Nest {
  readonly loops: Loops;
  readonly outer: CanonicalLoop;
  readonly inner: readonly CanonicalLoop[];
  readonly affine: Affine;
  /** The branches that could skip an inner loop, and the index of the edge that does not. They are tested beforehand. */
  readonly invariantBranches: ReadonlyMap<Block, number>;
}

export function nestOf(loop: Loop, loops: Loops): Nest | undefined {
  const outer = sizeOf(loop.blocks) <= MAX_SIZE && canonicalLoop(loop, loops);
  const inner = loop.children.map((child) => (child.children.length === 0 ? canonicalLoop(child, loops) : undefined));
  if (!outer || ![...loop.blocks].every(hasOnlyVectorizableOps)) return undefined;
  const invariantBranches = new Map<Block, number>();
  for (const each of inner) {
    if (!each || !loop.isInvariant(each.start) || !loop.isInvariant(each.limit)) return undefined;
    for (let block = loops.preheader(each.loop); block !== loop.header; block = loops.graph.immediateDominator(block)) {
      const [before, other] = loops.graph.predecessors(block);
      const { value, edges } = before.end;
      if (!other && value && loop.isInvariant(value))
        invariantBranches.set(
          before,
          edges.findIndex(({ to }) => to === block),
        );
    }
  }
  const affine = new Affine(
    loop,
    [outer, ...(inner as CanonicalLoop[])].map(({ counter }) => counter),
  );
  return { loops, outer, inner: inner as CanonicalLoop[], affine, invariantBranches };
}

const hasOnlyVectorizableOps = ({ instructions, end }: Block): boolean =>
  (end.kind === 'jump' || end.kind === 'branch') &&
  instructions.every((value) => isPure(value) || ['load', 'store', 'check', 'slowPath'].includes(value.op));

function canonicalLoop(loop: Loop, loops: Loops): CanonicalLoop | undefined {
  const counted = countedLoop(loop, loops);
  const exits = loop.exitEdges();
  if (!counted || exits.length > 1 || loop.latches.length > 1) return undefined;
  const { step, test, counter } = counted;
  const [latch] = loop.latches;
  const separateLatch = latch === test ? undefined : latch;
  if (
    separateLatch &&
    (separateLatch.params.length > 0 ||
      separateLatch.end.kind !== 'jump' ||
      loops.graph.predecessors(separateLatch).some((block) => block !== test))
  )
    return undefined;
  const [back] = loop.backEdges();
  const isNextTested = (test.end.value as Value).args.includes(back.args[loop.header.params.indexOf(counter)]);
  if (step.op !== 'const' || !approachesLimit(counted) || !isNextTested) return undefined;
  return { ...counted, loop, entry: loops.preheader(loop).end.edges[0], back, exit: exits[0], separateLatch };
}

/** What the passes of a loop cannot do side by side. */
export class NotVectorizable extends Error {}
