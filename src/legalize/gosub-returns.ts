import { continuationOf, isGosub, subroutineBody, subroutineOf } from '../analysis/subroutines.js';
import { Builder } from '../ir/builder.js';
import { addTo, reversePostorder } from '../ir/graph.js';
import { type Block, edgeTo, type Func, jumpTo, type Value, type Variable } from '../ir/ir.js';

/** Finding out which returns belong to which calls may visit each block this many times. */
const MATCHING_EFFORT = 30;

/** Has each remaining call push a number, and each return switch on it among the calls that can reach it. */
export function resolveReturns(func: Func): void {
  const blocks = reversePostorder(func);
  const calls = blocks.filter(isGosub);
  const returns = blocks.filter(({ end }) => end.kind === 'gosubReturn');
  const reaching = matchReturns(calls, MATCHING_EFFORT * blocks.length);
  const site: Variable = { name: 'site', type: 'i32' };
  const continuations = calls.map(continuationOf);
  const numbers = new Map(calls.map((call, number) => [call, number]));

  const dispatchers = new Map<string, Block>();
  for (const block of returns) {
    const subroutines = reaching ? (reaching.get(block) ?? []) : [calls];
    const key = subroutines.map((group) => group[0].id).join();
    if (!dispatchers.has(key)) {
      const sites = subroutines.flat().map((call) => numbers.get(call) as number);
      dispatchers.set(
        key,
        dispatcher(
          func,
          block,
          site,
          sites.sort((a, b) => a - b),
          continuations,
        ),
      );
    }
    const builder = new Builder(func, block);
    builder.set(site, builder.load('i32', block.end.value as Value));
    block.end = jumpTo(dispatchers.get(key) as Block);
  }
  calls.forEach((call, number) => {
    new Builder(func, call).store(call.end.value as Value, func.constant('i32', number));
    call.end = jumpTo(subroutineOf(call));
  });
}

/** For each return, the calls that it may end, in groups by subroutine. Undefined if that is too much work. */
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

function dispatcher(func: Func, near: Block, site: Variable, sites: number[], continuations: Block[]): Block {
  const block = func.newBlock(near.line, near.position);
  if (sites.length === 0) return block;
  const [first, last] = [sites[0], sites[sites.length - 1]];
  const possible = new Set(sites);
  const edges = Array.from({ length: last - first + 1 }, (_, at) =>
    edgeTo(continuations[possible.has(first + at) ? first + at : last]),
  );
  const builder = new Builder(func, block);
  block.end = { kind: 'switch', value: builder.op('sub', builder.get(site), first), edges };
  return block;
}
