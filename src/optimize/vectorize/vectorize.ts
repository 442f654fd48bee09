/**
 * Loop vectorization, of innermost loops and of outer loops. Looks for a counted loop without calls, except for a rare
 * `PRINT`, and puts before it a vector loop, each of whose iterations does a group of 4, 8 or 16 of the original's, one
 * in each lane:
 *
 *                                if the loop is long enough, and the preconditions hold:
 *     for i = 1 to n               while four iterations remain:
 *       check i, i+d in bounds  →    a[i..i+3] = a[i+d..i+d+3] * x; i = i + 4
 *       a[i] = a[i+d] * x        the scalar loop, unchanged, from i on
 *
 * Outer-loop vectorization has a group go through an inner loop together. That overlaps sums which would each wait for
 * their last addition, as unroll-and-jam does, and makes a nest that goes down columns walk along rows, as interchange
 * does:
 *
 *     for i: for k: c[k,i] = c[k,i] + b[k]   →   for i step 8: for k: c[k,i..i+7] = c[k,i..i+7] + b[k]
 *
 * The result is exact because each lane does one iteration's operations in their own order, and no iteration of a group
 * needs what another stores. A sum such as `S = S + SQR(A(I))` is never reassociated: its roots are taken in vectors,
 * and added one by one. The steps, any of which may give up and leave the loop as it was, are:
 *
 * 1. `analysis/loop-nest.ts` accepts the shape of the loop.
 * 2. `predication.ts` turns one iteration into code without branches.
 * 3. `uniformity.ts` decides which values are kept once, in vectors, or lane by lane.
 * 4. `analysis/dependence.ts` builds the conditions under which a group's iterations are independent.
 * 5. `vector-loop.ts` builds the loop, and `lanes.ts` the values in it.
 * 6. This file chooses the number of lanes, and keeps the result only if it looks cheaper.
 *
 * The vector loop never reports a fault. It leaves all that is unusual to the scalar loop:
 *
 * - The preconditions are tested once, before the loop. They are the dependence conditions, the bounds checks of affine
 *   subscripts, and whatever checks are invariant, even those that a branch might skip. If one is false, the scalar
 *   loop does every iteration.
 * - Any other check, such as that of a root's sign, is made in the vector loop before the group stores anything. If it
 *   fails in any lane, or a slow path, an early exit or a `PRINT` is needed, the scalar loop takes over from the start
 *   of that group to the end. So a fault comes in the right iteration, with just the earlier ones stored.
 * - The scalar loop also does the last iterations, which are too few for a group.
 */
import { DependenceCheck } from '../../analysis/dependence.js';
import { runsEveryIteration } from '../../analysis/induction.js';
import { leavingAny, liveOutOfLoops, usedAcross } from '../../analysis/liveness.js';
import { isBrief } from '../../analysis/loop-cost.js';
import { type Nest, nestOf, NotVectorizable } from '../../analysis/loop-nest.js';
import { Preconditions } from '../../analysis/preconditions.js';
import { allOf, Builder } from '../../ir/builder.js';
import { instructionsIn, reversePostorder, sizeOf } from '../../ir/graph.js';
import { type Block, edgeTo, type Func, jumpTo, type Value, type Variable, widthOf } from '../../ir/ir.js';
import { isFloat, isInteger } from '../../ir/types.js';
import { type Loop, withPreheaders } from '../../ir/loops.js';
import { valuesToVariables } from '../../ir/reg2mem.js';
import { promoteVariables } from '../../ir/ssa.js';
import { PredicatedIteration } from './predication.js';
import { Uniformity } from './uniformity.js';
import { VectorLoop } from './vector-loop.js';

const GROWTH_PER_FUNCTION = 4000;
/** An innermost loop with fewer iterations would not win back the time of its preconditions. */
const MIN_ITERATIONS = 8;
/** An innermost loop is vectorized only if an iteration then costs at most this share of what it did. */
const MAX_COST = 0.75;
/** The instructions that could have run while one floating operation waits for the result of another. */
const FLOAT_LATENCY = 8;
/** A body with more floating operations than this is taken to need too many registers for a large group. */
const SMALL_BODY = 8;

export function vectorize(func: Func): boolean {
  const loops = withPreheaders(func);
  const built = new Map<Loop, VectorLoop[]>();
  const usedAfterLoops = liveOutOfLoops(loops);
  let allowance = GROWTH_PER_FUNCTION;
  const nests = loops.all.flatMap((loop) =>
    loop.header.isFallback || isBrief(loop.children[0] ?? loop, loops) ? [] : (nestOf(loop, loops) ?? []),
  );
  // Deeper loops come first, but a nest comes before its own inner loops, which are left alone if it succeeds.
  const priority = ({ inner, outer }: Nest): number => outer.loop.depth + (inner.length > 0 ? 1.5 : 0);
  for (const nest of nests.sort((a, b) => priority(b) - priority(a))) {
    const { loop } = nest.outer;
    const vectorLoops = allowance > 0 && !built.has(loop.parent as Loop) && attempt(nest, usedAfterLoops);
    if (!vectorLoops) continue;
    built.set(loop, vectorLoops);
    allowance -= sizeOf(vectorLoops.flatMap(({ blocks }) => blocks));
  }
  if (built.size === 0) return false;

  // A value that is used after a loop may come from its scalar or its vector form. It is passed through a variable that
  // both set, and SSA construction merges them.
  const leavesLoop = leavingAny([...built.keys()]);
  const leaving = usedAcross(reversePostorder(func), leavesLoop);
  // A final value may itself come from an earlier loop. Making it the operand of a `refine` has it go through that
  // loop's variable like any other use.
  const finals = [...built].flatMap(([loop, vectorLoops]) =>
    vectorLoops.flatMap((each) =>
      [...leaving]
        .filter(({ block }) => loop.blocks.has(block as Block))
        .map((value) => ({ each, value, kept: each.finish.op('refine', each.finalOf(value)) })),
    ),
  );
  const variables = valuesToVariables(func, leavesLoop);
  for (const { each, value, kept } of finals) each.finish.set(variables.get(value) as Variable, kept.args[0]);
  promoteVariables(func);
  return true;
}

function attempt(nest: Nest, usedAfterLoops: Set<Value>): VectorLoop[] | undefined {
  try {
    return buildVectorLoops(nest, usedAfterLoops);
  } catch (error) {
    if (error instanceof NotVectorizable) return undefined;
    throw error;
  }
}

/**
 * Builds the preconditions and the vector loops of a nest, widest first. The new blocks are linked into the function
 * only by the last statement, so giving up at any earlier point leaves the function as it was.
 */
function buildVectorLoops(nest: Nest, usedAfterLoops: Set<Value>): VectorLoop[] {
  const { loops, outer, inner, affine, invariantBranches } = nest;
  const { header } = outer.loop;
  const { low = -Infinity, high = Infinity } = outer.counter.bounds ?? {};
  if (inner.length === 0 && high - low + 1 < MIN_ITERATIONS) throw new NotVectorizable();
  const builder = new Builder(loops.graph.func, header);
  const first = (builder.block = builder.newBlock());
  const preconditions = new Preconditions(builder, affine);
  const iteration = new PredicatedIteration(nest, preconditions);
  const uniformity = new Uniformity(nest, iteration, usedAfterLoops);
  const laneCounts = inner.length > 0 ? laneCountsForNest(nest, iteration, uniformity) : [laneCountForLoop(iteration)];

  const ends = preconditions.endsOf(outer, header, loops.graph);
  const distance = builder.op('sub', ...(outer.ascends ? ends.toReversed() : ends));
  const fewest = inner.length > 0 ? (laneCounts.at(-1) as number) : MIN_ITERATIONS;
  const toScalar = () => edgeTo(header, [...outer.entry.args]);
  const tests = builder.newBlock();
  const isLong = builder.op('le', (fewest - 1) * Math.abs(outer.step.number), distance);
  builder.finish({ kind: 'branch', value: isLong, edges: [edgeTo(tests), toScalar()] }, tests);

  const space = new Map([
    [outer.counter, ends],
    ...inner.map((each) => [each.counter, preconditions.endsOf(each, each.loop.header, loops.graph)] as const),
  ]);
  for (const [{ end }, edge] of invariantBranches)
    preconditions.conditions.push(builder.op(edge === 0 ? 'ne' : 'eq', end.value as Value, 0));
  for (const test of iteration.hoistedChecks) {
    if (outer.loop.isInvariant(test)) preconditions.conditions.push(builder.op('ne', test, 0));
    else preconditions.require(test, space);
  }
  // A bailout stores each mirror, which in the first group must leave it as it is.
  for (const [{ address, accesses }, { first }] of iteration.mayFail ? uniformity.mirrors : []) {
    const held = builder.load(first.type, address, { offset: accesses[0].original.number });
    preconditions.conditions.push(builder.op('eq', held, first));
  }
  new DependenceCheck(nest, preconditions, space, laneCounts[0]).require(iteration.footprint());

  // Each vector loop leaves its remaining iterations to the next narrower one, and the narrowest to the scalar loop.
  const vectorLoops: VectorLoop[] = [];
  for (const laneCount of laneCounts.toReversed())
    vectorLoops.unshift(
      new VectorLoop(nest, iteration, uniformity, {
        laneCount,
        last: ends[1],
        remainder: vectorLoops[0]?.start ?? header,
      }),
    );
  // However many lanes there are, an iteration takes at least as long as its part of a recurrence.
  const latency = uniformity.recurrence.reduce((sum, { type }) => sum + (isFloat(type) ? FLOAT_LATENCY : 1), 0);
  const cost = Math.max(costOf(vectorLoops[0].blocks) / laneCounts[0], latency);
  if (inner.length === 0 && cost > MAX_COST * scalarCost(nest)) throw new NotVectorizable();
  for (const each of vectorLoops)
    each.finish.block.end = jumpTo(
      outer.exit.to,
      outer.exit.args.map((arg) => each.finalOf(arg)),
    );
  tests.end = {
    kind: 'branch',
    value: allOf(builder, preconditions.conditions),
    edges: [edgeTo(vectorLoops[0].start, [...outer.entry.args]), toScalar()],
  };
  loops.preheader(outer.loop).end = jumpTo(first);
  return vectorLoops;
}

const arithmeticIn = ({ instructions }: Block): Value[] =>
  instructions.filter(({ op, type }) => isFloat(type) && op !== 'load');
const hasDoubles = ({ flatBlocks }: PredicatedIteration): boolean =>
  flatBlocks.some(({ block }) => block.instructions.some(({ type }) => type === 'f64'));

/** For an innermost loop: two vectors at a time, or one of singles where two would not fit in the registers. */
const laneCountForLoop = (iteration: PredicatedIteration): number =>
  hasDoubles(iteration) || arithmeticIn(iteration.flatBlocks[0].block).length > 2 * SMALL_BODY ? 4 : 8;

/**
 * The lane counts for an outer loop, widest first. This is also the cost model for nests. Vectorizing the outer loop
 * pays if the inner one waits for a floating sum, or if it jumps from row to row where the outer one would move along a
 * row.
 */
function laneCountsForNest({ affine }: Nest, iteration: PredicatedIteration, uniformity: Uniformity): number[] {
  const repeated = iteration.flatBlocks.filter(({ repeat }) => repeat);
  const hasSum = repeated.some(({ repeat }) =>
    repeat?.loopCarried.some(
      ({ param, next }) => isFloat(param.type) && uniformity.isVarying(param) && isMadeOf(next, param),
    ),
  );
  const moving = iteration.accesses.flatMap(({ original, innerLoop }) =>
    innerLoop && uniformity.laneStrideOf(original.args[0]) !== 0 ? { original, innerLoop } : [],
  );
  const areContiguous = moving.every(({ original }) => uniformity.isContiguous(original));
  const goesAcross = moving.some(
    ({ original, innerLoop }) => !(Math.abs(affine.slope(original.args[0], innerLoop.counter)) <= widthOf(original)),
  );
  const hasGathers = repeated.some(({ block }) =>
    block.instructions.some((value) => uniformity.isVarying(value) && uniformity.mayTrap(value)),
  );
  if (hasGathers || !(hasSum || (goesAcross && areContiguous))) throw new NotVectorizable();
  const isSmall = areContiguous && repeated.every(({ block }) => arithmeticIn(block).length <= SMALL_BODY);
  return isSmall ? [hasDoubles(iteration) ? 8 : 16, 4] : [4];
}

/** Whether `value` is computed from `part` within the block of `part`. */
function isMadeOf(value: Value, part: Value): boolean {
  const sources = new Set([value]);
  for (const each of sources) if (each.block === part.block) for (const arg of each.args) sources.add(arg);
  return value !== part && sources.has(part);
}

/**
 * A rough cost of running the blocks once, in instructions. Invariant values are free, and integer arithmetic is cheap,
 * since later passes share or hoist most of the work on addresses in either form of the loop.
 */
function costOf(blocks: Block[]): number {
  const instructions = instructionsIn(blocks);
  const used = new Set(instructions.flatMap(({ args }) => args));
  const changing = new Set(blocks.flatMap(({ params }) => params));
  const weigh = (value: Value): number => {
    const { op, type, args } = value;
    if (!args.some((arg) => changing.has(arg)) || (op === 'load' && !used.has(value))) return 0;
    changing.add(value);
    if (isInteger(type) && ['add', 'sub', 'mul', 'shl', 'convert', 'below'].includes(op)) return 0.3;
    if (op === 'div' || op === 'modulo' || op === 'sqrt') return 6;
    return op === 'select' ? 2 : op === 'check' ? 0.3 : 1;
  };
  return instructions.reduce((sum, value) => sum + weigh(value), blocks.length);
}

/** The cost of a scalar iteration, if each conditional block runs half of the time. */
function scalarCost({ outer: { loop }, loops, reports }: Nest): number {
  const blocks = [...loop.blocks].filter((block) => !reports.has(block));
  return (costOf(blocks) + costOf(blocks.filter((block) => runsEveryIteration(block, loop, loops)))) / 2;
}
