import { Builder, rewriteBlock } from './builder.js';
import { mapEndOperands, mapInPlace, mapOperands, reversePostorder } from './graph.js';
import { type Block, type Func, jumpTo, type Value, type Variable } from './ir.js';

/**
 * Copies `originals` into `func`, and gives the copy of each. Edges and operands that lead outside them stay as they are.
 * `values` is given the copy of each value.
 */
export function cloneBlocks(
  func: Func,
  originals: Iterable<Block>,
  values = new Map<Value, Value>(),
): Map<Block, Block> {
  const blocks = new Map<Block, Block>();
  for (const original of originals) {
    const block = func.newBlock(original.line, original.position);
    block.isFallback = original.isFallback;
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

/** Appends to `block` an instruction like `value`, on other operands. */
export function appendCopy(func: Func, block: Block, value: Value, args: Value[]): Value {
  const copy = func.newValue(value.op, value.type);
  block.instructions.push(Object.assign(copy, value, { id: copy.id, args, block }));
  return copy;
}

/** Moves a block's end, and its instructions from the index `first` on, to a new block. */
export function splitBlock(func: Func, block: Block, first: number): Block {
  const rest = func.newBlock(block.line, block.position);
  rest.adopt(block.instructions.splice(first));
  rest.end = block.end;
  return rest;
}

/** Takes a call out of its block. Gives a new block for what followed, in which the call's users read `result`. */
export function splitAtCall(func: Func, call: Value, result: Variable): Block {
  const block = call.block as Block;
  const rest = splitBlock(func, block, block.instructions.indexOf(call));
  const [, ...following] = rest.instructions.splice(0);
  if (result.type !== 'none') call.replacement = new Builder(func, rest).get(result);
  rest.adopt(following);
  return rest;
}

/**
 * Passes through a variable each value that `crosses` from its block to the block that uses it. The blocks can
 * then be copied or rewired freely, and SSA construction puts the values back together.
 */
export function demoteValues(func: Func, crosses: (from: Block, to: Block) => boolean): Map<Value, Variable> {
  const blocks = reversePostorder(func);
  const variables = new Map<Value, Variable>();
  for (const block of blocks) {
    const reload =
      (builder: Builder) =>
      (value: Value): Value => {
        if (!value.block || !crosses(value.block, block)) return value;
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
  return variables;
}

/** Has each block take through variables what its parameters were given. They become its first instructions. */
export function demoteParams(func: Func, blocks = reversePostorder(func)): Map<Block, Variable[]> {
  const variables = new Map(
    blocks.map((block) => [block, block.params.map(({ id, type }) => ({ name: `p${id}`, type }))]),
  );
  for (const block of blocks) {
    for (const edge of block.end.edges.filter(({ args }) => args.length > 0)) {
      const builder = new Builder(func, block);
      if (block.end.kind !== 'jump') builder.block = builder.newBlock();
      for (const variable of variables.get(edge.to) ?? []) builder.set(variable, edge.args.shift() as Value);
      if (builder.block !== block) [builder.block.end, edge.to] = [jumpTo(edge.to), builder.block];
    }
    if (block === func.entry) continue;
    const reads = block.params
      .splice(0)
      .map((param, at) => Object.assign(param, { op: 'get', variable: variables.get(block)?.[at] }));
    block.instructions.unshift(...reads);
  }
  return variables;
}

/** Makes every block independent of the others' values. */
export function isolateBlocks(func: Func): void {
  demoteValues(func, (from, to) => from !== to);
}
