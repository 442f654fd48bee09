/**
 * The order of the passes. Those in `legalize/` always run, since the emitter needs them; the others only when
 * optimizing.
 *
 * First come the passes that copy and rewire blocks: inlining, `GOSUB` returns, function splitting and irreducible
 * loops. They run before SSA construction, on isolated blocks, where that needs no repair of uses. Inlining leads,
 * because it removes returns and makes shared variables private. Splitting needs the returns to be real edges. Memory
 * slots are assigned once it is settled which function each access is in. Loops are made reducible last, since
 * resolving returns and splitting can both give a loop new entries.
 *
 * The functions are then put in SSA form and go through `STEPS`. Deep calls are dealt with at the very end, because
 * the size of a native frame depends on the final code.
 */
import { ENTRY_POINTS } from '../../runtime/abi/module-format.js';
import { isBrief } from '../analysis/loop-cost.js';
import { KnownRanges } from '../analysis/ranges/ranges.js';
import type { Func, Program } from '../ir/ir.js';
import { withPreheaders } from '../ir/loops.js';
import { isolateBlocks } from '../ir/reg2mem.js';
import { promoteVariables } from '../ir/ssa.js';
import { lowerCalls } from '../legalize/calls.js';
import { supportDeepCalls } from '../legalize/deep-calls.js';
import { splitHugeFunctions } from '../legalize/function-splitting.js';
import { resolveReturns } from '../legalize/gosub-returns.js';
import { makeReducible } from '../legalize/irreducible-loops.js';
import { buildLocationTable } from '../legalize/location-table.js';
import { assignMemorySlots } from '../legalize/memory-slots.js';
import { dropUnusedFunctions } from '../legalize/unused-functions.js';
import { markColdLoops } from './loops/cold-loops.js';
import { hoistChecks } from './loops/hoist-checks.js';
import { hoistSubscripts } from './loops/hoist-subscripts.js';
import { versionForIntegers } from './loops/integer-versioning.js';
import { hoistInvariants } from './loops/licm.js';
import { liftPolls } from './loops/lift-polls.js';
import { hoistNestChecks } from './loops/nest-checks.js';
import { poolConstants } from './loops/pool-constants.js';
import { rotateLoops } from './loops/rotation.js';
import { replaceScalars } from './loops/scalar-replacement.js';
import { shareAddresses } from './loops/share-addresses.js';
import { sinkStores } from './loops/sink-stores.js';
import { reduceStrength } from './loops/strength-reduction.js';
import { unrollShortLoops } from './loops/unroll.js';
import type { PassContext } from './pass-context.js';
import { foldByRanges, rangesWithElements } from './scalar/fold-ranges.js';
import { ifConvert } from './scalar/if-conversion.js';
import { inlineMathFastPaths } from './scalar/inline-fast-paths.js';
import { inlineSubroutines } from './scalar/inline-subroutines.js';
import { inlineFunctions } from './scalar/inline.js';
import { narrowToIntegers } from './scalar/narrow.js';
import { propagateCalls } from './scalar/propagate-calls.js';
import { simplify } from './scalar/simplify.js';
import { speculate } from './speculation/speculate.js';
import { inlineStringFastPaths } from './strings/string-fast-paths.js';
import { vectorize } from './vectorize/vectorize.js';

/** Called after a step that may have changed a function, with the step's name. */
export type PassObserver = (pass: string, func: Func) => void;

/** Takes a program from what lowering makes to what the emitter needs: SSA form, with reducible control flow. */
export function runPasses(program: Program, optimize: boolean, observe?: PassObserver): void {
  const step = (name: string, pass: (program: Program) => void): void => {
    pass(program);
    for (const func of program.functions) observe?.(name, func);
  };
  Object.assign(program.exports.get(ENTRY_POINTS.start) ?? {}, { runsOnce: true });
  step('lowering', dropUnusedFunctions);
  step('isolate-blocks', ({ functions }) => functions.forEach(isolateBlocks));
  if (optimize) step('inline', inlineFunctions);
  step('calls', () => lowerCalls(program, optimize));
  if (optimize) step('inline-subroutines', ({ functions }) => functions.forEach(inlineSubroutines));
  step('gosub-returns', ({ functions }) => functions.forEach(resolveReturns));
  step('function-splitting', splitHugeFunctions);
  step('memory-slots', () => assignMemorySlots(program, optimize));

  for (const func of program.functions) {
    makeReducible(func, optimize && !func.isUnoptimized);
    observe?.('irreducible-loops', func);
    promoteVariables(func);
    observe?.('ssa', func);
  }
  if (optimize) step('propagate-calls', propagateCalls);
  if (optimize) optimizeFunctions(program, observe);
  step('deep-calls', supportDeepCalls);
  buildLocationTable(program);
}

/**
 * Optimizes a program in SSA form. The steps up to `speculate` look at several functions at once, so each is taken in
 * all functions before the next.
 */
export function optimizeFunctions(program: Program, observe?: PassObserver): void {
  const { functions, memory } = program;
  const context = { memory, rangesWithElements: rangesWithElements(functions) };
  for (const func of functions) {
    simplify(func);
    observe?.('simplify', func);
  }
  markColdLoops(functions);
  const optimizations = new Map(functions.map((func) => [func, new Optimization(func, context, observe)]));
  const middle = STEPS.indexOf('speculate');
  for (const step of STEPS.slice(0, middle)) for (const each of optimizations.values()) each.take(step);

  const speculated = speculate(program);
  for (const func of speculated?.changed ?? []) {
    observe?.('speculate', func);
    simplify(func);
    observe?.('simplify', func);
    optimizations.set(func, new Optimization(func, context, observe));
  }
  for (const [func, each] of optimizations)
    for (const step of STEPS.slice(middle + 1))
      if (!speculated?.targets.has(func) || !STEPS_NOT_FOR_TARGETS.includes(step)) each.take(step);
  for (const func of speculated?.finish() ?? []) observe?.('generic-accesses', func);
}

/**
 * Takes one simplified function through the steps. One whose loops are all brief is not worth the time of the loop
 * passes.
 */
class Optimization {
  private readonly hasWork: boolean = false;
  private readonly ranges: KnownRanges;
  private needsSimplifying = false;

  constructor(
    private readonly func: Func,
    private readonly context: PassContext,
    private readonly observe?: PassObserver,
  ) {
    this.ranges = new KnownRanges(func);
    if (func.isUnoptimized) return;
    const loops = withPreheaders(func);
    observe?.('preheaders', func);
    this.hasWork = loops.all.some((loop) => !isBrief(loop, loops));
  }

  take(step: Step): void {
    const { func, observe } = this;
    if (step === 'simplify') {
      if (!this.needsSimplifying) return;
      simplify(func);
    } else if (step === 'speculate' || func.isUnoptimized || !(this.hasWork || STEPS_WITHOUT_LOOPS.includes(step))) {
      return;
    } else if (!PASSES[step](func, this.context, this.ranges)) {
      // Even a pass that finds nothing to do may have given the loops preheaders.
      return observe?.('preheaders', func);
    }
    this.needsSimplifying = step !== 'simplify';
    observe?.(step, func);
  }
}

/**
 * A pass returns whether it changed anything. `integer-versioning` and `narrow`, which follows it, share `ranges`; no
 * other pass may, as it would be out of date.
 */
type Pass = (func: Func, context: PassContext, ranges?: KnownRanges) => boolean;
const passes = <Name extends string>(all: Record<Name, Pass>): Record<Name, Pass> => all;
export const PASSES = passes({
  rotation: rotateLoops,
  unroll: unrollShortLoops,
  'character-fast-paths': (func, { memory }) => inlineStringFastPaths(func, memory, false),
  'string-fast-paths': (func, { memory }) => inlineStringFastPaths(func, memory, true),
  'fold-ranges': (func, context) => (foldByRanges(func, context.rangesWithElements(func)), true),
  'hoist-subscripts': hoistSubscripts,
  'integer-versioning': (func, _, ranges) => versionForIntegers(func, ranges),
  narrow: (func, _, ranges) => narrowToIntegers(func, ranges),
  'lift-polls': liftPolls,
  'math-fast-paths': inlineMathFastPaths,
  'if-conversion': ifConvert,
  licm: hoistInvariants,
  'nest-checks': hoistNestChecks,
  vectorize,
  'scalar-replacement': replaceScalars,
  'hoist-checks': hoistChecks,
  'share-addresses': shareAddresses,
  'sink-stores': sinkStores,
  'strength-reduction': reduceStrength,
  'pool-constants': (func, { memory }) => poolConstants(func, memory),
});

/** A `simplify` step is skipped if no pass has changed anything since the last one. */
type Step = keyof typeof PASSES | 'simplify' | 'speculate';

/**
 * The passes for a function with hot loops. Most loop optimizations need integer counters and subscripts, and BASIC has
 * floats, so the first half finds the integers and the second half uses them.
 */
export const STEPS: readonly Step[] = [
  // Rotation comes first, so that the others find all counted loops in one form.
  ...(['rotation', 'simplify'] as const),
  // Unrolling makes subscripts constant, and the fast paths for characters expose lengths and codes, both for range
  // analysis. What can be proved is folded before anything is guessed.
  ...(['unroll', 'character-fast-paths', 'simplify', 'fold-ranges', 'simplify', 'speculate', 'simplify'] as const),
  // Versioning tests on entry to a loop what speculation has left unproved, hoisted subscripts included. Narrowing then
  // acts on all that is known.
  ...(['hoist-subscripts', 'integer-versioning', 'narrow', 'simplify'] as const),
  // Vectorizing wants straight-line bodies, without calls, invariant work or polls. The fast paths are large, so they
  // come after the passes above, which copy code within a budget.
  ...(['math-fast-paths', 'if-conversion', 'simplify', 'licm', 'lift-polls'] as const),
  // Checks that leave a whole nest need no test in the vector loop's preconditions, nor in those of its remainder.
  ...(['nest-checks', 'simplify', 'vectorize', 'simplify'] as const),
  // The passes above know nothing of the vectors in which short strings are moved.
  ...(['string-fast-paths', 'simplify'] as const),
  // The rest tunes the loops that are left. Hoisted checks and shared addresses expose more invariants, and more
  // elements to keep in locals, so those two passes run again.
  ...(['licm', 'scalar-replacement', 'hoist-checks', 'simplify', 'share-addresses', 'licm', 'simplify'] as const),
  // Stepped addresses, pooled constants and sunk stores come last, since they hide from other passes how an address is
  // made, what a constant is, and which branches are checks.
  ...(['scalar-replacement', 'strength-reduction', 'simplify', 'pool-constants', 'sink-stores'] as const),
];

/** A deoptimization target seldom runs, so it is not worth the copies of its loops that these make. */
const STEPS_NOT_FOR_TARGETS: readonly Step[] = ['nest-checks', 'vectorize', 'hoist-checks'];

const STEPS_WITHOUT_LOOPS: readonly Step[] = ['fold-ranges', 'narrow', 'string-fast-paths'];
