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
/** About a second's work. */
const MAX_INSTRUCTIONS = 2 ** 32;
/** More than any countdown starts from. */
const MAX_CHARGE = 2 ** 20;
/** A nest whose strides differ by less may go over the same elements again and again. */
const MIN_STRIDE_RATIO = 8;

/**
 * In direct mode each loop looks for Ctrl-C, which keeps it from running in vectors. This takes the polls out of a loop or
 * a nest that is soon over, and counts its iterations towards the next poll instead. A poll changes no result, so only
 * the place at which a run can be stopped is different.
 *
 * A loop that walks through an array looks brief, but `A(I*K+J)` may go over the same elements for hours. So unless the
 * walk is proved, the iterations are counted before the loop, and a copy that still polls runs if they are too many.
 */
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

/** Its counts are constants, or it is one loop whose address moves by a constant, so that it soon runs out of memory. */
function isProvedShort(loop: Loop, [outer, ...inner]: CountedLoop[], loops: Loops): boolean {
  if (tripCount(outer) * inner.reduce((sum, each) => sum + tripCount(each), 1) <= maxIterations(loop)) return true;
  return inner.length === 0 && slopesIn(loop, outer, loops).some((slope) => Math.abs(slope) > 0);
}

/** A loop's own count and those of the loops in it, if all are likely to be soon over. */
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

/** A routine on strings is not, since one may have millions of characters. */
const isQuick = ({ op, routine }: Value): boolean =>
  op === 'call' ? isMathematical(routine) || routine === 'pauseInCall' : op !== 'invoke' && !isTextual(routine);

const isShort = (loop: Loop, counted: CountedLoop, loops: Loops): boolean =>
  tripCount(counted) <= FEW_ITERATIONS || slopesIn(loop, counted, loops).some((slope) => slope !== 0);

/** What each address gains when the counter gains one. NaN if that is not a constant, and so may be 0. */
function slopesIn(loop: Loop, { counter }: CountedLoop, loops: Loops): number[] {
  const affine = new Affine(loop, [counter]);
  return addressesIn(loop, loops).map((address) => affine.slope(address, counter));
}

/** Those of the loads and stores that every pass makes. */
function addressesIn(loop: Loop, loops: Loops): Value[] {
  return [...loop.blocks]
    .filter((block) => runsEveryIteration(block, loop, loops))
    .flatMap(({ instructions }) =>
      instructions.flatMap(({ op, args }) => (op === 'load' || op === 'store' ? args[0] : [])),
    );
}

const isCountdown = ({ op, args, number }: Value): boolean =>
  op === 'store' && args[0].op === 'const' && args[0].number + number === COUNTDOWN && args[1].op !== 'const';

/** Whether each pass of this loop, and of those around it, comes to a poll that is in no inner loop. */
function hasOwnPolls(loop: Loop | undefined, loops: Loops): boolean {
  if (!loop) return true;
  const polls = ownPolls(loop, loops);
  const isCovered = (latch: Block): boolean => polls.some((block) => loops.graph.dominates(block, latch));
  return loop.latches.every(isCovered) && hasOwnPolls(loop.parent, loops);
}

const ownPolls = (loop: Loop, loops: Loops): Block[] =>
  [...loop.blocks].filter((block) => loops.of(block) === loop && block.instructions.some(isCountdown));

/** A part cannot see the loops that go round through other parts. So each way through this one must pass its parent's poll. */
function isBesidePoll(loop: Loop, loops: Loops): boolean {
  const { parent, header } = loop;
  const polls = parent ? ownPolls(parent, loops) : [];
  const exits = loop.exitEdges();
  return polls.some((block) => loops.graph.dominates(block, header)) || exits.every(({ to }) => polls.includes(to));
}

const countdownsIn = (loop: Loop): Value[] => loop.instructions().filter(isCountdown);

/** Has each countdown be one that never runs out, for `simplify` to remove. */
function removePolls(func: Func, loop: Loop): void {
  for (const count of countdownsIn(loop)) {
    const block = count.block as Block;
    const [, left] = count.args;
    block.instructions = block.instructions.filter((each) => each !== count);
    left.replacement = func.constant('i32', 1);
  }
}

/** About how many iterations a nest makes in all, as an f64. */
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

function charge(builder: Builder, iterations: Value): void {
  const all = builder.convert(builder.op('min', iterations, MAX_CHARGE), 'i32');
  const left = builder.op('sub', builder.load('i32', COUNTDOWN), all);
  builder.store(COUNTDOWN, builder.select(builder.op('lt', left, 0), builder.i32(0), left));
}
