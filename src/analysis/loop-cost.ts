/**
 * Is a loop worth optimizing? These are heuristics, which the pipeline and most loop passes ask before they spend
 * compile time or copy code. A wrong answer costs time, and never changes a result.
 */
import type { Value } from '../ir/ir.js';
import type { Loop, Loops } from '../ir/loops.js';
import { isMathematical, isTextual } from '../ir/routines.js';
import { countedLoop, tripCount } from './induction.js';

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

/** Whether a loop calls the library only for maths and strings. If it does I/O, that dominates its time. */
export function onlyComputes(loop: Loop): boolean {
  return loop.instructions().every(isQuick);
}

export const isQuick = ({ op, routine }: Value): boolean =>
  op !== 'call' || isMathematical(routine) || isTextual(routine);

/** Whether a loop has any call. Beside one, a check or a constant costs too little to be worth moving. */
export function makesCalls(loop: Loop): boolean {
  return loop.instructions().some(({ op }) => op === 'call' || op === 'invoke');
}
