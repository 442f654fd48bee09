import { StaticMemory } from '../../ir/memory.js';
import { promoteVariables } from '../../ir/ssa.js';
import { run } from '../../ir/testing/evaluator.js';
import { verify } from '../../ir/verify.js';
import { optimizeFunction } from '../pipeline.js';
import { NON_ESCAPING, ENVIRONMENT } from './random-function.js';

/**
 * Runs a function in the reference interpreter, and returns all that a pass must preserve. That leaves out the sign of
 * a zero, and memory from the non-escaping array up, where the optimizer may change the layout or keep its own data.
 */
export function outcomeOf(func, args, { segments } = {}) {
  const { result, fault, calls, memory } = run(func, args, { ...ENVIRONMENT, segments });
  return {
    result: result === 0 ? 0 : result,
    fault,
    calls,
    memory: new Map([...memory].filter(([at]) => at < NON_ESCAPING.address).sort(([a], [b]) => a - b)),
  };
}

/** Optimizes a function in SSA form, and any deoptimization target that this makes. Returns them, and their memory. */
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
