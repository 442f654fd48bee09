/** Copying and splitting blocks, for inlining, loop versioning, unrolling and the like. */
import { Builder } from './builder.js';
import type { Block, Func, Value, Variable } from './ir.js';
import { mapOperands } from './operands.js';

/**
 * Copies `originals` into `func`, and returns the copy of each block. The copy of each value is recorded in `values`.
 * Edges and operands that lead outside the originals stay as they are.
 */
export function cloneBlocks(
  func: Func,
  originals: Iterable<Block>,
  values = new Map<Value, Value>(),
): Map<Block, Block> {
  const blocks = new Map<Block, Block>();
  for (const original of originals) {
    const block = func.newBlock(original.location, original.position);
    block.isFallback = original.isFallback;
    block.isCold = original.isCold;
    blocks.set(original, block);
    for (const param of original.params) values.set(param, func.addParam(block, param.type));
    for (const value of original.instructions) values.set(value, appendCopy(func, block, value, [...value.args]));
  }
  for (const [{ end }, block] of blocks) {
    block.end = { ...end, edges: end.edges.map(({ to, args }) => ({ to: blocks.get(to) ?? to, args: [...args] })) };
    mapOperands(block, (value) =>
      value.op === 'const' ? func.constant(value.type, value.number) : (values.get(value) ?? value),
    );
  }
  return blocks;
}

/** Appends to `block` a copy of the instruction `value`, with other operands. */
export function appendCopy(func: Func, block: Block, value: Value, args: Value[]): Value {
  const copy = func.newValue(value.op, value.type);
  block.instructions.push(Object.assign(copy, value, { id: copy.id, args, block }));
  return copy;
}

/**
 * Moves a block's terminator, and its instructions from the index `first` on, to a new block, which is returned. The
 * caller must give the old block a new terminator.
 */
export function splitBlock(func: Func, block: Block, first: number): Block {
  const rest = func.newBlock(block.location, block.position);
  rest.adopt(block.instructions.splice(first));
  rest.end = block.end;
  return rest;
}

/**
 * Takes a call out of its block, and returns a new block with all that followed it. The call's users read the variable
 * `result` instead, once replacements are applied. The caller must give the old block a new terminator.
 */
export function splitAtCall(func: Func, call: Value, result: Variable): Block {
  const block = call.block as Block;
  const rest = splitBlock(func, block, block.instructions.indexOf(call));
  const [, ...following] = rest.instructions.splice(0);
  if (result.type !== 'none') call.replacement = new Builder(func, rest).get(result);
  rest.adopt(following);
  return rest;
}
