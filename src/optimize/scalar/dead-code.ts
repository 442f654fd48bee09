import { addTo, reversePostorder } from '../../ir/graph.js';
import { type Block, type Edge, type Func, isPure, type Value } from '../../ir/ir.js';
import { applyReplacements, resolve } from '../../ir/operands.js';

function incomingEdges(blocks: Block[]): Map<Block, Edge[]> {
  const incoming = new Map<Block, Edge[]>();
  for (const block of blocks) for (const edge of block.end.edges) addTo(incoming, edge.to, edge);
  return incoming;
}

function keepParams(block: Block, edges: Edge[], keep: (param: Value) => boolean): void {
  const kept = block.params.map(keep);
  if (!kept.includes(false)) return;
  block.params = block.params.filter((_, at) => kept[at]);
  for (const edge of edges) edge.args = edge.args.filter((_, at) => kept[at]);
}

/** Replaces each block parameter that only ever gets one value. Says whether one became a constant. */
export function removeRedundantParams(func: Func): boolean {
  const blocks = reversePostorder(func);
  const incoming = incomingEdges(blocks);
  let foundConstant = false;
  for (let changed = true; changed;) {
    changed = false;
    for (const [block, edges] of incoming) {
      block.params.forEach((param, at) => {
        let only: Value | undefined;
        for (const edge of edges) {
          const arg = resolve(edge.args[at]);
          if (arg === param || arg === only) continue;
          if (only) return;
          only = arg;
        }
        param.replacement = only;
        foundConstant ||= only?.op === 'const';
        changed ||= only !== undefined;
      });
      keepParams(block, edges, (param) => !param.replacement);
    }
  }
  applyReplacements(blocks);
  return foundConstant;
}

export function removeDeadCode(func: Func): void {
  const blocks = reversePostorder(func);
  const incoming = incomingEdges(blocks);
  const live = new Uint8Array(func.valueCount);
  const pending: Value[] = [];
  const mark = (value: Value): void => {
    if (live[value.id] === 0) pending.push(value);
    live[value.id] = 1;
  };
  for (const block of blocks) {
    for (const value of block.instructions) if (!isPure(value) && value.op !== 'load') mark(value);
    if (block.end.value) mark(block.end.value);
  }
  for (let value = pending.pop(); value; value = pending.pop()) {
    for (const arg of value.args) mark(arg);
    if (value.op !== 'param') continue;
    const at = (value.block as Block).params.indexOf(value);
    for (const edge of incoming.get(value.block as Block) ?? []) mark(edge.args[at]);
  }
  const isLive = (value: Value): boolean => live[value.id] === 1;
  for (const block of blocks) block.instructions = block.instructions.filter(isLive);
  for (const [block, edges] of incoming) keepParams(block, edges, isLive);
}

/** Joins blocks that always follow one another, and lets edges skip empty ones. */
export function tidyBlocks(func: Func): void {
  const blocks = reversePostorder(func);
  const incoming = incomingEdges(blocks);
  const absorbed = new Set<Block>();
  for (const block of blocks) {
    while (!absorbed.has(block) && block.end.kind === 'jump') {
      const next = block.end.edges[0].to;
      if (incoming.get(next)?.length !== 1 || next.params.length > 0) break;
      block.adopt(next.instructions);
      block.end = next.end;
      absorbed.add(next);
    }
  }
  for (const block of blocks.toReversed()) {
    for (const edge of absorbed.has(block) ? [] : block.end.edges) {
      const { params, instructions, end } = edge.to;
      if (params.length > 0 || instructions.length > 0 || end.kind !== 'jump') continue;
      edge.args = [...end.edges[0].args];
      edge.to = end.edges[0].to;
    }
  }
}
