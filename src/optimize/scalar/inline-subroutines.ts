import { continuationOf, isGosub, subroutineBody, subroutineOf } from '../../analysis/subroutines.js';
import { cloneBlocks } from '../../ir/clone.js';
import { reversePostorder, sizeOf } from '../../ir/graph.js';
import { type Block, type Func, jumpTo } from '../../ir/ir.js';

const MAX_SUBROUTINE_SIZE = 600;
const MAX_RECURSIVE_BLOCKS = 60;
const GROWTH_PER_FUNCTION = 5000;

/** Gives each call of a small subroutine its own copy, whose returns are plain jumps. */
export function inlineSubroutines(func: Func): void {
  let allowance = GROWTH_PER_FUNCTION;
  const calls = reversePostorder(func).filter(isGosub);
  const inlinable = new Set([...new Set(calls.map(subroutineOf))].filter(isSmallAndNotRecursive));
  // A subroutine's calls of itself get one copy each, so that many of its returns need not be guessed.
  const isOwn = (call: Block): boolean =>
    !inlinable.has(subroutineOf(call)) && !!subroutineBody(subroutineOf(call), MAX_RECURSIVE_BLOCKS)?.has(call);
  const recursive = new Set(calls.filter(isOwn));
  for (const call of calls) {
    const entry = subroutineOf(call);
    const body = (inlinable.has(entry) || recursive.has(call)) && subroutineBody(entry, MAX_SUBROUTINE_SIZE);
    if (!body || sizeOf(body) > Math.min(allowance, MAX_SUBROUTINE_SIZE)) continue;
    allowance -= sizeOf(body);
    const blocks = cloneBlocks(func, body);
    for (const [original, copy] of blocks) {
      copy.position = call.position;
      if (copy.end.kind === 'gosubReturn') copy.end = jumpTo(continuationOf(call));
      if (!isGosub(copy)) continue;
      // A nested call goes to the original even if that lies in this body, because the copy's returns are taken.
      copy.end.edges[0].to = subroutineOf(original);
      calls.push(copy);
    }
    call.end = jumpTo(blocks.get(entry) as Block);
  }
}

function isSmallAndNotRecursive(entry: Block): boolean {
  const reached = subroutineBody(entry, MAX_SUBROUTINE_SIZE, true);
  return reached !== undefined && ![...reached].some((block) => isGosub(block) && subroutineOf(block) === entry);
}
