/**
 * Inlining of `GOSUB` subroutines. A subroutine is not a function, but blocks of its caller's graph, and its `RETURN`
 * is an indirect jump, at which the facts of all its callers merge. So each call of a small one gets its own copy:
 *
 *     10 GOSUB 90              10 jump 90'        90' S = S + 1: jump 20
 *     20 GOSUB 90        →     20 jump 90''       90'' S = S + 1: jump 30
 *     90 S = S + 1: RETURN
 *
 * The body is every block that can run between the call and its return, so a `RETURN` in the copy can only go to that
 * call's continuation. The count of pending `GOSUB`s, with its checks, is ordinary code and is copied too. The blocks
 * must be isolated. `legalize/gosub-returns.ts` deals with the calls that remain.
 */
import { continuationOf, isGosub, subroutineBody, subroutineOf } from '../../analysis/subroutines.js';
import { cloneBlocks } from '../../ir/clone.js';
import { reversePostorder, sizeOf } from '../../ir/graph.js';
import { type Block, type Func, jumpTo } from '../../ir/ir.js';

const MAX_SUBROUTINE_SIZE = 600;
const MAX_RECURSIVE_BLOCKS = 60;
const GROWTH_PER_FUNCTION = 5000;

export function inlineSubroutines(func: Func): void {
  let allowance = GROWTH_PER_FUNCTION;
  const calls = callsByDepth(reversePostorder(func));
  const inlinable = new Set([...new Set(calls.map(subroutineOf))].filter(isSmallAndNotRecursive));
  // A subroutine's calls of itself get one copy each, which turns many of its returns into direct jumps.
  const isOwn = (call: Block): boolean =>
    !inlinable.has(subroutineOf(call)) && !!subroutineBody(subroutineOf(call), MAX_RECURSIVE_BLOCKS)?.has(call);
  const recursive = new Set(calls.filter(isOwn));
  for (let call; (call = calls.pop());) {
    const entry = subroutineOf(call);
    const body = (inlinable.has(entry) || recursive.has(call)) && subroutineBody(entry, MAX_SUBROUTINE_SIZE);
    if (!body || sizeOf(body) > Math.min(allowance, MAX_SUBROUTINE_SIZE)) continue;
    allowance -= sizeOf(body);
    const blocks = cloneBlocks(func, body);
    for (const [original, copy] of blocks) {
      copy.position = call.position;
      if (copy.end.kind === 'gosubReturn') copy.end = jumpTo(continuationOf(call));
      if (!isGosub(copy)) continue;
      // A nested call goes to the original, even if that lies in this body, since the copy's returns are now jumps.
      copy.end.edges[0].to = subroutineOf(original);
      calls.push(copy);
    }
    call.end = jumpTo(blocks.get(entry) as Block);
  }
}

/**
 * The calls, with those inside most loops last, so that the budget goes to them first. A loop is taken to be the text
 * between a backward jump and its target.
 */
function callsByDepth(blocks: Block[]): Block[] {
  const calls = blocks.filter(isGosub).reverse();
  const ends = new Map<number, number>();
  for (const { position, end } of calls.length > 1 ? blocks : []) {
    for (const { to } of end.kind === 'gosub' ? [] : end.edges)
      if (to.position < position) ends.set(to.position, Math.max(position, ends.get(to.position) ?? 0));
  }
  const changes = new Array<number>(blocks.reduce((last, { position }) => Math.max(last, position), 0) + 2).fill(0);
  for (const [start, end] of ends) {
    changes[start]++;
    changes[end + 1]--;
  }
  let depth = 0;
  const depths = changes.map((change) => (depth += change));
  return calls.sort((a, b) => depths[a.position] - depths[b.position]);
}

function isSmallAndNotRecursive(entry: Block): boolean {
  const reached = subroutineBody(entry, MAX_SUBROUTINE_SIZE, true);
  return reached !== undefined && ![...reached].some((block) => isGosub(block) && subroutineOf(block) === entry);
}
