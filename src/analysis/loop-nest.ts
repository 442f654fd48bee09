/**
 * Does a loop have the shape that the vectorizer needs? That is a counted loop with at most one level of counted loops
 * inside it, all in the form that `FOR` loops have once their counters are integers:
 *
 *     header(i):  …
 *                 next = i + step
 *                 branch next ≤ limit, header(next), exit
 *
 * The answer is about control flow and the kinds of instruction alone. `dependence.ts` answers for memory.
 */
import { sizeOf } from '../ir/graph.js';
import { type Block, type Edge, isPure, type Value } from '../ir/ir.js';
import type { Loop, Loops } from '../ir/loops.js';
import { Affine } from './affine.js';
import { approachesLimit, type CountedLoop, countedLoop } from './induction.js';
import { isRareReport } from './loop-cost.js';

const MAX_SIZE = 700;

/**
 * A counted loop with a constant step, which tests the counter's next value at its end. Only a nest that is a single
 * loop may have other exits, and only rare ones.
 */
export interface CanonicalLoop extends CountedLoop {
  readonly loop: Loop;
  readonly entry: Edge;
  readonly back: Edge;
  readonly exit: Edge;
  /** A block between the test and the header, if there is one. The last iteration skips it. */
  readonly separateLatch: Block | undefined;
}

/**
 * A canonical loop and the canonical loops inside it, of which there may be none. Each inner loop is innermost, and has
 * the same start and limit in every iteration of the outer one, so that several of those can go through it together.
 */
export interface Nest {
  readonly loops: Loops;
  readonly outer: CanonicalLoop;
  readonly inner: readonly CanonicalLoop[];
  /** In the counters of all these loops. */
  readonly affine: Affine;
  /**
   * The branches on invariant conditions that could skip an inner loop, such as the test that a `FOR` runs at all. Each
   * has the index of the edge that leads to the inner loop. The vectorizer tests beforehand that this edge is the one
   * taken.
   */
  readonly invariantBranches: ReadonlyMap<Block, number>;
  /** The blocks with I/O that is taken to be rare. An iteration that comes to one is left to the scalar loop. */
  readonly reports: ReadonlySet<Block>;
}

export function nestOf(loop: Loop, loops: Loops): Nest | undefined {
  const outer = sizeOf(loop.blocks) <= MAX_SIZE && canonicalLoop(loop, loops, loop.children.length === 0);
  const inner = loop.children.map((child) => (child.children.length === 0 ? canonicalLoop(child, loops) : undefined));
  if (!outer) return undefined;
  const reports = new Set([...loop.blocks].filter((block) => inner.length === 0 && isRareReport(block, loops)));
  if (![...loop.blocks].every((block) => reports.has(block) || hasOnlyVectorizableOps(block))) return undefined;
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
  return { loops, outer, inner: inner as CanonicalLoop[], affine, invariantBranches, reports };
}

/** No call and no switch. An `index` is refused too, since it means that a subscript is still a float. */
const hasOnlyVectorizableOps = ({ instructions, end }: Block): boolean =>
  (end.kind === 'jump' || end.kind === 'branch') &&
  instructions.every((value) => isPure(value) || ['load', 'store', 'check', 'slowPath'].includes(value.op));

function canonicalLoop(loop: Loop, loops: Loops, mayStop = false): CanonicalLoop | undefined {
  const counted = countedLoop(loop, loops);
  if (!counted || loop.latches.length > 1) return undefined;
  const { step, test, counter } = counted;
  const exitOf = ({ end }: Block): Edge | undefined => end.edges.find(({ to }) => !loop.blocks.has(to));
  const leaving = [...loop.blocks].filter((block) => block !== test && exitOf(block));
  if (!leaving.every((block) => mayStop && isRareExit(block, exitOf(block) as Edge, loop, loops))) return undefined;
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
  return {
    ...counted,
    loop,
    entry: loops.preheader(loop).end.edges[0],
    back,
    exit: exitOf(test) as Edge,
    separateLatch,
  };
}

/**
 * Whether an early exit is unlikely to be taken, as that of a `STOP` is. A search that soon finds what it seeks would
 * only waste a group of iterations each time.
 */
function isRareExit({ end }: Block, { to }: Edge, loop: Loop, loops: Loops): boolean {
  const isFinal = !loops.of(to) && (!!loop.parent || loops.graph.func.runsOnce);
  return isFinal || loop.isInvariant(end.value as Value);
}

/** Thrown by any step of the vectorizer to give up on a loop, which then stays as it was. */
export class NotVectorizable extends Error {}
