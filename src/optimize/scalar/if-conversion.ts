/**
 * If-conversion. A branch that depends on the data is often mispredicted, so a branch in a loop that only counts, takes
 * a minimum or a maximum, or chooses an integer, becomes arithmetic:
 *
 *     if a(i) < 3 then s = s + 1         →      s = s + (a(i) < 3)
 *     if a(i) < m then m = a(i)          →      m = min(m, a(i))
 *     if odd then c = x else c = y       →      c = select(odd, x, y)
 *
 * The pass looks for a branch whose two arms meet again at once, and hold no more than a few cheap instructions.
 * Afterwards both arms always run. That is exact because they have no side effect and cannot trap, and because adding 0
 * changes nothing but the sign of a zero.
 *
 * Other choices between floats keep their branch. So does a search, which is predicted well (`isSearch`).
 */
import { Builder } from '../../ir/builder.js';
import { isPowerOfTwo } from '../../ir/constants.js';
import { Graph } from '../../ir/dominators.js';
import { type Block, canRunAnywhere, type Edge, type Func, jumpTo, type Value } from '../../ir/ir.js';
import { isSignedDivision, type Op } from '../../ir/ops.js';
import { isFloat, isInteger } from '../../ir/types.js';
import { Loops } from '../../ir/loops.js';

const CHEAP = new Set<Op>(['add', 'sub', 'mul', 'convert', 'shl', 'shr', 'and', 'or', 'xor']);
const MAX_ARM_SIZE = 2;
const MAX_SELECTS = 2;
const MAX_ADDRESS_DEPTH = 6;
/** An array of more elements than this may not stay in the cache. */
const CACHED_ELEMENTS = 2 ** 17;

const isCheap = ({ op, args }: Value): boolean =>
  CHEAP.has(op) || (isSignedDivision(op) && args[1].op === 'const' && isPowerOfTwo(args[1].number));

export function ifConvert(func: Func): boolean {
  const graph = new Graph(func);
  const loops = new Loops(graph);
  let changed = false;
  for (const block of graph.blocks) {
    const { kind, value: condition, edges } = block.end;
    if (kind !== 'branch' || !loops.of(block) || block.isFallback) continue;
    const [yes, no] = edges.map((edge) => armOf(edge, graph));
    if (yes.exit.to !== no.exit.to || descendsLargeTree(condition as Value, yes.exit, no.exit, graph)) continue;
    const differing = yes.exit.args.map((arg, at) => [arg, no.exit.args[at]]).filter(([one, other]) => one !== other);
    // A `select` of integers takes a cycle, which is little to lose where the branch would have been predicted.
    const isFew =
      differing.length <= MAX_SELECTS &&
      differing.every(([{ type }]) => isInteger(type)) &&
      !isSearch(condition as Value, differing.flat());
    const choices = yes.exit.args.map(
      (arg, at) =>
        branchlessChoice(condition as Value, arg, no.exit.args[at]) ??
        (isFew ? (builder: Builder) => builder.select(condition as Value, arg, no.exit.args[at]) : undefined),
    );
    if (!choices.every((choice) => choice !== undefined)) continue;

    block.adopt([...yes.instructions, ...no.instructions]);
    const builder = new Builder(func, block);
    block.end = jumpTo(
      yes.exit.to,
      choices.map((choose) => choose(builder)),
    );
    changed = true;
  }
  return changed;
}

/**
 * Whether the branch keeps the index of the best element so far, as in `IF A(I) > A(K) THEN K = I`. That index seldom
 * changes, so the branch is predicted well, whereas a `select` would make each iteration wait for the last one's load.
 */
function isSearch(condition: Value, indices: Value[]): boolean {
  // An element that is a string lies too far behind its comparison to be traced.
  const uses = (arg: Value, index: Value): boolean =>
    arg.routine === 'compareStrings' || (arg.op === 'load' && isMadeFrom(arg, index));
  const isSubscript = (index: Value): boolean => index.op !== 'const' && condition.args.some((arg) => uses(arg, index));
  return indices.length === 2 && indices.every(isSubscript);
}

const isMadeFrom = (value: Value, source: Value, depth = MAX_ADDRESS_DEPTH): boolean =>
  value === source || (depth > 0 && value.args.some((arg) => isMadeFrom(arg, source, depth - 1)));

/**
 * Whether the branch picks a child in a large heap, as in `J = 2 * I: IF A(J) < A(J + 1) THEN J = J + 1`. Each level
 * misses the cache. A branch lets the processor fetch the next level meanwhile, and is right half the time.
 */
function descendsLargeTree(condition: Value, yes: Edge, no: Edge, graph: Graph): boolean {
  const isDoubled = ({ op, args }: Value): boolean =>
    op === 'add' ? args[0] === args[1] || (args[1].op === 'const' && isDoubled(args[0])) : op === 'mul' || op === 'shl';
  const isChild = (index: Value): boolean =>
    index.op === 'param' && index.block !== graph.func.entry
      ? graph.argumentsOf(index).some(isDoubled)
      : isDoubled(index);
  return yes.to.params.some(({ bounds }, at) => {
    const indices = [yes.args[at], no.args[at]];
    if (indices[0] === indices[1] || !bounds || bounds.high <= CACHED_ELEMENTS) return false;
    const loads = condition.args.filter(({ op }) => op === 'load');
    return indices.some((index) => isChild(index) && loads.some((load) => isMadeFrom(load, index)));
  });
}

/**
 * Returns a way to build the choice without a branch, if it is between integer constants, a minimum or maximum, or a
 * count. These are quick, and do not make the next iteration wait for this one's test.
 */
function branchlessChoice(condition: Value, ifTrue: Value, ifFalse: Value): ((builder: Builder) => Value) | undefined {
  if (ifTrue === ifFalse) return () => ifTrue;
  const { type } = ifTrue;
  if (isInteger(type) && ifTrue.op === 'const' && ifFalse.op === 'const')
    return (builder) => builder.select(condition, ifTrue, ifFalse);
  const extreme = extremeOf(condition, ifTrue, ifFalse);
  if (extreme) return (builder) => builder.op(extreme, ifFalse, ifTrue);
  for (const base of [ifTrue, ifFalse, ...ifTrue.args.slice(0, 1)]) {
    const [one, other] = [stepFrom(base, ifTrue), stepFrom(base, ifFalse)];
    if (one === undefined || other === undefined) continue;
    return (builder) =>
      builder.op('add', base, builder.convert(builder.select(condition, builder.i32(one), other), type));
  }
  return undefined;
}

/**
 * One arm of a branch: its instructions, and the edge that leaves it. An arm that cannot be converted counts as empty,
 * with the branch's own edge as its exit.
 */
function armOf(edge: Edge, graph: Graph): { instructions: Value[]; exit: Edge } {
  const { params, instructions, end }: Block = edge.to;
  const isShort =
    graph.predecessors(edge.to).length === 1 &&
    params.length === 0 &&
    end.kind === 'jump' &&
    instructions.length <= MAX_ARM_SIZE &&
    instructions.every((value) => isCheap(value) && canRunAnywhere(value));
  return isShort ? { instructions, exit: end.edges[0] } : { instructions: [], exit: edge };
}

/** If `value` is `base` plus a constant that fits in an i32, returns that constant. */
function stepFrom(base: Value, value: Value): number | undefined {
  if (value === base) return 0;
  const { op, args } = value;
  if ((op !== 'add' && op !== 'sub') || args[0] !== base || args[1].op !== 'const') return undefined;
  const step = op === 'add' ? args[1].number : -args[1].number;
  return (step | 0) === step ? step : undefined;
}

/**
 * Returns `min` or `max` if that operation on (`ifFalse`, `ifTrue`) makes the same choice as `condition`. On a NaN both
 * give `ifFalse`, and no program can tell -0 from 0.
 */
export function extremeOf(condition: Value, ifTrue: Value, ifFalse: Value): 'min' | 'max' | undefined {
  if (!isFloat(ifTrue.type) || (condition.op !== 'lt' && condition.op !== 'le')) return undefined;
  const [lesser, greater] = condition.args;
  if (ifTrue === lesser && ifFalse === greater) return 'min';
  return ifTrue === greater && ifFalse === lesser ? 'max' : undefined;
}
