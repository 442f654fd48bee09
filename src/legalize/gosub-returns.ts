/**
 * Lowers `GOSUB` and `RETURN` to ordinary control flow, since wasm has no jump to a computed address. Each call site
 * stores its number on the `GOSUB` stack, and a return switches on that number:
 *
 *     gosub %top, sub, after1              store %top, 0; jump sub
 *     gosub %top, sub, after2       →      store %top, 1; jump sub
 *     sub: …; gosubReturn %top             sub: …; switch (load %top), after1, after2
 *
 * A switch lists only the calls whose subroutine can reach that return. Any more edges would be correct too, but would
 * make loops that are not there, and blur what later passes know.
 */
import { continuationOf, isGosub, subroutineBody, subroutineOf } from '../analysis/subroutines.js';
import { Builder } from '../ir/builder.js';
import { addTo, reversePostorder } from '../ir/graph.js';
import { type Block, edgeTo, type Func, jumpTo, type Value, type Variable } from '../ir/ir.js';

/** Matching returns with calls may visit each block this many times. After that, any return may belong to any call. */
const MATCHING_EFFORT = 30;

export function resolveReturns(func: Func): void {
  const blocks = reversePostorder(func);
  const calls = blocks.filter(isGosub);
  const returns = blocks.filter(({ end }) => end.kind === 'gosubReturn');
  const reaching = matchReturns(calls, MATCHING_EFFORT * blocks.length);
  const callSite: Variable = { name: 'callSite', type: 'i32' };
  const continuations = calls.map(continuationOf);
  const numbers = new Map(calls.map((call, number) => [call, number]));

  const dispatchers = new Map<string, Block>();
  for (const block of returns) {
    const subroutines = reaching ? (reaching.get(block) ?? []) : [calls];
    const key = subroutines.map((group) => group[0].id).join();
    if (!dispatchers.has(key)) {
      const callSites = subroutines.flat().map((call) => numbers.get(call) as number);
      dispatchers.set(
        key,
        dispatcher(
          func,
          block,
          callSite,
          callSites.sort((a, b) => a - b),
          continuations,
        ),
      );
    }
    const builder = new Builder(func, block);
    builder.set(callSite, builder.load('i32', block.end.value as Value));
    block.end = jumpTo(dispatchers.get(key) as Block);
  }
  calls.forEach((call, number) => {
    new Builder(func, call).store(call.end.value as Value, func.constant('i32', number));
    call.end = jumpTo(subroutineOf(call));
  });
}

/** For each return, the calls that it may end, in groups by subroutine. Returns undefined if that is too much work. */
function matchReturns(calls: Block[], effort: number): Map<Block, Block[][]> | undefined {
  const groups = new Map<Block, Block[]>();
  for (const call of calls) addTo(groups, subroutineOf(call), call);
  const reaching = new Map<Block, Block[][]>();
  for (const [entry, group] of groups) {
    const body = subroutineBody(entry, effort);
    if (!body) return undefined;
    effort -= body.size;
    for (const block of body) if (block.end.kind === 'gosubReturn') addTo(reaching, block, group);
  }
  return reaching;
}

/** Makes the switch among some call sites, which are in order. With no sites, the block is unreachable. */
function dispatcher(func: Func, near: Block, callSite: Variable, callSites: number[], continuations: Block[]): Block {
  const block = func.newBlock(near.location, near.position);
  if (callSites.length === 0) return block;
  const [first, last] = [callSites[0], callSites[callSites.length - 1]];
  const possible = new Set(callSites);
  const edges = Array.from({ length: last - first + 1 }, (_, at) =>
    edgeTo(continuations[possible.has(first + at) ? first + at : last]),
  );
  const builder = new Builder(func, block);
  block.end = { kind: 'switch', value: builder.op('sub', builder.get(callSite), first), edges };
  return block;
}
