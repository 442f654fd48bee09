/**
 * The three clean-ups that `simplify` runs after value numbering.
 *
 *     redundant phis           jump b(%x) … b(%p): … jump b(%p)      →     %p is %x
 *     dead-code elimination    %t = add %s, 1     ; never used       →     deleted
 *     control flow             b1: A; jump b2     b2: B              →     b1: A; B
 *
 * None changes a result. Only pure instructions and loads are ever deleted, so every check, store and call still runs,
 * in the same order.
 */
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

/**
 * Replaces each block parameter that gets just one value, apart from itself, by that value. Returns whether one became
 * a constant, which gives folding more to do.
 */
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

/**
 * Dead-code elimination, by mark and sweep. The roots are the instructions that can fail or have a side effect, and the
 * operands of terminators. An edge's argument is live only if its parameter is, so dead cycles go too.
 */
export function removeDeadCode(func: Func): void {
  const blocks = reversePostorder(func);
  const incoming = incomingEdges(blocks);
  const live = new Uint8Array(func.valueCount);
  const pending: Value[] = [];
  const markLive = (value: Value): void => {
    if (live[value.id] === 0) pending.push(value);
    live[value.id] = 1;
  };
  for (const block of blocks) {
    for (const value of block.instructions) if (!isPure(value) && value.op !== 'load') markLive(value);
    if (block.end.value) markLive(block.end.value);
  }
  for (let value = pending.pop(); value; value = pending.pop()) {
    for (const arg of value.args) markLive(arg);
    if (value.op !== 'param') continue;
    const at = (value.block as Block).params.indexOf(value);
    for (const edge of incoming.get(value.block as Block) ?? []) markLive(edge.args[at]);
  }
  const isLive = (value: Value): boolean => live[value.id] === 1;
  for (const block of blocks) block.instructions = block.instructions.filter(isLive);
  for (const [block, edges] of incoming) keepParams(block, edges, isLive);
}

/** Merges a block into its only predecessor if that just jumps to it, and lets edges skip empty blocks. */
export function simplifyControlFlow(func: Func): void {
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
