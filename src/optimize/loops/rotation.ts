/**
 * Loop rotation. A loop of `WHILE`, or of `IF` and `GOTO`, tests its counter at the top. This pass gives it the form of
 * a `FOR`, which tests once on entry and then at the bottom, and is the only form that the vectorizer takes:
 *
 *     while k ≤ n                if k ≤ n:
 *       s = s + a[k]       →       do
 *       k = k + 1                    s = s + a[k]; k = k + 1
 *                                  while k ≤ n
 *
 * The header is just copied for the edge that enters the loop, so every path runs the same instructions as before.
 * A test for equality is first made an inequality: see `equality-exits.ts`.
 */
import { isBrief } from '../../analysis/loop-cost.js';
import { Builder } from '../../ir/builder.js';
import { cloneBlocks } from '../../ir/clone.js';
import { type Block, type Edge, type Func, jumpTo, type Value } from '../../ir/ir.js';
import { type Loop, withPreheaders } from '../../ir/loops.js';
import { valuesToVariables } from '../../ir/reg2mem.js';
import { promoteVariables } from '../../ir/ssa.js';
import { orderEqualityExits } from './equality-exits.js';

const MAX_HEADER_SIZE = 16;

export function rotateLoops(func: Func): boolean {
  const given = withPreheaders(func);
  const hasOrdered = orderEqualityExits(func, given);
  const loops = hasOrdered ? withPreheaders(func) : given;
  const chosen = loops.all.filter((loop) => testsCounterAtTop(loop) && !isBrief(loop, loops));
  if (chosen.length === 0) return hasOrdered;
  const headers = new Set(chosen.map(({ header }) => header));
  for (const loop of chosen) {
    // The body may start with an inner loop, so the new header must be a block of its own.
    const staying = loop.header.end.edges.find(({ to }) => loop.blocks.has(to)) as Edge;
    const start = new Builder(func, loop.header).newBlock();
    [start.end, staying.to] = [jumpTo(staying.to, staying.args.splice(0)), start];
  }
  valuesToVariables(func, (from, to) => from !== to && headers.has(from));
  for (const loop of chosen)
    loops.preheader(loop).end.edges[0].to = cloneBlocks(func, [loop.header]).get(loop.header) as Block;
  promoteVariables(func);
  return true;
}

function testsCounterAtTop(loop: Loop): boolean {
  const { header, latches } = loop;
  const leaves = ({ end }: Block): boolean => end.edges.some(({ to }) => !loop.blocks.has(to));
  const { kind, value } = header.end;
  if (kind !== 'branch' || (value?.op !== 'lt' && value?.op !== 'le')) return false;
  if (!leaves(header) || latches.some(leaves) || header.instructions.length > MAX_HEADER_SIZE) return false;
  const isCounter = (param: Value): boolean =>
    header.params.includes(param) &&
    loop.backEdges().every(({ args }) => {
      const next = args[header.params.indexOf(param)];
      return (
        (next.op === 'add' || next.op === 'sub') &&
        next.args.includes(param) &&
        next.args.some((arg) => loop.isInvariant(arg))
      );
    });
  return value.args.some((arg) => isCounter(arg.op === 'convert' ? arg.args[0] : arg));
}
