import { ENTRY_POINTS } from '../../runtime/abi/module-format.js';
import { isolateBlocks } from '../ir/clone.js';
import { Graph } from '../ir/graph.js';
import type { Func, Program } from '../ir/ir.js';
import { Loops } from '../ir/loops.js';
import { promoteVariables } from '../ir/ssa.js';
import { shareAddresses } from './addresses.js';
import { removeShortBranches } from './branchless.js';
import { supportDeepCalls } from './deep-calls.js';
import { foldByRanges } from './fold-ranges.js';
import { inlineSubroutines, resolveReturns } from './gosub.js';
import { guardIntegers } from './guard-integers.js';
import { hoistChecks } from './hoist-checks.js';
import { hoistInvariants } from './hoist-invariants.js';
import { hoistSubscripts } from './hoist-subscripts.js';
import { placeSharedVariables } from './homes.js';
import { dropUnusedFunctions, inlineFunctions } from './inline.js';
import { makeReducible } from './irreducible.js';
import { keepElements } from './keep-elements.js';
import { narrowToIntegers } from './narrow.js';
import { partitionHugeFunctions } from './partition.js';
import { simplify } from './simplify.js';
import { unrollShortLoops } from './unroll.js';
import { vectorize } from './vectorize.js';

/** Takes a program from what lowering makes to what the emitter needs: reducible SSA. */
export function prepare(program: Program, optimize: boolean): void {
  dropUnusedFunctions(program);
  program.functions.forEach(isolateBlocks);
  if (optimize) {
    inlineFunctions(program);
    program.functions.forEach(inlineSubroutines);
  }
  program.functions.forEach(resolveReturns);
  partitionHugeFunctions(program);
  placeSharedVariables(program);
  for (const func of program.functions) {
    func.runsOnce ||= func === program.exports.get(ENTRY_POINTS.start);
    makeReducible(func, optimize && !func.isPlain);
    promoteVariables(func);
    if (optimize) (func.isPlain ? simplify : optimizeFunction)(func);
  }
  supportDeepCalls(program);
}

export function optimizeFunction(func: Func): void {
  for (const pass of NUMBER_PASSES) pass(func);
  if (new Loops(new Graph(func)).all.length > 0) for (const pass of LOOP_PASSES) pass(func);
}

/** These find the integers. */
export const NUMBER_PASSES = [
  simplify,
  foldByRanges,
  simplify,
  hoistSubscripts,
  guardIntegers,
  narrowToIntegers,
  simplify,
];

/** These need loops that count in integers. */
export const LOOP_PASSES = [
  ...[unrollShortLoops, hoistInvariants, hoistChecks, simplify],
  ...[shareAddresses, hoistInvariants, simplify],
  ...[keepElements, hoistInvariants, vectorize, removeShortBranches, simplify],
];
