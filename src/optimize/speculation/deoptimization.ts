import { Builder } from '../../ir/builder.js';
import { cloneBlocks, splitBlock } from '../../ir/clone.js';
import { Graph } from '../../ir/dominators.js';
import { addTo } from '../../ir/graph.js';
import { type Block, edgeTo, Func, jumpTo, type Range, type Value, type Variable } from '../../ir/ir.js';
import { type Loop, Loops } from '../../ir/loops.js';
import { paramsToVariables, valuesToVariables } from '../../ir/reg2mem.js';

/** A point at which a function may be left for its general copy: before an instruction, which is not a guard's own. */
export interface DeoptPoint {
  readonly block: Block;
  readonly index: number;
  /** What is needed from there on, and what is known of each. They wait in this order, 8 bytes apart. */
  readonly live: readonly { readonly value: Value; readonly bounds: Range }[];
}

/**
 * Makes a copy of `func`, without the instructions that are `omitted`, which takes the number of a site and goes on from
 * there. `prologue` fills its start. The copy is reducible, and has variables in place of SSA form.
 */
export function deoptTarget(
  func: Func,
  sites: readonly DeoptPoint[],
  address: number,
  omitted: ReadonlySet<Value>,
  prologue: (builder: Builder) => void,
): Func {
  const target = Object.assign(new Func(`${func.name}.deopt`, func.result), {
    catches: func.catches,
    isCaught: func.isCaught,
    runsOnce: func.runsOnce,
    isSplitPart: func.isSplitPart,
    isRare: true,
  });
  const values = new Map<Value, Value>();
  const copies = cloneBlocks(target, new Graph(func).blocks, values);
  const start = copies.get(func.entry) as Block;
  target.entry.end = jumpTo(
    start,
    start.params.map(({ type }) => target.constant(type, 0)),
  );

  const targets: Block[] = [];
  for (const [number, { block, index }] of [...sites.entries()].sort(([, a], [, b]) => b.index - a.index)) {
    const copy = copies.get(block) as Block;
    targets[number] = splitBlock(target, copy, index);
    copy.end = jumpTo(targets[number]);
  }
  const dropped = new Set([...omitted].map((value) => values.get(value)));
  for (const block of [...copies.values(), ...targets])
    block.instructions = block.instructions.filter((value) => !dropped.has(value));
  paramsToVariables(target);
  const variables = valuesToVariables(target, (from, to) => from !== to);

  const site: Variable = { name: 'site', type: 'i32' };
  const ways = new Entrances(target, site).leadTo(targets);
  const builder = new Builder(target);
  builder.set(site, target.addParam(target.entry, 'i32'));
  builder.enter(builder.newBlock());
  prologue(builder);
  const loaders = sites.map(() => builder.newBlock());
  builder.finish({ kind: 'switch', value: builder.get(site), edges: loaders.map((to) => edgeTo(to)) });
  sites.forEach(({ live }, number) => {
    builder.block = loaders[number];
    live.forEach(({ value, bounds }, at) => {
      const variable = variables.get(values.get(value) as Value);
      if (variable) builder.set(variable, builder.load(value.type, address + 8 * at, { bounds }));
    });
    builder.jump(ways[number]);
  });
  return target;
}

/**
 * Makes ways into the middle of loops. An innermost loop is spared: a copy finishes the pass. Any other gets a test at
 * its head, which leads further in while `site` is not negative.
 */
class Entrances {
  private readonly loops: Loops;

  constructor(
    private readonly func: Func,
    private readonly site: Variable,
  ) {
    this.loops = new Loops(new Graph(func));
  }

  /** Gives, for each target, the block outside all loops from which it is reached. */
  leadTo(targets: readonly Block[]): Block[] {
    const { loops } = this;
    const ways: Block[] = [];
    const inside = new Map<Loop | undefined, number[]>();
    const tails = new Map<Loop, Map<Block, Block>>();
    targets.forEach((target, number) => {
      let loop = loops.of(target);
      if (loop?.children.length === 0) {
        if (!tails.has(loop)) tails.set(loop, this.tailOf(loop));
        target = tails.get(loop)?.get(target) as Block;
        loop = loop.parent;
      }
      const builder = new Builder(this.func, (ways[number] = this.func.newBlock(target.line, target.position)));
      builder.set(this.site, -1);
      builder.jump(target);
      for (; loop; loop = loop.parent) addTo(inside, loop, number);
    });
    for (const loop of loops.all.toReversed()) {
      const numbers = inside.get(loop);
      if (!numbers) continue;
      const { header } = loop;
      const [choice, rest] = [this.func.newBlock(header.line, header.position), splitBlock(this.func, header, 0)];
      const head = new Builder(this.func, header);
      header.end = {
        kind: 'branch',
        value: head.op('lt', head.get(this.site), 0),
        edges: [edgeTo(rest), edgeTo(choice)],
      };
      const edges = ways.map((way, number) => edgeTo(numbers.includes(number) ? way : ways[numbers[0]]));
      choice.end = { kind: 'switch', value: new Builder(this.func, choice).get(this.site), edges };
      for (const number of numbers) ways[number] = header;
    }
    return ways;
  }

  /** A copy of the loop's blocks that goes back to the loop itself. */
  private tailOf({ blocks, header }: Loop): Map<Block, Block> {
    const copies = cloneBlocks(this.func, blocks);
    for (const { end } of copies.values())
      for (const edge of end.edges) if (edge.to === copies.get(header)) edge.to = header;
    return copies;
  }
}
