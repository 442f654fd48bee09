import { Graph, ScopedMap } from './dominators.js';
import { addTo } from './graph.js';
import type { Block, Func, Value, Variable } from './ir.js';
import { applyReplacements, resolve } from './operands.js';

/** Turns `get` and `set` into SSA values, with a block parameter wherever a live variable's values meet. */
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

function placeParameters(graph: Graph): Map<Block, Variable[]> {
  const writers = new Map<Variable, Block[]>();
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
      for (const meeting of frontiers.get(block) ?? []) {
        if (!live.delete(meeting)) continue;
        addTo(merged, meeting, variable);
        writing.add(meeting);
      }
    }
  }
  return merged;
}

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
