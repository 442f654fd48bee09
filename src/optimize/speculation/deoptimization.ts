/**
 * Deoptimization: how a run goes on when a guard of `speculate.ts` fails. There is no interpreter to go back to, and
 * wasm cannot jump from one function into another. So a function `f` with guards gets a *deoptimization target*,
 * `f.deopt`: a copy without the guards, which can start in the middle.
 *
 * - A *deoptimization point* is a place in `f` at which the target can start. The points are numbered.
 * - A guard's *deoptimization state* (`DeoptState`) is its point, and the values that are live there. Those values are
 *   extra operands of the guard, so later passes keep them available, and may narrow them to integers.
 *
 * A failing guard stores the values in a static buffer, in their original types, and returns what the target returns
 * (`deoptimize` in `emit/instructions.ts`). One buffer serves all functions, since a target reads it before it runs any
 * of the program.
 *
 *     f:                                        f.deopt(point):
 *       loop:
 *         store …                                 switch point: load i and s from the buffer; go to P
 *       P: t = a(i) + s                           loop:
 *         if t does not fit:                        store …
 *           store i and s in the buffer           P: t = a(i) + s
 *           return f.deopt(P)                       …
 *
 * As here, a point may lie some way before its guard. Nothing between them has a side effect, so the target can simply
 * do that work again, and gets the same values. Neighbouring guards can then share a point, and their intermediate
 * results need not be saved.
 *
 * A jump to a point inside a loop would give the loop a second entry, and wasm has only reducible control flow.
 * `LoopEntries` therefore leads to each point through the headers of the loops around it.
 *
 * The target then goes through the same passes as any function, except for speculation, and reaches arrays in whichever
 * form they have (`generic-accesses.ts`). It runs to the end of `f`, which is one region of the program. The next call
 * starts in `f` again.
 */
import { Builder } from '../../ir/builder.js';
import { cloneBlocks, splitBlock } from '../../ir/clone.js';
import { Graph } from '../../ir/dominators.js';
import { addTo } from '../../ir/graph.js';
import { type Block, edgeTo, Func, jumpTo, type Range, type Value, type Variable } from '../../ir/ir.js';
import { type Loop, Loops } from '../../ir/loops.js';
import { paramsToVariables, valuesToVariables } from '../../ir/reg2mem.js';

/** The most values that may be live at a point, or at the edge of a region. */
export const MAX_LIVE_VALUES = 200;

/** The place before the instruction `block.instructions[index]`. It never parts a guard from its `fits`. */
export interface DeoptPoint {
  readonly block: Block;
  readonly index: number;
  /** The values that are live there, with their ranges. They are saved in this order, 8 bytes apart. */
  readonly live: readonly { readonly value: Value; readonly bounds: Range }[];
}

/**
 * Makes the deoptimization target of `func`, whose parameter is an index into `points`. The live values are loaded from
 * `address`, and the instructions in `omitted` are left out. The result is reducible
 * but not in SSA form: `promoteVariables` must be run on it.
 */
export function deoptTarget(
  func: Func,
  points: readonly DeoptPoint[],
  address: number,
  omitted: ReadonlySet<Value>,
): Func {
  const target = Object.assign(partOf(func, 'deopt'), { isRare: true });
  const values = new Map<Value, Value>();
  const copies = cloneBlocks(target, new Graph(func).blocks, values);
  const start = copies.get(func.entry) as Block;
  // At first the entry leads to the copy's start, so that every block is reachable while the loops are found.
  target.entry.end = jumpTo(
    start,
    start.params.map(({ type }) => target.constant(type, 0)),
  );

  // Start a block at each point. Splitting from the last instruction back keeps the other indices valid.
  const continuations: Block[] = [];
  for (const [number, { block, index }] of [...points.entries()].sort(([, a], [, b]) => b.index - a.index)) {
    const copy = copies.get(block) as Block;
    continuations[number] = splitBlock(target, copy, index);
    copy.end = jumpTo(continuations[number]);
  }
  const dropped = new Set([...omitted].map((value) => values.get(value)));
  for (const block of [...copies.values(), ...continuations])
    block.instructions = block.instructions.filter((value) => !dropped.has(value));
  // A jump to a point bypasses the definitions of its live values. As variables, they can be assigned on the way in.
  paramsToVariables(target);
  const variables = valuesToVariables(target, (from, to) => from !== to);

  const point: Variable = { name: 'point', type: 'i32' };
  const entries = new LoopEntries(target, point).routeTo(continuations);
  const builder = new Builder(target);
  builder.set(point, target.addParam(target.entry, 'i32'));
  builder.enter(builder.newBlock());
  const loaders = points.map(() => builder.newBlock());
  builder.finish({ kind: 'switch', value: builder.get(point), edges: loaders.map((to) => edgeTo(to)) });
  points.forEach(({ live }, number) => {
    builder.block = loaders[number];
    live.forEach(({ value, bounds }, at) => {
      const variable = variables.get(values.get(value) as Value);
      if (variable) builder.set(variable, builder.load(value.type, address + 8 * at, { bounds }));
    });
    builder.jump(entries[number]);
  });
  return target;
}

/** Makes an empty function that is to take over a call of `func`. */
export function partOf({ name, result, entry, runsOnce, isSplitPart }: Func, suffix: string): Func {
  const part = Object.assign(new Func(`${name}.${suffix}`, result), { runsOnce, isSplitPart });
  part.entry.location = entry.location;
  return part;
}

/**
 * Makes routes from outside all loops to blocks inside them, while each loop keeps its one entry.
 *
 * An innermost loop is where the time goes, so it is left as it is: a peeled copy of its body finishes the interrupted
 * iteration, and then joins the loop at its header. Each loop further out gets a test at its header, which leads
 * inwards while the variable `point` is not negative. The last step of a route sets that to -1.
 *
 *     outer: if point >= 0, go to arrive        arrive: point = -1
 *            …                                          a copy of B
 *            inner: A; P: B; repeat inner               go to inner, or leave it as B would
 *            …; repeat outer
 */
class LoopEntries {
  private readonly loops: Loops;

  constructor(
    private readonly func: Func,
    private readonly point: Variable,
  ) {
    this.loops = new Loops(new Graph(func));
  }

  /** Returns, for each of the blocks, the one to jump to from outside all loops in order to reach it. */
  routeTo(continuations: readonly Block[]): Block[] {
    const { loops } = this;
    const entries: Block[] = [];
    const inside = new Map<Loop | undefined, number[]>();
    const peeled = new Map<Loop, Map<Block, Block>>();
    continuations.forEach((target, number) => {
      let loop = loops.of(target);
      if (loop?.children.length === 0) {
        if (!peeled.has(loop)) peeled.set(loop, this.peeledCopyOf(loop));
        target = peeled.get(loop)?.get(target) as Block;
        loop = loop.parent;
      }
      const builder = new Builder(this.func, (entries[number] = this.func.newBlock(target.location, target.position)));
      builder.set(this.point, -1);
      builder.jump(target);
      for (; loop; loop = loop.parent) addTo(inside, loop, number);
    });
    // From the inside out, each header takes over the routes that lead into its loop.
    for (const loop of loops.all.toReversed()) {
      const numbers = inside.get(loop);
      if (!numbers) continue;
      const { header } = loop;
      const [dispatch, rest] = [this.func.newBlock(header.location, header.position), splitBlock(this.func, header, 0)];
      const head = new Builder(this.func, header);
      header.end = {
        kind: 'branch',
        value: head.op('lt', head.get(this.point), 0),
        edges: [edgeTo(rest), edgeTo(dispatch)],
      };
      const edges = entries.map((entry, number) => edgeTo(numbers.includes(number) ? entry : entries[numbers[0]]));
      dispatch.end = { kind: 'switch', value: new Builder(this.func, dispatch).get(this.point), edges };
      for (const number of numbers) entries[number] = header;
    }
    return entries;
  }

  /** Copies the loop's blocks. The back edges of the copy lead to the original header. */
  private peeledCopyOf({ blocks, header }: Loop): Map<Block, Block> {
    const copies = cloneBlocks(this.func, blocks);
    for (const copy of copies.values()) {
      copy.isFallback = true;
      for (const edge of copy.end.edges) if (edge.to === copies.get(header)) edge.to = header;
    }
    return copies;
  }
}
