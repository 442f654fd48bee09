import { Builder } from '../ir/builder.js';
import { cloneBlocks } from '../ir/clone.js';
import { addTo, reversePostorder, sizeOf } from '../ir/graph.js';
import { type Block, edgeTo, type Func, jumpTo, type Value, type Variable } from '../ir/ir.js';

const MAX_SUBROUTINE_SIZE = 600;
const MAX_RECURSIVE_BLOCKS = 60;
const GROWTH_PER_FUNCTION = 5000;
/** Finding out which returns belong to which calls may visit each block this many times. */
const MATCHING_EFFORT = 30;

const isCall = (block: Block): boolean => block.end.kind === 'gosub';
const subroutineOf = (call: Block): Block => call.end.edges[0].to;
const continuationOf = (call: Block): Block => call.end.edges[1].to;

/** The blocks that run between `entry` and its return, or undefined if there are more than `limit`. */
function bodyOf(entry: Block, limit: number, withNested = false): Set<Block> | undefined {
  const body = new Set([entry]);
  for (const block of body) {
    if (body.size > limit) return undefined;
    if (isCall(block) && !withNested) body.add(continuationOf(block));
    else for (const { to } of block.end.edges) body.add(to);
  }
  return body;
}

/** Gives each call of a small subroutine its own copy, whose returns are plain jumps. */
export function inlineSubroutines(func: Func): void {
  let allowance = GROWTH_PER_FUNCTION;
  const calls = reversePostorder(func).filter(isCall);
  const inlinable = new Set([...new Set(calls.map(subroutineOf))].filter(isSmallAndNotRecursive));
  // A subroutine's calls of itself get one copy each, so that many of its returns need not be guessed.
  const isOwn = (call: Block): boolean =>
    !inlinable.has(subroutineOf(call)) && !!bodyOf(subroutineOf(call), MAX_RECURSIVE_BLOCKS)?.has(call);
  const recursive = new Set(calls.filter(isOwn));
  for (const call of calls) {
    const entry = subroutineOf(call);
    const body = (inlinable.has(entry) || recursive.has(call)) && bodyOf(entry, MAX_SUBROUTINE_SIZE);
    if (!body || sizeOf(body) > Math.min(allowance, MAX_SUBROUTINE_SIZE)) continue;
    allowance -= sizeOf(body);
    const blocks = cloneBlocks(func, body);
    for (const [original, copy] of blocks) {
      copy.position = call.position;
      if (copy.end.kind === 'gosubReturn') copy.end = jumpTo(continuationOf(call));
      if (!isCall(copy)) continue;
      // A nested call goes to the original even if that lies in this body, because the copy's returns are taken.
      copy.end.edges[0].to = subroutineOf(original);
      calls.push(copy);
    }
    call.end = jumpTo(blocks.get(entry) as Block);
  }
}

function isSmallAndNotRecursive(entry: Block): boolean {
  const reached = bodyOf(entry, MAX_SUBROUTINE_SIZE, true);
  return reached !== undefined && ![...reached].some((block) => isCall(block) && subroutineOf(block) === entry);
}

/** Has each remaining call push a number, and each return switch on it among the calls that can reach it. */
export function resolveReturns(func: Func): void {
  const blocks = reversePostorder(func);
  const calls = blocks.filter(isCall);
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
    const body = bodyOf(entry, effort);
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
