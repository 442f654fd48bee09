/**
 * The reverse of SSA construction, which LLVM calls reg2mem: values that flow between blocks are put in variables.
 *
 *     b1: %x = add …              b1: %x = add …; set v %x
 *     b2: use %x           →      b2: %y = get v; use %y
 *
 * A block that neither gives nor takes SSA values can be copied, or given new predecessors, with no repair of its uses.
 * So a pass that reshapes the graph calls this first, and `promoteVariables` afterwards.
 */
import { Builder, rewriteBlock } from './builder.js';
import { reversePostorder } from './graph.js';
import { type Block, type Func, jumpTo, type Value, type Variable } from './ir.js';
import { mapEndOperands, mapInPlace } from './operands.js';

/**
 * Puts a variable between each definition and those of its uses for which `crosses` holds, given the blocks of the two.
 * Returns the variable of each value that got one.
 */
export function valuesToVariables(func: Func, crosses: (from: Block, to: Block) => boolean): Map<Value, Variable> {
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

/**
 * Replaces block parameters by variables, which each edge sets and each block starts by reading. A conditional edge is
 * split to make room for that. The function's own parameters stay. Returns each block's variables.
 */
export function paramsToVariables(func: Func, blocks = reversePostorder(func)): Map<Block, Variable[]> {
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

/** Leaves no value in use outside the block that defines it. */
export function isolateBlocks(func: Func): void {
  valuesToVariables(func, (from, to) => from !== to);
}
