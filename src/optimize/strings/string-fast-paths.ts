/**
 * Puts in line the common cases of the string routines, in the places that `inline-fast-paths.ts` chooses. `copies.ts`
 * has those that assign and join, and `comparisons.ts` the others.
 *
 * This runs twice. Single characters come early, so that range analysis sees their codes and lengths. Strings that are
 * moved in vectors come after the passes that know only scalars.
 */
import { LikelyLengths } from '../../analysis/string-lengths.js';
import type { Builder } from '../../ir/builder.js';
import { instructionsOf } from '../../ir/graph.js';
import type { Func, Memory, Value } from '../../ir/ir.js';
import type { Routine } from '../../ir/routines.js';
import { inlineFastPaths } from '../scalar/inline-fast-paths.js';
import { COMPARISONS } from './comparisons.js';
import { COPIES } from './copies.js';
import { Expansion } from './expansion.js';

const EXPANDERS = { ...COPIES, ...COMPARISONS };

export const inlineStringFastPaths = (func: Func, memory: Memory, hasVectors: boolean): boolean =>
  inlineFastPaths(func, stringExpander(func, memory, hasVectors));

/** Returns a function that builds the fast path of one of `func`'s calls, or returns undefined. */
export function stringExpander(func: Func, memory: Memory, hasVectors: boolean) {
  const instructions = instructionsOf(func);
  const isReentered = !func.runsOnce && instructions.some(({ op }) => op === 'invoke');
  const hasStaticTemporaries = func.result !== 'i64' && !isReentered;
  const context = { memory, hasVectors, hasStaticTemporaries, lengths: new LikelyLengths(instructions) };
  return (call: Value, builder: Builder): Value | undefined =>
    EXPANDERS[call.routine as Routine]?.(new Expansion(call, builder, context), call.args);
}
