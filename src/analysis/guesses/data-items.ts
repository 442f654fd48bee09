/**
 * Which `DATA` items does a `READ` get? Range analysis does not relate the index of the next item to the counters of
 * the loops that advance it, and so answers "any". But a program often has several tables, and only some hold integers:
 *
 *     READ G: FOR I = 1 TO 4: READ D(I): NEXT       DATA 9.81, 0, 1, 0, -1
 *
 * This follows the index through loops of constant length. It ignores early exits, so the answer is only a guess.
 */
import type { Block, Value } from '../../ir/ir.js';
import type { Loop, Loops } from '../../ir/loops.js';
import { countedLoop, tripCount } from '../induction.js';

const MAX_ITEMS = 4096;

/** The items that a `datum` is likely to give. That is the whole table if the index cannot be followed. */
export function likelyItems({ args, table, block }: Value, loops: Loops): number[] {
  const items = table as Float64Array;

  /** The values of `index` as seen from the block `at`. The parameter `origin` counts as 0. */
  const positions = (index: Value, at: Block, origin?: Value): number[] | undefined => {
    let offset = 0;
    for (; index.op === 'add' && index.args[1].op === 'const'; index = index.args[0]) offset += index.args[1].number;
    if (index === origin) return [offset];
    if (index.op === 'const') return origin ? undefined : [index.number + offset];
    const loop = index.op === 'param' ? loops.of(index.block as Block) : undefined;
    if (loop?.header !== index.block) return undefined;
    return alongLoop(index, loop as Loop, at, origin)?.map((position) => position + offset);
  };

  const alongLoop = (param: Value, loop: Loop, at: Block, origin?: Value): number[] | undefined => {
    const isOutsideOrigin = origin && loop.blocks.has(origin.block as Block);
    const which = loop.header.params.indexOf(param);
    if (isOutsideOrigin) return undefined;
    const starts = positions(loops.preheader(loop).end.edges[0].args[which], at, origin);
    const [stride] = (starts && positions(loop.backEdges()[0].args[which], loop.header, param)) ?? [];
    if (!starts || !(stride > 0)) return undefined;
    const trips = tripCount(countedLoop(loop, loops, true));
    if (!loop.blocks.has(at)) return trips < Infinity ? starts.map((start) => start + (trips - 1) * stride) : undefined;
    const length = Math.min(trips, Math.ceil(items.length / stride));
    if (starts.length * length > MAX_ITEMS) return undefined;
    return starts.flatMap((start) => Array.from({ length }, (_, trip) => start + trip * stride));
  };

  const found = positions(args[0], block as Block)?.filter((position) => position >= 0 && position < items.length);
  return found?.length ? found.map((position) => items[position]) : [...items];
}
