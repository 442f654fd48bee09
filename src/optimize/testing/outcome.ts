import { StaticMemory } from '../../ir/memory.js';
import { promoteVariables } from '../../ir/ssa.js';
import { run } from '../../ir/testing/evaluator.js';
import { verify } from '../../ir/verify.js';
import { optimizeFunction } from '../pipeline.js';
import { CLOSED, SURROUNDINGS } from './random-function.js';

/**
 * All that a pass must leave as it is in a run of the function. The sign of a zero is of no account, nor is what lies in
 * a closed array or above it, where the optimizer keeps things of its own.
 */
export function outcomeOf(func, args, { segments } = {}) {
  const { result, fault, calls, memory } = run(func, args, { ...SURROUNDINGS, segments });
  return {
    result: result === 0 ? 0 : result,
    fault,
    calls,
    memory: new Map([...memory].filter(([at]) => at < CLOSED.address).sort(([a], [b]) => a - b)),
  };
}

/** Optimizes a function in SSA form, and any general copy that this makes. Gives them, and their memory. */
export function optimized(func, observe) {
  const [memory, functions] = [new StaticMemory(), [func]];
  for (const each of functions) {
    if (each !== func) promoteVariables(each);
    optimizeFunction(
      each,
      {
        memory,
        functions,
        nonEscaping: each === func ? new Set(func.nonEscapingArrays.keys()) : undefined,
        mayDeoptimize: true,
      },
      observe,
    );
    verify(each);
  }
  return { memory, functions };
}
