import { DependenceCheck } from '../../analysis/dependence.js';
import { runsEveryIteration } from '../../analysis/induction.js';
import { leavingAny, liveOutOfLoops, usedAcross } from '../../analysis/liveness.js';
import { isBrief } from '../../analysis/loop-cost.js';
import { type Nest, nestOf, NotVectorizable } from '../../analysis/loop-nest.js';
import { Preconditions } from '../../analysis/preconditions.js';
import { allOf, Builder } from '../../ir/builder.js';
import { reversePostorder, sizeOf } from '../../ir/graph.js';
import {
  type Block,
  edgeTo,
  type Func,
  isFloat,
  isInteger,
  jumpTo,
  type Value,
  type Variable,
  widthOf,
} from '../../ir/ir.js';
import { type Loop, withPreheaders } from '../../ir/loops.js';
import { valuesToVariables } from '../../ir/reg2mem.js';
import { promoteVariables } from '../../ir/ssa.js';
import { PredicatedIteration } from './predication.js';
import { Uniformity } from './uniformity.js';
import { VectorLoop } from './vector-loop.js';

const GROWTH_PER_FUNCTION = 4000;
/** A shorter innermost loop would not win back the time of the tests before it. */
const MIN_ITERATIONS = 8;
/** Several passes at once must cost no more than this share of what they cost one by one. */
const MAX_COST = 0.75;
/** The instructions that could have run while one floating operation waits for the last. */
const FLOAT_LATENCY = 8;
/** An inner loop with more arithmetic than this fills the registers without being run for many passes at once. */
const SMALL_BODY = 8;

/**
 * Runs several passes of a loop side by side, in vectors where they touch neighbouring elements. Each pass does its own
 * operations in their own order, so every result keeps its bits. An outer loop's passes go through an inner loop together,
 * which overlaps their sums, and has a nest that is written down the columns of an array walk along its rows. Tests before
 * the loop show that no pass needs another's result. The plain loop stays, for when they fail and for the last few passes.
 */
export function vectorize(func: Func): boolean {
  const loops = withPreheaders(func);
  const built = new Map<Loop, VectorLoop[]>();
  const usedAfterLoops = liveOutOfLoops(loops);
  let allowance = GROWTH_PER_FUNCTION;
  const nests = loops.all.flatMap((loop) =>
    loop.header.isFallback || isBrief(loop.children[0] ?? loop, loops) ? [] : (nestOf(loop, loops) ?? []),
  );
  const priority = ({ inner, outer }: Nest): number => outer.loop.depth + (inner.length > 0 ? 1.5 : 0);
  for (const nest of nests.sort((a, b) => priority(b) - priority(a))) {
    const { loop } = nest.outer;
    const vectorLoops = allowance > 0 && !built.has(loop.parent as Loop) && attempt(nest, usedAfterLoops);
    if (!vectorLoops) continue;
    built.set(loop, vectorLoops);
    allowance -= sizeOf(vectorLoops.flatMap(({ blocks }) => blocks));
  }
  if (built.size === 0) return false;

  // What a loop leaves behind now comes from either of its forms.
  const leavesLoop = leavingAny([...built.keys()]);
  const leaving = usedAcross(reversePostorder(func), leavesLoop);
  // A final value may be what an earlier loop left. As an operand, it is demoted with the others.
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

/** Nothing reaches what this builds, until its last step. */
function buildVectorLoops(nest: Nest, usedAfterLoops: Set<Value>): VectorLoop[] {
  const { loops, outer, inner, affine, invariantBranches } = nest;
  const { header } = outer.loop;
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
  new DependenceCheck(nest, preconditions, space, laneCounts[0]).require(iteration.footprint());

  const vectorLoops: VectorLoop[] = [];
  for (const laneCount of laneCounts.toReversed())
    vectorLoops.unshift(
      new VectorLoop(nest, iteration, uniformity, {
        laneCount,
        last: ends[1],
        remainder: vectorLoops[0]?.start ?? header,
      }),
    );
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

/** Two vectors at a time, unless that would spill them. */
const laneCountForLoop = (iteration: PredicatedIteration): number =>
  hasDoubles(iteration) || arithmeticIn(iteration.flatBlocks[0].block).length > 2 * SMALL_BODY ? 4 : 8;

/** The outer loop is the one to take where the inner one waits for a sum, or goes across rows that the outer goes along. */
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

function isMadeOf(value: Value, part: Value): boolean {
  const sources = new Set([value]);
  for (const each of sources) if (each.block === part.block) for (const arg of each.args) sources.add(arg);
  return value !== part && sources.has(part);
}

/** Roughly, in instructions. Most of the work on addresses is shared or hoisted later, in either form. */
function costOf(blocks: Block[]): number {
  const instructions = blocks.flatMap((block) => block.instructions);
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

function scalarCost({ outer: { loop }, loops }: Nest): number {
  const blocks = [...loop.blocks];
  return (costOf(blocks) + costOf(blocks.filter((block) => runsEveryIteration(block, loop, loops)))) / 2;
}
