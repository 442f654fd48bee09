import { StaticMemory } from '../../ir/memory.js';
import { run } from '../../ir/testing/evaluator.js';
import { verify } from '../../ir/verify.js';
import { optimizeFunctions } from '../pipeline.js';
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

/** Optimizes a function in SSA form. Returns it with the functions that this makes, and their memory. */
export function optimized(func, observe) {
  const program = { memory: new StaticMemory(), functions: [func], exports: new Map(), table: new Map() };
  optimizeFunctions(program, observe);
  program.functions.forEach(verify);
  return program;
}
