import { Builder } from '../ir/builder.js';
import { Graph } from '../ir/graph.js';
import { type Block, type Edge, type Func, isInteger, jumpTo, type Op, type Value } from '../ir/ir.js';
import { Loops } from '../ir/loops.js';

const CHEAP = new Set<Op>(['add', 'sub', 'mul', 'convert', 'shl', 'shr', 'and', 'or']);
const MAX_ARM_SIZE = 2;
const MAX_CHOICES = 2;

/**
 * Where a branch in a loop only decides what a counter becomes, computes both sides and chooses. Such a branch
 * often depends on random data, and the processor then guesses it wrong half the time.
 */
export function removeShortBranches(func: Func): void {
  const graph = new Graph(func);
  const loops = new Loops(graph);
  for (const block of graph.blocks) {
    const { kind, value: condition, edges } = block.end;
    if (kind !== 'branch' || !loops.of(block) || block.isFallback) continue;
    const [yes, no] = edges.map((edge) => armOf(edge, graph));
    if (yes.exit.to !== no.exit.to) continue;
    const pairs = yes.exit.args.map((arg, at) => [arg, no.exit.args[at]]);
    const differing = pairs.filter(([a, b]) => a !== b);
    if (differing.length > MAX_CHOICES || !differing.every(([a, b]) => isInteger(a.type) || stepsOf(a, b))) continue;

    for (const value of [...yes.instructions, ...no.instructions]) {
      value.block = block;
      block.instructions.push(value);
    }
    const builder = new Builder(func, block);
    const choose = ([a, b]: Value[]): Value => {
      if (a === b) return a;
      const steps = isInteger(a.type) ? undefined : stepsOf(a, b);
      if (!steps) return builder.select(condition as Value, a, b);
      const step = builder.select(condition as Value, builder.i32(steps.ifTrue), steps.ifFalse);
      return builder.op('add', steps.base, builder.convert(step, 'f64'));
    };
    block.end = jumpTo(yes.exit.to, pairs.map(choose));
  }
}

/** The little that is done along an edge, and where that leads. */
function armOf(edge: Edge, graph: Graph): { instructions: Value[]; exit: Edge } {
  const { params, instructions, end }: Block = edge.to;
  const isShort =
    graph.predecessors(edge.to).length === 1 &&
    params.length === 0 &&
    end.kind === 'jump' &&
    instructions.length <= MAX_ARM_SIZE &&
    instructions.every(({ op }) => CHEAP.has(op));
  return isShort ? { instructions, exit: end.edges[0] } : { instructions: [], exit: edge };
}

/** Two doubles as one double plus either of two integers. Engines choose between doubles only by branching. */
function stepsOf(a: Value, b: Value): { base: Value; ifTrue: number; ifFalse: number } | undefined {
  for (const base of [a, b, ...a.args.slice(0, 1)]) {
    const [ifTrue, ifFalse] = [stepFrom(base, a), stepFrom(base, b)];
    if (ifTrue !== undefined && ifFalse !== undefined && base.type === 'f64') return { base, ifTrue, ifFalse };
  }
  return undefined;
}

function stepFrom(base: Value, value: Value): number | undefined {
  if (value === base) return 0;
  const { op, args } = value;
  if ((op !== 'add' && op !== 'sub') || args[0] !== base || args[1].op !== 'const') return undefined;
  const step = op === 'add' ? args[1].number : -args[1].number;
  return (step | 0) === step ? step : undefined;
}
