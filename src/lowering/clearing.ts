/** Clears a procedure's arrays, which every call must find as zeros. */
import { cyclesAmong } from '../analysis/cycles.js';
import type { Builder } from '../ir/builder.js';
import { splitBlock } from '../ir/clone.js';
import { Graph } from '../ir/dominators.js';
import { successorsOf } from '../ir/graph.js';
import type { Block, Value } from '../ir/ir.js';
import type { Storage } from './storage.js';

/** Up to this many elements, stores in line are quicker than the engine's call to fill memory. */
const MAX_STORED_ZEROS = 256;
const STORES_PER_ITERATION = 8;

/**
 * Sets to zero `count` elements of 8 bytes, from `offset` in a procedure's storage. An array in a frame is cleared two
 * elements at a time. A static one may come to be stored as integers, so it is cleared one by one.
 */
export function clearElements(
  builder: Builder,
  { frame }: Storage,
  { offset, count, aliasClass }: { offset: number; count: number; aliasClass?: string },
): void {
  const base = frame ? builder.get(frame) : builder.i32(0);
  if (!aliasClass || count > MAX_STORED_ZEROS)
    return void builder.call('zeroBytes', builder.op('add', base, offset), 8 * count);
  const [zero, width] = frame ? [builder.func.constant('f64x2', 0), 2] : [builder.f64(0), 1];
  /** Clears from the element `first` up to `end`, both counted from the address `start`. */
  const clear = (start: Value, first: number, end: number): void => {
    for (let at = first; at < end; at += width) {
      const value = at + width > end ? builder.f64(0) : zero;
      if (frame) builder.store(start, value, { offset: offset + 8 * at, aliasClass });
      else builder.store(builder.op('add', start, 8 * at), value, { offset, aliasClass });
    }
  };
  const perIteration = STORES_PER_ITERATION * width;
  const iterations = count < 4 * perIteration ? 0 : Math.floor(count / perIteration);
  if (iterations > 0) {
    builder.count(0, builder.i32(iterations - 1), (iteration) =>
      clear(builder.op('add', base, builder.op('mul', iteration, 8 * perIteration)), 0, perIteration),
    );
  }
  clear(base, iterations * perIteration, count);
}

/**
 * Has `emit` put its code at the latest block that comes before all of `uses` and is in no loop, so that it runs at
 * most once. The base case of a recursion often uses no array, and then clears none. The function must have no `gosub`.
 */
export function beforeFirstOf(builder: Builder, uses: ReadonlySet<Block>, emit: () => void): void {
  const { func } = builder;
  const graph = new Graph(func);
  const reachable = new Set(graph.blocks);
  const reached = [...uses].filter((block) => reachable.has(block));
  if (reached.length === 0) return;
  const inLoops = new Set(cyclesAmong(graph.blocks, successorsOf).flat());
  let [place] = reached;
  while (inLoops.has(place) || !reached.every((use) => graph.dominates(place, use)))
    place = graph.immediateDominator(place);
  const rest = splitBlock(func, place, 0);
  Object.assign(builder, { block: place, location: place.location, position: place.position });
  emit();
  builder.jump(rest);
}
