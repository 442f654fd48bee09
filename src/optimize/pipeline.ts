import { ENTRY_POINTS } from '../../runtime/abi/module-format.js';
import { isolateBlocks } from '../ir/clone.js';
import type { Func, Program } from '../ir/ir.js';
import { withPreheaders } from '../ir/loops.js';
import { recursiveGroups } from '../analysis/call-graph.js';
import { promoteVariables } from '../ir/ssa.js';
import { shareAddresses } from './loops/share-addresses.js';
import { ifConvert } from './scalar/if-conversion.js';
import { isBrief } from '../analysis/induction.js';
import { supportDeepCalls } from '../legalize/deep-calls.js';
import { inlineMathFastPaths, inlineStringFastPaths } from './scalar/inline-fast-paths.js';
import { foldByRanges } from './scalar/fold-ranges.js';
import { inlineSubroutines, resolveReturns } from '../legalize/gosub-returns.js';
import { versionForIntegers } from './loops/integer-versioning.js';
import { hoistChecks } from './loops/hoist-checks.js';
import { hoistInvariants } from './loops/licm.js';
import { hoistSubscripts } from './loops/hoist-subscripts.js';
import { assignMemorySlots } from '../legalize/memory-slots.js';
import { dropUnusedFunctions, inlineFunctions } from './scalar/inline.js';
import { nonEscapingClasses } from './speculation/integer-arrays.js';
import { makeReducible } from '../legalize/irreducible-loops.js';
import { replaceScalars } from './loops/scalar-replacement.js';
import { liftPolls } from './loops/lift-polls.js';
import { narrowToIntegers } from './scalar/narrow.js';
import { splitHugeFunctions } from '../legalize/function-splitting.js';
import { poolConstants } from './loops/pool-constants.js';
import { KnownRanges } from '../analysis/ranges.js';
import { simplify } from './scalar/simplify.js';
import { sinkStores } from './loops/sink-stores.js';
import { speculate, type PassContext } from './speculation/speculate.js';
import { unrollShortLoops } from './loops/unroll.js';
import { vectorize } from './vectorize/vectorize.js';

/** By the name of a pass, the number of times that it has changed a function. */
export type Tally = Map<string, number>;

/** Takes a program from what lowering makes to what the emitter needs: reducible SSA. */
export function prepare(program: Program, optimize: boolean, tally?: Tally): void {
  dropUnusedFunctions(program);
  Object.assign(program.exports.get(ENTRY_POINTS.start) ?? {}, { runsOnce: true });
  program.functions.forEach(isolateBlocks);
  if (optimize) {
    inlineFunctions(program);
    program.functions.forEach(inlineSubroutines);
  }
  program.functions.forEach(resolveReturns);
  splitHugeFunctions(program);
  assignMemorySlots(program);
  const { functions, memory } = program;
  const recursive = new Set(optimize ? recursiveGroups(program).flat() : []);
  const aliasClasses = new Map(optimize ? functions.map((func) => [func, nonEscapingClasses(func, program)]) : []);
  for (const func of functions) {
    makeReducible(func, optimize && !func.isUnoptimized);
    promoteVariables(func);
    if (optimize)
      optimizeFunction(
        func,
        { memory, functions, aliasClasses: aliasClasses.get(func), mayCopy: !recursive.has(func) },
        tally,
      );
  }
  supportDeepCalls(program);
}

export function optimizeFunction(func: Func, context: PassContext, tally?: Tally): void {
  simplify(func);
  if (func.isUnoptimized) return;
  const loops = withPreheaders(func);
  const hasWork = loops.all.some((loop) => !isBrief(loop, loops));
  const ranges = new KnownRanges(func);
  let isUntidy = false;
  for (const step of hasWork ? STEPS : STEPS_WITHOUT_LOOPS) {
    if (step === 'tidy') {
      if (isUntidy) simplify(func);
      isUntidy = false;
    } else if (PASSES[step](func, context, ranges)) {
      isUntidy = true;
      tally?.set(step, (tally.get(step) ?? 0) + 1);
    }
  }
}

/** It says whether it has changed anything. Only `guard-integers` and `narrow`, which follows it, share `ranges`. */
type Pass = (func: Func, context: PassContext, ranges?: KnownRanges) => boolean;
const passes = <Name extends string>(all: Record<Name, Pass>): Record<Name, Pass> => all;
export const PASSES = passes({
  unroll: unrollShortLoops,
  'string-fast-paths': (func, { memory }) => inlineStringFastPaths(func, memory.segments),
  'fold-ranges': (func, { aliasClasses }) => (foldByRanges(func, aliasClasses), true),
  speculate,
  'hoist-subscripts': hoistSubscripts,
  'integer-versioning': (func, _, ranges) => versionForIntegers(func, ranges),
  narrow: (func, _, ranges) => narrowToIntegers(func, ranges),
  'lift-polls': liftPolls,
  'math-fast-paths': inlineMathFastPaths,
  'if-conversion': ifConvert,
  licm: hoistInvariants,
  vectorize,
  'scalar-replacement': replaceScalars,
  'hoist-checks': hoistChecks,
  'share-addresses': shareAddresses,
  'sink-stores': sinkStores,
  'pool-constants': (func, { memory }) => poolConstants(func, memory),
});

/** `tidy` simplifies, if a pass has changed anything since the last time. */
type Step = keyof typeof PASSES | 'tidy';

export const STEPS: readonly Step[] = [
  // These find the integers.
  ...(['unroll', 'string-fast-paths', 'tidy', 'fold-ranges', 'tidy', 'speculate', 'tidy'] as const),
  ...(['hoist-subscripts', 'integer-versioning', 'narrow', 'tidy'] as const),
  // These need loops that count in integers.
  ...(['math-fast-paths', 'if-conversion', 'tidy', 'licm', 'lift-polls', 'vectorize', 'tidy'] as const),
  ...(['licm', 'scalar-replacement', 'hoist-checks', 'tidy', 'share-addresses', 'licm', 'tidy'] as const),
  ...(['scalar-replacement', 'sink-stores', 'tidy', 'pool-constants'] as const),
];

const STEPS_WITHOUT_LOOPS: readonly Step[] = ['fold-ranges', 'tidy', 'narrow', 'tidy'];
