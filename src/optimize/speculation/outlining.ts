/**
 * Outlining: moves a loop into a function of its own. A failed guard finishes only the function that it is in, so this
 * is what confines the failure to the loop.
 *
 *     for i = 1 to n                      exit = f.loop20(1, s, n)
 *       s = s + a(i)                →     s = load from the buffer
 *       if s > 9 go to found              switch exit: return, after, found
 *
 * The live-in values are the new function's arguments. At each exit it stores the live-out values in a static buffer,
 * and returns the exit's number, from 1. One buffer serves all such functions, since the caller reads it at once.
 *
 * A function that unwinds returns 0, and the caller then returns too. It cannot go by `CONTROL.unwinding`, which is
 * also set when the loop is left by an exception edge.
 */
import { Liveness, leavingAny } from '../../analysis/liveness.js';
import { Builder } from '../../ir/builder.js';
import { cloneBlocks } from '../../ir/clone.js';
import { type Block, type Edge, edgeTo, Func, jumpTo, type Range, type Value, type Variable } from '../../ir/ir.js';
import type { Loop, Loops } from '../../ir/loops.js';
import { operandsOf } from '../../ir/operands.js';
import { valuesToVariables } from '../../ir/reg2mem.js';
import { promoteVariables } from '../../ir/ssa.js';
import { MAX_LIVE_VALUES } from './deoptimization.js';

export interface Outlined {
  readonly func: Func;
  /** The new function's value for each of the loop's, and its parameter for each live-in value. */
  readonly copies: ReadonlyMap<Value, Value>;
}

/** The values from outside a loop that it uses or starts with. */
export function liveInto(loop: Loop, loops: Loops): Value[] {
  const used = [...loops.preheader(loop).end.edges[0].args, ...[...loop.blocks].flatMap(operandsOf)];
  return [...new Set(used)].filter((value) => value.op !== 'const' && loop.isInvariant(value));
}

/**
 * Outlines loops of one function, which must not overlap. `boundsOf` gives what is proved of a value that is live into
 * a loop or is defined in it. A loop with too many live values stays where it is, and is absent from the result.
 */
export function outlineLoops(
  loops: Loops,
  chosen: readonly Loop[],
  buffer: number,
  boundsOf: (value: Value, loop: Loop) => Range | undefined,
): Map<Loop, Outlined> {
  const { func } = loops.graph;
  const liveness = new Liveness(loops.graph);
  const calls = chosen.flatMap((loop) => {
    const liveIn = liveInto(loop, loops);
    const exits = loop.exitEdges().map((edge) => ({ edge, liveOut: liveOutAlong(edge, loop, liveness) }));
    if ([liveIn, ...exits.map(({ liveOut }) => liveOut)].some(({ length }) => length > MAX_LIVE_VALUES)) return [];
    const outlined = copyOut(loop, loops, liveIn, exits, buffer);
    for (const value of liveIn) (outlined.copies.get(value) as Value).bounds = boundsOf(value, loop);
    const builder = new Builder(func, loops.preheader(loop));
    // The exits' arguments are copied here, since `valuesToVariables` changes the originals.
    const landings = exits.map(({ edge, liveOut }) => ({ to: edge.to, args: [...edge.args], liveOut }));
    return { loop, outlined, builder, landings, exit: builder.invokePart(outlined.func, liveIn) };
  });

  const variables = valuesToVariables(func, leavingAny(calls.map(({ loop }) => loop)));
  for (const { loop, builder, landings, exit } of calls) {
    const edges = landings.map(({ to, args, liveOut }) => {
      const landing = new Builder(func, builder.newBlock());
      const loaded = new Map(
        liveOut.map((value, at) => [
          value,
          landing.load(value.type, buffer + 8 * at, { bounds: boundsOf(value, loop) }),
        ]),
      );
      for (const [value, load] of loaded)
        if (!loop.isInvariant(value) && variables.has(value)) landing.set(variables.get(value) as Variable, load);
      landing.block.end = jumpTo(
        to,
        args.map((arg) => loaded.get(arg) ?? arg),
      );
      return edgeTo(landing.block);
    });
    const unwound = builder.newBlock();
    const result = func.result === 'none' ? undefined : func.constant(func.result, 0);
    unwound.end = { kind: 'return', value: result, edges: [] };
    builder.block.end = { kind: 'switch', value: exit, edges: [edgeTo(unwound), ...edges] };
  }
  promoteVariables(func);
  return new Map(calls.map(({ loop, outlined }) => [loop, outlined]));
}

/** The arguments of an exit, and the values of the loop that are needed after it. */
function liveOutAlong({ to, args }: Edge, loop: Loop, liveness: Liveness): Value[] {
  const needed = [...liveness.before(to, 0)].filter((value) => !loop.isInvariant(value));
  return [...new Set([...args, ...needed])].filter(({ op }) => op !== 'const');
}

function copyOut(
  loop: Loop,
  loops: Loops,
  liveIn: readonly Value[],
  exits: readonly { readonly liveOut: readonly Value[] }[],
  buffer: number,
): Outlined {
  const { name, runsOnce, isSplitPart } = loops.graph.func;
  const func = Object.assign(new Func(`${name}.loop${Math.max(0, loop.header.location.line)}`, 'i32'), {
    runsOnce: runsOnce && !loop.parent,
    isSplitPart: isSplitPart || !!loop.parent,
  });
  const copies = new Map(liveIn.map((value) => [value, func.addParam(func.entry, value.type)]));
  const blocks = cloneBlocks(func, loop.blocks, copies);
  const copyOf = (value: Value): Value => copies.get(value) ?? func.constant(value.type, value.number);
  for (const block of loop.blocks) for (const param of block.params) copyOf(param).bounds = param.bounds;
  func.entry.end = jumpTo(blocks.get(loop.header) as Block, loops.preheader(loop).end.edges[0].args.map(copyOf));

  const inside = new Set(blocks.values());
  const leaving = [...inside].flatMap(({ end }) => end.edges.filter(({ to }) => !inside.has(to)));
  leaving.forEach((edge, number) => {
    const builder = new Builder(func, func.newBlock(edge.to.location, edge.to.position));
    Object.assign(edge, edgeTo(builder.block));
    exits[number].liveOut.forEach((value, at) => builder.store(buffer + 8 * at, copyOf(value)));
    builder.return(builder.i32(number + 1));
  });
  return { func, copies };
}
