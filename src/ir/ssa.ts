/**
 * SSA construction, which LLVM calls mem2reg: `get` and `set` give way to values and block parameters.
 *
 *     b0: set s 0; jump b1                b0: jump b1(0)
 *     b1: %a = get s               →      b1(%a):
 *         %b = add %a, 1                      %b = add %a, 1
 *         set s %b; jump b1                   jump b1(%b)
 *
 * This is the algorithm of Cytron and others, pruned by liveness. A variable gets a parameter in each block of the
 * iterated dominance frontier of its assignments at which it is live. A walk of the dominator tree then replaces each
 * `get` by the assignment that reaches it, or by zero if there is none.
 */
import { Graph, ScopedMap } from './dominators.js';
import { addTo } from './graph.js';
import type { Block, Func, Value, Variable } from './ir.js';
import { applyReplacements, resolve } from './operands.js';

/** Removes every `get` and `set`. Values and parameters that are in SSA form already stay as they are. */
export function promoteVariables(func: Func): void {
  const graph = new Graph(func);
  const merged = placeParameters(graph);
  const current = new ScopedMap<Variable, Value>();
  const valueOf = (variable: Variable): Value => current.get(variable) ?? func.constant(variable.type, 0);

  const rename = (block: Block): void => {
    current.open();
    for (const variable of merged.get(block) ?? []) current.set(variable, func.addParam(block, variable.type));
    for (const value of block.instructions) {
      if (value.op === 'get') value.replacement = valueOf(value.variable as Variable);
      if (value.op === 'set') current.set(value.variable as Variable, (value.replacement = resolve(value.args[0])));
    }
    for (const edge of block.end.edges)
      for (const variable of merged.get(edge.to) ?? []) edge.args.push(valueOf(variable));
  };
  graph.walk(rename, () => current.close());
  applyReplacements(graph.blocks);
}

/** Returns, for each block, the variables that need a parameter there. */
function placeParameters(graph: Graph): Map<Block, Variable[]> {
  const writers = new Map<Variable, Block[]>();
  // Only a read that comes before any assignment in its block makes the variable live on entry to the block.
  const readers = new Map<Variable, Block[]>();
  for (const block of graph.blocks) {
    for (const { op, variable } of block.instructions) {
      if (variable && writers.get(variable)?.at(-1) !== block) addTo(op === 'set' ? writers : readers, variable, block);
    }
  }
  const frontiers = dominanceFrontiers(graph);
  const merged = new Map<Block, Variable[]>();
  for (const [variable, reading] of readers) {
    const writing = new Set(writers.get(variable));
    if (writing.size === 0) continue;
    const live = new Set(reading);
    for (const block of live)
      for (const before of graph.predecessors(block)) if (!writing.has(before)) live.add(before);
    for (const block of writing) {
      for (const join of frontiers.get(block) ?? []) {
        if (!live.delete(join)) continue;
        addTo(merged, join, variable);
        writing.add(join);
      }
    }
  }
  return merged;
}

/** A block's frontier is where its dominance ends: the joins that it leads to but does not strictly dominate. */
function dominanceFrontiers(graph: Graph): Map<Block, Block[]> {
  const frontiers = new Map<Block, Block[]>();
  for (const block of graph.blocks) {
    const dominator = graph.immediateDominator(block);
    for (let runner of graph.predecessors(block)) {
      for (
        ;
        runner !== dominator && frontiers.get(runner)?.at(-1) !== block;
        runner = graph.immediateDominator(runner)
      ) {
        addTo(frontiers, runner, block);
      }
    }
  }
  return frontiers;
}
