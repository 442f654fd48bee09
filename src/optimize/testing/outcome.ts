import { run } from '../../ir/testing/evaluator.js';
import { SURROUNDINGS } from './random-function.js';

/** All that a pass must leave as it is in a run of the function. The sign of a zero is of no account. */
export function outcomeOf(func, args) {
  const { result, fault, calls, memory } = run(func, args, SURROUNDINGS);
  return { result: result === 0 ? 0 : result, fault, calls, memory };
}
