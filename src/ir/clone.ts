import { Builder, rewriteBlock } from './builder.js';
import { mapEndOperands, mapInPlace, mapOperands, reversePostorder } from './graph.js';
import type { Block, Func, Value, Variable } from './ir.js';

export interface Copy {
  readonly blocks: Map<Block, Block>;
  readonly values: Map<Value, Value>;
}

/** Copies `blocks` into `func`. Edges and operands that lead outside them stay as they are. */
export function cloneBlocks(func: Func, originals: Iterable<Block>): Copy {
  const blocks = new Map<Block, Block>();
  const values = new Map<Value, Value>();
  for (const original of originals) {
    const block = func.newBlock(original.line, original.position);
    block.isFallback = original.isFallback;
    blocks.set(original, block);
    for (const param of original.params) values.set(param, func.addParam(block, param.type));
    block.instructions = original.instructions.map((value) => {
      const copy = cloneValue(func, value, [...value.args]);
      copy.block = block;
      values.set(value, copy);
      return copy;
    });
  }
  for (const [{ end }, block] of blocks) {
    block.end = { ...end, edges: end.edges.map(({ to, args }) => ({ to: blocks.get(to) ?? to, args: [...args] })) };
    mapOperands(block, (value) =>
      value.op === 'const' ? func.constant(value.type, value.number) : (values.get(value) ?? value),
    );
  }
  return { blocks, values };
}

export function cloneValue(func: Func, value: Value, args: Value[]): Value {
  const copy = func.newValue(value.op, value.type);
  return Object.assign(copy, value, { id: copy.id, args });
}

/**
 * Passes through a variable each value that `escapes` from its block to the block that uses it. The blocks can
 * then be copied or rewired freely, and SSA construction puts the values back together.
 */
export function demoteValues(func: Func, escapes: (from: Block, to: Block) => boolean): void {
  const blocks = reversePostorder(func);
  const variables = new Map<Value, Variable>();
  for (const block of blocks) {
    const reload =
      (builder: Builder) =>
      (value: Value): Value => {
        if (!value.block || !escapes(value.block, block)) return value;
        const variable = variables.get(value) ?? { name: `v${value.id}`, type: value.type };
        variables.set(value, variable);
        return builder.get(variable);
      };
    rewriteBlock(func, block, (value, builder, keep) => {
      mapInPlace(value.args, reload(builder));
      keep();
    });
    mapEndOperands(block, reload(new Builder(func, block)));
  }
  for (const [value, variable] of variables) new Builder(func, value.block).set(variable, value);
}

/** Makes every block independent of the others' values. */
export function isolateBlocks(func: Func): void {
  demoteValues(func, (from, to) => from !== to);
}
