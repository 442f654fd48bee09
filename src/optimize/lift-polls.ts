import { CONTROL, CONTROL_ADDRESS } from '../../runtime/abi/layouts.js';
import { Builder } from '../ir/builder.js';
import { applyReplacements, instructionsOf } from '../ir/graph.js';
import type { Block, Func, Value } from '../ir/ir.js';
import { type Loop, type Loops, withPreheaders } from '../ir/loops.js';
import { isMathematical, isTextual } from '../ir/routines.js';
import { Affine } from './affine.js';
import { type CountedLoop, countedLoop, passesOf, runsEveryPass } from './counted-loops.js';
import { hoistInvariants } from './hoist-invariants.js';
import { simplify } from './simplify.js';

const COUNTDOWN = CONTROL_ADDRESS + CONTROL.offsets.interruptCountdown;
const FEW_PASSES = 1000;
/** More than any countdown starts from. */
const MAX_CHARGE = 2 ** 20;
/** A nest whose strides differ by less may go over the same elements again and again. */
const MIN_STRIDE_RATIO = 8;

/**
 * In direct mode each loop looks for Ctrl-C, which keeps it from running in vectors. This takes the poll out of one that
 * is soon over, because it walks through an array, and counts its passes towards the next poll instead. A poll changes no
 * result, so only the place at which a run can be stopped is different.
 */
export function liftPolls(func: Func): boolean {
  if (!instructionsOf(func).some(isCountdown)) return false;
  const loops = withPreheaders(func);
  let changed = false;
  const lifted = new Set<Loop>();
  for (const loop of loops.all) {
    const nest = lifted.has(loop) || loop.header.isFallback ? undefined : shortNest(loop, loops);
    if (!nest || !hasOwnPolls(loop.parent, loops) || !removePolls(func, loop)) continue;
    loop.children.forEach((child) => lifted.add(child));
    charge(new Builder(func, loops.preheader(loop)), nest);
    changed = true;
  }
  if (!changed) return false;
  applyReplacements(loops.graph.blocks);
  simplify(func);
  hoistInvariants(func);
  return true;
}

/** A loop's own count and those of the loops in it, if all are soon over. */
function shortNest(loop: Loop, loops: Loops): CountedLoop[] | undefined {
  const outer = movingLoop(loop, loops);
  if (!outer || ![...loop.blocks].every(({ instructions }) => instructions.every(isQuick))) return undefined;
  if (loop.children.length === 0) return isShort(loop, outer, loops) ? [outer] : undefined;
  const inner = loop.children.map((child) => {
    const own = child.children.length === 0 ? movingLoop(child, loops) : undefined;
    if (!own || !loop.isInvariant(own.start) || !loop.isInvariant(own.limit)) return undefined;
    const affine = new Affine(loop, [outer.counter, own.counter]);
    const walksBoth = (address: Value): boolean => {
      const [low, high] = [outer, own].map(({ counter }) => Math.abs(affine.slope(address, counter)));
      return low !== 0 && high !== 0 && !(Math.max(low, high) < MIN_STRIDE_RATIO * Math.min(low, high));
    };
    const isFew = passesOf(own) <= FEW_PASSES && isShort(loop, outer, loops);
    return isFew || addressesIn(child, loops).some(walksBoth) ? own : undefined;
  });
  return inner.includes(undefined) ? undefined : [outer, ...(inner as CountedLoop[])];
}

/** With a step of 0 it would stay at one element for ever. */
function movingLoop(loop: Loop, loops: Loops): CountedLoop | undefined {
  const counted = countedLoop(loop, loops);
  const { op, number, bounds } = counted?.step ?? {};
  return (op === 'const' ? number !== 0 : bounds && (bounds.low > 0 || bounds.high < 0)) ? counted : undefined;
}

const isQuick = ({ op, routine }: Value): boolean =>
  op === 'call' ? isMathematical(routine) || isTextual(routine) || routine === 'pauseInCall' : op !== 'invoke';

function isShort(loop: Loop, counted: CountedLoop, loops: Loops): boolean {
  const affine = new Affine(loop, [counted.counter]);
  const walks = (address: Value): boolean => affine.slope(address, counted.counter) !== 0;
  return passesOf(counted) <= FEW_PASSES || addressesIn(loop, loops).some(walks);
}

/** Those of the loads and stores that every pass makes. */
function addressesIn(loop: Loop, loops: Loops): Value[] {
  return [...loop.blocks]
    .filter((block) => runsEveryPass(block, loop, loops))
    .flatMap(({ instructions }) =>
      instructions.flatMap(({ op, args }) => (op === 'load' || op === 'store' ? args[0] : [])),
    );
}

const isCountdown = ({ op, args, number }: Value): boolean =>
  op === 'store' && args[0].op === 'const' && args[0].number + number === COUNTDOWN && args[1].op !== 'const';

/** Whether each pass of this loop, and of those around it, comes to a poll that is in no inner loop. */
function hasOwnPolls(loop: Loop | undefined, loops: Loops): boolean {
  if (!loop) return true;
  const polls = [...loop.blocks].filter((block) => loops.of(block) === loop && block.instructions.some(isCountdown));
  const isCovered = (latch: Block): boolean => polls.some((block) => loops.graph.dominates(block, latch));
  return loop.latches.every(isCovered) && hasOwnPolls(loop.parent, loops);
}

/** Has each countdown be one that never runs out, for `simplify` to remove. Says whether there was any. */
function removePolls(func: Func, { blocks }: Loop): boolean {
  const counts = [...blocks].flatMap(({ instructions }) => instructions.filter(isCountdown));
  for (const count of counts) {
    const block = count.block as Block;
    const [, left] = count.args;
    block.instructions = block.instructions.filter((each) => each !== count);
    left.replacement = func.constant('i32', 1);
  }
  return counts.length > 0;
}

function charge(builder: Builder, [outer, ...inner]: CountedLoop[]): void {
  const passes = (counted: CountedLoop): Value => {
    const [start, limit, step] = [counted.start, counted.limit, counted.step].map((part) =>
      builder.convert(part, 'f64'),
    );
    return builder.op('abs', builder.op('div', builder.op('sub', limit, start), step));
  };
  const each = inner.map(passes).reduce((a, b) => builder.op('add', a, b), builder.f64(1));
  const all = builder.convert(builder.op('min', builder.op('mul', passes(outer), each), MAX_CHARGE), 'i32');
  const left = builder.op('sub', builder.load('i32', COUNTDOWN), all);
  builder.store(COUNTDOWN, builder.select(builder.op('lt', left, 0), builder.i32(0), left));
}
