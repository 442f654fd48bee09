import { ENTRY_POINTS } from '../../runtime/abi/module-format.js';
import { isolateBlocks } from '../ir/clone.js';
import { Graph } from '../ir/graph.js';
import type { Func, Program } from '../ir/ir.js';
import { Loops } from '../ir/loops.js';
import { recursiveGroups } from '../ir/recursion.js';
import { promoteVariables } from '../ir/ssa.js';
import { shareAddresses } from './addresses.js';
import { removeShortBranches } from './branchless.js';
import { supportDeepCalls } from './deep-calls.js';
import { expandElementaryCalls, expandStringCalls } from './expand-calls.js';
import { foldByRanges } from './fold-ranges.js';
import { inlineSubroutines, resolveReturns } from './gosub.js';
import { guardIntegers } from './guard-integers.js';
import { hoistChecks } from './hoist-checks.js';
import { hoistInvariants } from './hoist-invariants.js';
import { hoistSubscripts } from './hoist-subscripts.js';
import { placeSharedVariables } from './homes.js';
import { dropUnusedFunctions, inlineFunctions } from './inline.js';
import { ownRegions } from './integer-arrays.js';
import { makeReducible } from './irreducible.js';
import { keepElements } from './keep-elements.js';
import { narrowToIntegers } from './narrow.js';
import { partitionHugeFunctions } from './partition.js';
import { poolConstants } from './pool-constants.js';
import { simplify } from './simplify.js';
import { sinkStores } from './sink-stores.js';
import { speculate, type Surroundings } from './speculate.js';
import { unrollShortLoops } from './unroll.js';
import { vectorize } from './vectors/vectorize.js';

/** Takes a program from what lowering makes to what the emitter needs: reducible SSA. */
export function prepare(program: Program, optimize: boolean): void {
  dropUnusedFunctions(program);
  Object.assign(program.exports.get(ENTRY_POINTS.start) ?? {}, { runsOnce: true });
  program.functions.forEach(isolateBlocks);
  if (optimize) {
    inlineFunctions(program);
    program.functions.forEach(inlineSubroutines);
  }
  program.functions.forEach(resolveReturns);
  partitionHugeFunctions(program);
  placeSharedVariables(program);
  const recursive = new Set(optimize ? recursiveGroups(program).flat() : []);
  const regions = new Map(
    program.functions.map((func) => [func, optimize ? ownRegions(func, program) : new Set<string>()]),
  );
  for (const func of program.functions) {
    makeReducible(func, optimize && !func.isPlain);
    promoteVariables(func);
    if (!optimize) continue;
    const own = regions.get(func);
    const surroundings = { memory: program.memory, regions: own, mayCopy: !recursive.has(func) };
    if (func.isPlain) simplify(func);
    else program.functions.push(...optimizeFunction(func, surroundings));
  }
  supportDeepCalls(program);
}

/** Gives the general copy, if it has made one. Without `surroundings`, it bets on nothing. */
export function optimizeFunction(func: Func, surroundings?: Surroundings): Func[] {
  simplify(func);
  const hasLoops = new Loops(new Graph(func)).all.length > 0;
  if (hasLoops) {
    unrollShortLoops(func);
    expandStringCalls(func, surroundings?.memory.segments);
    simplify(func);
  }
  foldByRanges(func);
  simplify(func);
  const general = hasLoops && surroundings ? speculate(func, surroundings) : undefined;
  for (const pass of NUMBER_PASSES) pass(func);
  if (hasLoops) for (const pass of LOOP_PASSES) pass(func);
  if (hasLoops && surroundings) poolConstants(func, surroundings.memory);
  return general ? [general] : [];
}

export const FIRST_PASSES = [simplify, foldByRanges, simplify];

/** These find the integers. */
export const NUMBER_PASSES = [hoistSubscripts, guardIntegers, narrowToIntegers, simplify];

/** These need loops that count in integers. */
export const LOOP_PASSES = [
  ...[expandElementaryCalls, removeShortBranches, simplify, hoistInvariants, vectorize, simplify],
  ...[hoistInvariants, keepElements, hoistChecks, simplify],
  ...[shareAddresses, hoistInvariants, simplify],
  ...[keepElements, sinkStores, simplify],
];
