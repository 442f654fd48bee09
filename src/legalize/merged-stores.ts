/**
 * Chooses the assignments whose stores to a memory slot wait until paths meet:
 *
 *     if d < e: set d e; store d's slot          if d < e: set d e
 *     …                                    →     store d's slot; …
 *
 * The branch then has no side effect, and can become a `max` or a `select`. In the same way a counter is stored at the
 * head of its loop, and not on the back edge. This is exact because nothing that could see the slot lies between the
 * assignment and the join, and because it never does harm to store a variable's present value on the other paths.
 */
import { Graph } from '../ir/dominators.js';
import { type Block, type Func, isPure, type Value, type Variable } from '../ir/ir.js';

/** Every path through a join pays for its stores, so one where many variables meet is left alone. */
const MAX_VARIABLES = 3;

export interface MergedStores {
  /** The assignments that need no store of their own. */
  readonly assignments: Set<Value>;
  /** The variables that are to be stored at the start of each join. */
  readonly atJoins: Map<Block, Set<Variable>>;
}

/**
 * `mayWait` is asked of each `set`. It must refuse a variable that some path has not loaded, or that a `load` may read.
 */
export function mergedStores(func: Func, mayWait: (assignment: Value) => boolean): MergedStores {
  const graph = new Graph(func);
  const merged: MergedStores = { assignments: new Set(), atJoins: new Map() };
  const variablesOf = (assignments: Value[]): Set<Variable> =>
    new Set(assignments.map(({ variable }) => variable as Variable));
  for (const join of graph.blocks) {
    const predecessors = graph.predecessors(join);
    if (predecessors.length < 2) continue;
    const before = (blocks: Block[]): Value[] => blocks.flatMap((block) => lastAssignments(block, graph, mayWait));
    // What is assigned only before a loop must not be stored in each iteration.
    const latches = predecessors.filter((block) => graph.rank(block) >= graph.rank(join));
    const variables = variablesOf(before(latches.length > 0 ? latches : predecessors));
    if (variables.size === 0 || variables.size > MAX_VARIABLES) continue;
    merged.atJoins.set(join, variables);
    for (const assignment of before(predecessors))
      if (variables.has(assignment.variable as Variable)) merged.assignments.add(assignment);
  }
  return merged;
}

/**
 * The assignments from which a straight path leads to the end of `last`, with no call and nothing that can fail. One
 * that may not wait needs the slot to be up to date, so the earlier ones to its variable may not wait either.
 */
function lastAssignments(last: Block, graph: Graph, mayWait: (assignment: Value) => boolean): Value[] {
  const assignments: Value[] = [];
  const stored = new Set<Variable | undefined>();
  for (let block = last; block.end.kind === 'jump'; block = graph.predecessors(block)[0]) {
    for (const value of block.instructions.toReversed()) {
      if (value.op === 'set' && mayWait(value) && !stored.has(value.variable)) assignments.push(value);
      else if (value.op === 'set') stored.add(value.variable);
      else if (!isPure(value) && value.op !== 'get' && value.op !== 'load' && value.op !== 'store') return assignments;
    }
    if (graph.predecessors(block).length !== 1) break;
  }
  return assignments;
}
