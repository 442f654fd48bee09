import { ENTRY_POINTS } from '../../runtime/abi/module-format.js';
import { recursiveGroups } from '../analysis/call-graph.js';
import { nonEscapingClasses } from '../analysis/escape.js';
import { isBrief } from '../analysis/loop-cost.js';
import { KnownRanges } from '../analysis/ranges.js';
import type { Func, Program } from '../ir/ir.js';
import { withPreheaders } from '../ir/loops.js';
import { isolateBlocks } from '../ir/reg2mem.js';
import { promoteVariables } from '../ir/ssa.js';
import { supportDeepCalls } from '../legalize/deep-calls.js';
import { splitHugeFunctions } from '../legalize/function-splitting.js';
import { resolveReturns } from '../legalize/gosub-returns.js';
import { makeReducible } from '../legalize/irreducible-loops.js';
import { assignMemorySlots } from '../legalize/memory-slots.js';
import { dropUnusedFunctions } from '../legalize/unused-functions.js';
import { hoistChecks } from './loops/hoist-checks.js';
import { hoistSubscripts } from './loops/hoist-subscripts.js';
import { versionForIntegers } from './loops/integer-versioning.js';
import { hoistInvariants } from './loops/licm.js';
import { liftPolls } from './loops/lift-polls.js';
import { poolConstants } from './loops/pool-constants.js';
import { replaceScalars } from './loops/scalar-replacement.js';
import { shareAddresses } from './loops/share-addresses.js';
import { sinkStores } from './loops/sink-stores.js';
import { unrollShortLoops } from './loops/unroll.js';
import type { PassContext } from './pass-context.js';
import { foldByRanges } from './scalar/fold-ranges.js';
import { ifConvert } from './scalar/if-conversion.js';
import { inlineMathFastPaths, inlineStringFastPaths } from './scalar/inline-fast-paths.js';
import { inlineSubroutines } from './scalar/inline-subroutines.js';
import { inlineFunctions } from './scalar/inline.js';
import { narrowToIntegers } from './scalar/narrow.js';
import { simplify } from './scalar/simplify.js';
import { speculate } from './speculation/speculate.js';
import { vectorize } from './vectorize/vectorize.js';

/** Called after a step that may have changed a function, with the step's name. */
export type PassObserver = (pass: string, func: Func) => void;

/** Takes a program from what lowering makes to what the emitter needs: SSA form, with a reducible control-flow graph. */
export function runPasses(program: Program, optimize: boolean, observe?: PassObserver): void {
  const step = (name: string, pass: (program: Program) => void): void => {
    pass(program);
    for (const func of program.functions) observe?.(name, func);
  };
  Object.assign(program.exports.get(ENTRY_POINTS.start) ?? {}, { runsOnce: true });
  step('lowering', dropUnusedFunctions);
  step('isolate-blocks', ({ functions }) => functions.forEach(isolateBlocks));
  if (optimize) {
    step('inline', inlineFunctions);
    step('inline-subroutines', ({ functions }) => functions.forEach(inlineSubroutines));
  }
  step('gosub-returns', ({ functions }) => functions.forEach(resolveReturns));
  step('function-splitting', splitHugeFunctions);
  step('memory-slots', assignMemorySlots);

  const { functions, memory } = program;
  const recursive = new Set(optimize ? recursiveGroups(program).flat() : []);
  const nonEscaping = new Map(optimize ? functions.map((func) => [func, nonEscapingClasses(func, program)]) : []);
  // Speculation appends deoptimization targets to `functions`, so this loop comes to them too.
  for (const func of functions) {
    makeReducible(func, optimize && !func.isUnoptimized);
    observe?.('irreducible-loops', func);
    promoteVariables(func);
    observe?.('ssa', func);
    const context = { memory, functions, nonEscaping: nonEscaping.get(func), mayDeoptimize: !recursive.has(func) };
    if (optimize) optimizeFunction(func, context, observe);
  }
  step('deep-calls', supportDeepCalls);
}

export function optimizeFunction(func: Func, context: PassContext, observe?: PassObserver): void {
  simplify(func);
  observe?.('simplify', func);
  if (func.isUnoptimized) return;
  const loops = withPreheaders(func);
  const hasWork = loops.all.some((loop) => !isBrief(loop, loops));
  const ranges = new KnownRanges(func);
  let needsSimplifying = false;
  for (const step of hasWork ? STEPS : STEPS_WITHOUT_LOOPS) {
    if (step === 'simplify') {
      if (!needsSimplifying) continue;
      simplify(func);
    } else if (!PASSES[step](func, context, ranges)) continue;
    needsSimplifying = step !== 'simplify';
    observe?.(step, func);
  }
}

/** It says whether it has changed anything. Only `guard-integers` and `narrow`, which follows it, share `ranges`. */
type Pass = (func: Func, context: PassContext, ranges?: KnownRanges) => boolean;
const passes = <Name extends string>(all: Record<Name, Pass>): Record<Name, Pass> => all;
export const PASSES = passes({
  unroll: unrollShortLoops,
  'string-fast-paths': (func, { memory }) => inlineStringFastPaths(func, memory.segments),
  'fold-ranges': (func, { nonEscaping }) => (foldByRanges(func, nonEscaping), true),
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

/** `simplify` runs only if a pass has changed anything since the last time. */
type Step = keyof typeof PASSES | 'simplify';

export const STEPS: readonly Step[] = [
  // These find the integers.
  ...(['unroll', 'string-fast-paths', 'simplify', 'fold-ranges', 'simplify', 'speculate', 'simplify'] as const),
  ...(['hoist-subscripts', 'integer-versioning', 'narrow', 'simplify'] as const),
  // These need loops that count in integers.
  ...(['math-fast-paths', 'if-conversion', 'simplify', 'licm', 'lift-polls', 'vectorize', 'simplify'] as const),
  ...(['licm', 'scalar-replacement', 'hoist-checks', 'simplify', 'share-addresses', 'licm', 'simplify'] as const),
  ...(['scalar-replacement', 'sink-stores', 'simplify', 'pool-constants'] as const),
];

const STEPS_WITHOUT_LOOPS: readonly Step[] = ['fold-ranges', 'simplify', 'narrow', 'simplify'];
