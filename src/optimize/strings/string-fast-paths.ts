/**
 * Puts in line the common cases of the string routines: see `inline-fast-paths.ts`. `copies.ts` has those that assign
 * and join, `comparisons.ts` those that compare, and `characters.ts` those that search and convert.
 *
 * This runs twice. Single characters come early, so that range analysis sees their codes and lengths. Strings that are
 * moved in vectors come after the passes that know only scalars.
 */
import { mayBeReentered } from '../../analysis/call-graph.js';
import { isBrief, isQuick } from '../../analysis/loop-cost.js';
import { LikelyLengths } from '../../analysis/guesses/string-lengths.js';
import type { Builder } from '../../ir/builder.js';
import { instructionsOf, successorsOf } from '../../ir/graph.js';
import type { Block, Func, Memory, Value } from '../../ir/ir.js';
import { type Loops, withPreheaders } from '../../ir/loops.js';
import type { Routine } from '../../ir/routines.js';
import { expandCalls } from '../scalar/inline-fast-paths.js';
import { CHARACTER_ROUTINES } from './characters.js';
import { COMPARISONS } from './comparisons.js';
import { COPIES } from './copies.js';
import { Expansion, successOf } from './expansion.js';

const EXPANDERS = { ...COPIES, ...COMPARISONS, ...CHARACTER_ROUTINES };
/** These declare no effects, but are quick. A call of a procedure or a function may need them. */
const HOUSEKEEPING = new Set<Routine | undefined>(['freeStrings', 'temporaryVariable', 'surrenderString', 'zeroBytes']);

export function inlineStringFastPaths(func: Func, memory: Memory, hasVectors: boolean): boolean {
  const instructions = instructionsOf(func);
  if (!instructions.some(({ op, routine }) => op === 'call' && (routine as Routine) in EXPANDERS)) return false;
  return expandCalls(func, hotBlocks(withPreheaders(func)), stringExpander(func, memory, hasVectors, instructions));
}

/** Returns a function that builds the fast path of one of `func`'s calls, or returns undefined. */
export function stringExpander(func: Func, memory: Memory, hasVectors: boolean, instructions = instructionsOf(func)) {
  let answer: boolean | undefined;
  const hasStaticTemporaries = (): boolean => (answer ??= func.result !== 'i64' && !mayBeReentered(func));
  const context = { memory, hasVectors, hasStaticTemporaries, lengths: new LikelyLengths(instructions) };
  return (call: Value, builder: Builder): Value | undefined =>
    call.isCaught && !successOf(call)
      ? undefined
      : EXPANDERS[call.routine as Routine]?.(new Expansion(call, builder, context), call.args);
}

/**
 * The blocks where a call's cost may show, the most deeply nested first. They lie on a way round a loop that does no
 * I/O, or on such a way through a procedure, which may be called from a loop.
 */
function hotBlocks(loops: Loops): Block[] {
  const { graph } = loops;
  const { func } = graph;
  const quick = new Set(
    graph.blocks.filter(({ instructions }) =>
      instructions.every((value) => isQuick(value) || HOUSEKEEPING.has(value.routine)),
    ),
  );
  const between = (first: Block, lasts: Block[], isWithin: (block: Block) => boolean): Block[] => {
    const reached = (starts: Block[], next: (block: Block) => Block[]): Set<Block> => {
      const isOpen = (block: Block): boolean => quick.has(block) && isWithin(block);
      const blocks = new Set(starts.filter(isOpen));
      for (const block of blocks) for (const each of next(block)) if (isOpen(each)) blocks.add(each);
      return blocks;
    };
    const before = reached(lasts, (block) => (block === first ? [] : graph.predecessors(block)));
    return [...reached([first], successorsOf)].filter((block) => before.has(block));
  };
  const inLoops = loops.all
    .filter((loop) => !loop.header.isFallback && !isBrief(loop, loops))
    .flatMap((loop) => between(loop.header, loop.latches, (block) => loop.blocks.has(block)));
  const isProcedure = !func.runsOnce && !func.isRare && !func.isSplitPart;
  const exits = graph.blocks.filter(({ end }) => end.kind === 'return');
  const inProcedure = isProcedure ? between(func.entry, exits, () => true) : [];
  const hot = new Set([...inLoops, ...inProcedure].filter(({ isFallback }) => !isFallback));
  const depthOf = (block: Block): number => loops.of(block)?.depth ?? 0;
  return graph.blocks.filter((block) => hot.has(block)).sort((a, b) => depthOf(b) - depthOf(a));
}
