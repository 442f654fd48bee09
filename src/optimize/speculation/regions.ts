/**
 * Chooses the *regions*: the pieces of a program that are speculated on, each by itself. A region is a nest of loops,
 * or a whole function that is called often. It is what a failed guard costs, and what has to be copied in case one
 * does fail, so it should be small. But entering it takes a call and some tests, so it should be entered seldom.
 *
 *     FOR R = 1 TO N                  no region, since it only runs the others
 *       FOR I = 1 TO M: …: NEXT       a region
 *       FOR I = 1 TO M                a region
 *         WHILE …: WEND
 *         WHILE …: WEND
 *       NEXT
 *       PRINT …
 *     NEXT
 *
 * All this is a heuristic, and cannot change a result.
 */
import { countedLoop, runsEveryIteration, tripCount } from '../../analysis/induction.js';
import { isBrief, isQuick } from '../../analysis/loop-cost.js';
import { sizeOf } from '../../ir/graph.js';
import type { Block, Func, Value } from '../../ir/ir.js';
import type { Loop, Loops } from '../../ir/loops.js';

export interface Region {
  /** The loops of the function that it is in. */
  readonly loops: Loops;
  /** The outermost loop of the nest. Without one, the region is the whole function. */
  readonly loop?: Loop;
  readonly blocks: readonly Block[];
  /** Those of the blocks whose speed matters. */
  readonly hot: readonly Block[];
  /** A guess at how many iterations one run of the region makes. */
  readonly work: number;
}

const MAX_REGION_SIZE = 4000;
/** A loop is a dialogue if this many of its blocks do input or output, and they are this share of all. */
const DIALOGUE = { blocks: 6, share: 0.1 };
/** The guesses at the iterations of a loop that counts to a fixed but unknown limit, and of any other. */
const [SWEEP_ITERATIONS, SEARCH_ITERATIONS] = [30, 5];
/**
 * Loops side by side are separate regions if one of them does this much work. The more often the code around them may
 * run, the more it takes.
 */
const ENOUGH_WORK = { inMainLoop: SWEEP_ITERATIONS, inFunction: SWEEP_ITERATIONS ** 2, inInnerLoop: 5000 };

/** `functions` has the loops of each function that may have regions. */
export function findRegions(functions: ReadonlyMap<Func, Loops>, recursive: ReadonlySet<Func>): Region[] {
  const regions = new Map([...functions].map(([func, loops]) => [func, recursive.has(func) ? [] : nestsIn(loops)]));
  const calleesIn = ({ hot }: Region): Func[] =>
    hot.flatMap(({ instructions }) => instructions.flatMap(({ callee }) => callee ?? []));
  const calledOften = new Set([...recursive, ...[...regions.values()].flat().flatMap(calleesIn)]);
  for (const func of calledOften) {
    const loops = functions.get(func);
    const whole = loops && wholeFunction(loops, recursive.has(func));
    if (!whole) continue;
    regions.set(func, [whole]);
    for (const callee of calleesIn(whole)) calledOften.add(callee);
  }
  return [...regions.values()].flat();
}

const outermostIn = ({ all }: Loops): Loop[] => all.filter(({ parent }) => !parent);

function nestsIn(loops: Loops): Region[] {
  const { runsOnce } = loops.graph.func;
  const regionsOf = (loop: Loop): Region[] => {
    const blocks = [...loop.blocks];
    const hot = hotAmong(blocks, loops);
    if (hot.length === 0) return [];
    const enough = loop.parent
      ? ENOUGH_WORK.inInnerLoop
      : runsOnce && countedLoop(loop, loops, true)
        ? ENOUGH_WORK.inMainLoop
        : ENOUGH_WORK.inFunction;
    const runsOthers =
      loop.children.length > 1 &&
      loop.children.some((child) => isUsuallyRun(child, loops) && workOf(child, loops) >= enough);
    if (runsOthers || doesInputOrOutput(loop, loops) || sizeOf(blocks) > MAX_REGION_SIZE)
      return loop.children.flatMap(regionsOf);
    return [{ loops, loop, blocks, hot, work: workOf(loop, loops) }];
  };
  return outermostIn(loops).flatMap(regionsOf);
}

function wholeFunction(loops: Loops, isRecursive: boolean): Region | undefined {
  const { graph } = loops;
  const { func, blocks } = graph;
  const isMainProgram = func.isSplitPart || (func.entry.params.length === 0 && func.result === 'none');
  if (sizeOf(blocks) > MAX_REGION_SIZE) return undefined;
  const works = outermostIn(loops).map((loop) => workOf(loop, loops));
  const work = Math.max(1, ...works);
  const returns = blocks.filter(({ end }) => end.kind === 'return');
  const isSlowAnyway = blocks.some(
    (block) => hasSlowCall(block) && returns.every((end) => graph.dominates(block, end)),
  );
  if (!isRecursive && (isMainProgram || isSlowAnyway || (works.length > 1 && work >= ENOUGH_WORK.inFunction)))
    return undefined;
  return { loops, blocks, hot: hotAmong(blocks, loops), work: work * SWEEP_ITERATIONS ** 2 };
}

/** Leaves out the blocks of the loops that are brief, or whose time goes on input and output. */
function hotAmong(blocks: readonly Block[], loops: Loops): Block[] {
  const around = new Set(blocks.flatMap((block) => loops.of(block) ?? []));
  const cold = new Set<Loop | undefined>(
    [...around].filter((loop) => isBrief(loop, loops) || doesInputOrOutput(loop, loops)),
  );
  return blocks.filter((block) => !cold.has(loops.of(block)));
}

const hasSlowCall = ({ instructions }: Block): boolean => !instructions.every(isQuick);

/**
 * Whether every iteration does input, output or the like. A `PRINT` on a branch is taken to be rare, unless so many
 * branches have one that the loop is a dialogue, as that of a game is.
 */
function doesInputOrOutput(loop: Loop, loops: Loops): boolean {
  const slow = [...loop.blocks].filter(hasSlowCall);
  return (
    slow.length >= Math.max(DIALOGUE.blocks, DIALOGUE.share * loop.blocks.size) ||
    slow.some((block) => runsEveryIteration(block, loop, loops)) ||
    loop.children.some((child) => isUsuallyRun(child, loops) && doesInputOrOutput(child, loops))
  );
}

/** Whether each iteration of the loop around this one runs it, unless a test skips it for having no iterations. */
function isUsuallyRun(loop: Loop, loops: Loops): boolean {
  const test = loops.graph.immediateDominator(loops.preheader(loop));
  return runsEveryIteration(test, loop.parent as Loop, loops);
}

function workOf(loop: Loop, loops: Loops): number {
  const counted = countedLoop(loop, loops, true);
  const isFixed = (value: Value): boolean => loop.parent?.isInvariant(value) ?? true;
  const isSweep = counted && loop.exitEdges().length === 1;
  const guess = isSweep && isFixed(counted.limit) ? SWEEP_ITERATIONS : SEARCH_ITERATIONS;
  const iterations = isSweep && tripCount(counted) < Infinity ? tripCount(counted) : guess;
  return iterations * Math.max(1, ...loop.children.map((child) => workOf(child, loops)));
}
