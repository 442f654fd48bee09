import { Builder } from '../../ir/builder.js';
import { isPowerOfTwo } from '../../ir/constants.js';
import { Graph } from '../../ir/dominators.js';
import {
  type Block,
  canRunAnywhere,
  type Edge,
  type Func,
  isFloat,
  isInteger,
  isSignedDivision,
  jumpTo,
  type Op,
  type Value,
} from '../../ir/ir.js';
import { Loops } from '../../ir/loops.js';

const CHEAP = new Set<Op>(['add', 'sub', 'mul', 'convert', 'shl', 'shr', 'and', 'or', 'xor']);
const MAX_ARM_SIZE = 2;
const MAX_SELECTS = 2;
const MAX_ADDRESS_DEPTH = 6;

const isCheap = ({ op, args }: Value): boolean =>
  CHEAP.has(op) || (isSignedDivision(op) && args[1].op === 'const' && isPowerOfTwo(args[1].number));

/**
 * Where a branch in a loop only counts, takes the lesser of two numbers or chooses an integer, does that without
 * branching. Such a branch often depends on random data, and the processor then guesses it wrong half the time.
 */
export function ifConvert(func: Func): boolean {
  const graph = new Graph(func);
  const loops = new Loops(graph);
  let changed = false;
  for (const block of graph.blocks) {
    const { kind, value: condition, edges } = block.end;
    if (kind !== 'branch' || !loops.of(block) || block.isFallback) continue;
    const [yes, no] = edges.map((edge) => armOf(edge, graph));
    if (yes.exit.to !== no.exit.to) continue;
    const differing = yes.exit.args.map((arg, at) => [arg, no.exit.args[at]]).filter(([one, other]) => one !== other);
    // Choosing among a few integers takes a cycle each, which is little to lose where the guess would have been right.
    const isFew =
      differing.length <= MAX_SELECTS &&
      differing.every(([{ type }]) => isInteger(type)) &&
      !isSearch(condition as Value, differing.flat());
    const choices = yes.exit.args.map(
      (arg, at) =>
        choiceOf(condition as Value, arg, no.exit.args[at]) ??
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
 * Whether the branch keeps the place of the best element so far, which it looks at again. That seldom changes, so it is
 * guessed well, where a choice would make each pass wait for the last one's load.
 */
function isSearch(condition: Value, places: Value[]): boolean {
  const isMadeFrom = (value: Value, source: Value, depth = MAX_ADDRESS_DEPTH): boolean =>
    value === source || (depth > 0 && value.args.some((arg) => isMadeFrom(arg, source, depth - 1)));
  const isLookedAt = (place: Value): boolean =>
    place.op !== 'const' && condition.args.some((arg) => arg.op === 'load' && isMadeFrom(arg, place));
  return places.length === 2 && places.every(isLookedAt);
}

/** A way to choose without branching, where that is quick and does not make the next pass wait for this one's test. */
function choiceOf(condition: Value, ifTrue: Value, ifFalse: Value): ((builder: Builder) => Value) | undefined {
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

/** The little that is done along an edge, and where that leads. */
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

/** The integer that `value` adds to `base`, if that is all that it does. */
function stepFrom(base: Value, value: Value): number | undefined {
  if (value === base) return 0;
  const { op, args } = value;
  if ((op !== 'add' && op !== 'sub') || args[0] !== base || args[1].op !== 'const') return undefined;
  const step = op === 'add' ? args[1].number : -args[1].number;
  return (step | 0) === step ? step : undefined;
}

/** The operation on `ifFalse` and `ifTrue` that makes this choice. Both give `ifFalse` for a NaN, and no program can tell -0 from 0. */
export function extremeOf(condition: Value, ifTrue: Value, ifFalse: Value): 'min' | 'max' | undefined {
  if (!isFloat(ifTrue.type) || (condition.op !== 'lt' && condition.op !== 'le')) return undefined;
  const [lesser, greater] = condition.args;
  if (ifTrue === lesser && ifFalse === greater) return 'min';
  return ifTrue === greater && ifFalse === lesser ? 'max' : undefined;
}
