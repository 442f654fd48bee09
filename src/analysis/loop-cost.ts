/**
 * Is a loop worth optimizing? These are heuristics, which the pipeline and most loop passes ask before they spend
 * compile time or copy code. A wrong answer costs time, and never changes a result.
 */
import { instructionsIn } from '../ir/graph.js';
import type { Block, Value } from '../ir/ir.js';
import type { Loop, Loops } from '../ir/loops.js';
import { isMathematical, isTextual } from '../ir/routines.js';
import { countedLoop, runsEveryIteration, tripCount } from './induction.js';

/** Running this many iterations takes less time than compiling a second copy of the loop. */
const BRIEF_ITERATIONS = 250_000;

/** Whether the counters of a loop and of those around it show that it makes few iterations in the whole run. */
export function isBrief(loop: Loop, loops: Loops): boolean {
  if (loop.header.isCold) return true;
  let iterations = loops.graph.func.runsOnce ? 1 : Infinity;
  for (let around: Loop | undefined = loop; around && iterations <= BRIEF_ITERATIONS; around = around.parent) {
    const counted = countedLoop(around, loops, true);
    const bounds = counted && counted.step.op === 'const' && counted.step.number !== 0 && counted.counter.bounds;
    iterations *= Math.min(tripCount(counted), bounds && bounds.whole ? bounds.high - bounds.low + 1 : Infinity);
  }
  return iterations <= BRIEF_ITERATIONS;
}

/** Whether a loop usually calls the library only for maths and strings. If it does I/O, that dominates its time. */
export function onlyComputes(loop: Loop, loops: Loops): boolean {
  return usualInstructions(loop, loops).every(isQuick);
}

export const isQuick = ({ op, routine }: Value): boolean =>
  op !== 'call' || isMathematical(routine) || isTextual(routine);

/** Whether a loop usually makes a call. Beside one, a check or a constant costs too little to be worth moving. */
export function makesCalls(loop: Loop, loops: Loops): boolean {
  return usualInstructions(loop, loops).some(({ op }) => op === 'call' || op === 'invoke');
}

const usualInstructions = (loop: Loop, loops: Loops): Value[] =>
  instructionsIn([...loop.blocks].filter((block) => !isRareReport(block, loops)));

/**
 * Whether a block does I/O on a branch of a counted loop, as a warning or a report of progress does. That is taken to
 * be rare. If it is not, the I/O takes so long that nothing is lost.
 */
export function isRareReport(block: Block, loops: Loops): boolean {
  const loop = loops.of(block);
  if (!loop || runsEveryIteration(block, loop, loops) || block.instructions.every(isQuick)) return false;
  return !!countedLoop(loop, loops, true);
}
