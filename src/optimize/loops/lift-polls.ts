/**
 * Poll lifting, which a JVM would call safepoint elimination in counted loops. In direct mode each iteration of a loop
 * polls: it lowers a countdown, and looks for Ctrl-C when that runs out. This keeps the loop from being vectorized. So
 * a loop or a nest that is soon over loses its polls, and its iterations are charged to the countdown all at once:
 *
 *     for i = 1 to n             countdown = max(countdown - n, 0)
 *       poll               →     for i = 1 to n
 *       a[i] = i                   a[i] = i
 *
 * A poll changes no result, so only the point at which a run can be stopped is different. What must be kept is that
 * Ctrl-C is heard soon, and so every loop around this one must still poll.
 *
 * A loop looks short if its count is a small constant, or if it walks through an array, which must end. But `A(I*K+J)`
 * may go over the same elements for hours. So unless the loop is proved short it is versioned: its iterations are
 * counted beforehand, and a copy that still polls runs if they are too many.
 */
import { CONTROL, CONTROL_ADDRESS } from '../../../runtime/abi/layouts.js';
import { Affine } from '../../analysis/affine.js';
import {
  approachesLimit,
  type CountedLoop,
  countedLoop,
  runsEveryIteration,
  tripCount,
} from '../../analysis/induction.js';
import { Builder } from '../../ir/builder.js';
import { instructionsOf, sizeOf } from '../../ir/graph.js';
import type { Block, Func, Value } from '../../ir/ir.js';
import { type Loop, type Loops, withPreheaders } from '../../ir/loops.js';
import { isMathematical, isTextual } from '../../ir/routines.js';
import { promoteVariables } from '../../ir/ssa.js';
import { simplify } from '../scalar/simplify.js';
import { hoistInvariants } from './licm.js';
import { detachLoops, versionLoop } from './versioning.js';

const COUNTDOWN = CONTROL_ADDRESS + CONTROL.offsets.interruptCountdown;
const FEW_ITERATIONS = 1000;
/** The most that may run without a poll: about a second's work. */
const MAX_INSTRUCTIONS = 2 ** 32;
/** More than any countdown starts from. */
const MAX_CHARGE = 2 ** 20;
/**
 * If an address's slopes in two counters differ by a smaller factor, the nest may go over the same elements many times.
 */
const MIN_STRIDE_RATIO = 8;

export function liftPolls(func: Func): boolean {
  if (!instructionsOf(func).some(isCountdown)) return false;
  const loops = withPreheaders(func);
  const lifted = new Set<Loop>();
  const plans = loops.all.flatMap((loop) => {
    const nest =
      (loop.parent && lifted.has(loop.parent)) || loop.header.isFallback ? undefined : shortNest(loop, loops);
    const isPolledAround = hasOwnPolls(loop.parent, loops) && (!func.isSplitPart || isBesidePoll(loop, loops));
    if (!nest || !isPolledAround || countdownsIn(loop).length === 0) return [];
    lifted.add(loop);
    const builder = new Builder(func, loops.preheader(loop));
    return { loop, builder, iterations: iterationsOf(builder, nest), needsCopy: !isProvedShort(loop, nest, loops) };
  });
  if (plans.length === 0) return false;
  detachLoops(
    func,
    plans.filter(({ needsCopy }) => needsCopy).map(({ loop }) => loop),
  );
  for (const { loop, builder, iterations, needsCopy } of plans) {
    if (needsCopy) versionLoop(builder, loop, builder.op('le', iterations, maxIterations(loop)));
    removePolls(func, loop);
    charge(builder, iterations);
  }
  promoteVariables(func);
  simplify(func);
  hoistInvariants(func);
  return true;
}

const maxIterations = ({ blocks }: Loop): number => MAX_INSTRUCTIONS / sizeOf(blocks);

/**
 * Whether the counts are small constants, or a single loop moves an address by a constant and so must soon leave its
 * array.
 */
function isProvedShort(loop: Loop, [outer, ...inner]: CountedLoop[], loops: Loops): boolean {
  if (tripCount(outer) * inner.reduce((sum, each) => sum + tripCount(each), 1) <= maxIterations(loop)) return true;
  return inner.length === 0 && slopesIn(loop, outer, loops).some((slope) => Math.abs(slope) > 0);
}

/** A loop's own counter and those of the loops in it, if all are likely to be soon over. */
function shortNest(loop: Loop, loops: Loops): CountedLoop[] | undefined {
  const outer = terminatingLoop(loop, loops);
  if (!outer || !loop.instructions().every(isQuick)) return undefined;
  if (loop.children.length === 0) return isShort(loop, outer, loops) ? [outer] : undefined;
  const inner = loop.children.map((child) => {
    const own = child.children.length === 0 ? terminatingLoop(child, loops) : undefined;
    if (!own || ![own.start, own.limit, own.step].every((part) => loop.isInvariant(part))) return undefined;
    const affine = new Affine(loop, [outer.counter, own.counter]);
    const walksBoth = (address: Value): boolean => {
      const [low, high] = [outer, own].map(({ counter }) => Math.abs(affine.slope(address, counter)));
      return low !== 0 && high !== 0 && !(Math.max(low, high) < MIN_STRIDE_RATIO * Math.min(low, high));
    };
    const isFew = tripCount(own) <= FEW_ITERATIONS && isShort(loop, outer, loops);
    return isFew || addressesIn(child, loops).some(walksBoth) ? own : undefined;
  });
  return inner.includes(undefined) ? undefined : [outer, ...(inner as CountedLoop[])];
}

function terminatingLoop(loop: Loop, loops: Loops): CountedLoop | undefined {
  const counted = countedLoop(loop, loops);
  return counted && approachesLimit(counted) ? counted : undefined;
}

/**
 * Whether an instruction takes a bounded time. A routine on strings does not, since one may have millions of
 * characters.
 */
const isQuick = ({ op, routine }: Value): boolean =>
  op === 'call' ? isMathematical(routine) || routine === 'pauseInCall' : op !== 'invoke' && !isTextual(routine);

const isShort = (loop: Loop, counted: CountedLoop, loops: Loops): boolean =>
  tripCount(counted) <= FEW_ITERATIONS || slopesIn(loop, counted, loops).some((slope) => slope !== 0);

/** The slope of each address in the counter. It is NaN if it is not a constant, and may then be 0 at run time. */
function slopesIn(loop: Loop, { counter }: CountedLoop, loops: Loops): number[] {
  const affine = new Affine(loop, [counter]);
  return addressesIn(loop, loops).map((address) => affine.slope(address, counter));
}

/** The addresses of the loads and stores that every iteration makes. */
function addressesIn(loop: Loop, loops: Loops): Value[] {
  return [...loop.blocks]
    .filter((block) => runsEveryIteration(block, loop, loops))
    .flatMap(({ instructions }) =>
      instructions.flatMap(({ op, args }) => (op === 'load' || op === 'store' ? args[0] : [])),
    );
}

/** Whether an instruction is the store by which a poll lowers the countdown. */
const isCountdown = ({ op, args, number }: Value): boolean =>
  op === 'store' && args[0].op === 'const' && args[0].number + number === COUNTDOWN && args[1].op !== 'const';

/** Whether each iteration of this loop, and of those around it, comes to a poll that is in no inner loop. */
function hasOwnPolls(loop: Loop | undefined, loops: Loops): boolean {
  if (!loop) return true;
  const polls = ownPolls(loop, loops);
  const isCovered = (latch: Block): boolean => polls.some((block) => loops.graph.dominates(block, latch));
  return loop.latches.every(isCovered) && hasOwnPolls(loop.parent, loops);
}

const ownPolls = (loop: Loop, loops: Loops): Block[] =>
  [...loop.blocks].filter((block) => loops.of(block) === loop && block.instructions.some(isCountdown));

/**
 * Whether every way through a loop also passes a poll of its parent. That is needed in a part of a split function,
 * which cannot see the cycles that go through other parts, and for which this loop's poll may be the only one.
 */
function isBesidePoll(loop: Loop, loops: Loops): boolean {
  const { parent, header } = loop;
  const polls = parent ? ownPolls(parent, loops) : [];
  const exits = loop.exitEdges();
  return polls.some((block) => loops.graph.dominates(block, header)) || exits.every(({ to }) => polls.includes(to));
}

const countdownsIn = (loop: Loop): Value[] => loop.instructions().filter(isCountdown);

/** Removes each poll's store, and has the poll see a countdown of 1, so that `simplify` removes the rest. */
function removePolls(func: Func, loop: Loop): void {
  for (const count of countdownsIn(loop)) {
    const block = count.block as Block;
    const [, left] = count.args;
    block.instructions = block.instructions.filter((each) => each !== count);
    left.replacement = func.constant('i32', 1);
  }
}

/** Builds about how many iterations a nest makes in all, as an f64. */
function iterationsOf(builder: Builder, [outer, ...inner]: CountedLoop[]): Value {
  const count = (counted: CountedLoop): Value => {
    const [start, limit, step] = [counted.start, counted.limit, counted.step].map((part) =>
      builder.convert(part, 'f64'),
    );
    return builder.op('add', builder.op('abs', builder.op('div', builder.op('sub', limit, start), step)), 1);
  };
  const each = inner.map(count).reduce((a, b) => builder.op('add', a, b), builder.f64(1));
  return builder.op('mul', count(outer), each);
}

/** Takes the iterations off the countdown, stopping at 0, so that the next poll looks for Ctrl-C if one is due. */
function charge(builder: Builder, iterations: Value): void {
  const all = builder.convert(builder.op('min', iterations, MAX_CHARGE), 'i32');
  const left = builder.op('sub', builder.load('i32', COUNTDOWN), all);
  builder.store(COUNTDOWN, builder.select(builder.op('lt', left, 0), builder.i32(0), left));
}
