/**
 * Chooses where speculation guards a quotient. A program that has tested the remainder of a division, and then uses the
 * quotient, expects that to be whole. A guard at the division itself would fail whenever the test does, so each use
 * that the test dominates goes through a `refine`, and `speculate.ts` puts the guard there:
 *
 *     q = n / d                                 q = n / d
 *     if q = int(q) then n = q        →         if q = int(q) then n = refine q
 *
 * A `refine` is its operand, so this changes no value.
 */
import { ignoringSlowPaths, quotientOf } from '../../analysis/ranges/quotients.js';
import { Builder, rewriteBlock } from '../../ir/builder.js';
import type { Graph } from '../../ir/dominators.js';
import { addTo } from '../../ir/graph.js';
import { type Block, jumpTo, type Value } from '../../ir/ir.js';
import { isRounding } from '../../ir/ops.js';
import { mapInPlace } from '../../ir/operands.js';

/** Says whether the function tests any remainder, and so may have been changed. */
export function refineExactQuotients(graph: Graph): boolean {
  const { func } = graph;
  const tests = new Map<Value, Block[]>();
  for (const block of graph.blocks.filter(({ end }) => end.kind === 'branch')) {
    for (const { op, args } of block.instructions) {
      const dividend = op === 'remainder' ? args[0] : isRounding(op) && quotientOf(ignoringSlowPaths(args[0]))?.[0];
      if (dividend) addTo(tests, originOf(dividend), block);
    }
  }
  if (tests.size === 0) return false;
  const isExpected = (value: Value, use: Block, isOnEdge: boolean): boolean => {
    const dividend = quotientOf(ignoringSlowPaths(value))?.[0];
    const earlier = (dividend && tests.get(originOf(dividend))) ?? [];
    return earlier.some((test) => (isOnEdge || test !== use) && graph.dominates(test, use));
  };
  for (const block of graph.blocks) {
    rewriteBlock(func, block, (value, builder, keep) => {
      const isOwnPart = isRounding(value.op) || value.op === 'slowPath' || value.op === 'abs' || value.type === 'i32';
      if (!isOwnPart)
        mapInPlace(value.args, (arg) => (isExpected(arg, block, false) ? builder.op('refine', arg) : arg));
      keep();
    });
    for (const edge of block.end.edges.filter(({ args }) => args.some((arg) => isExpected(arg, block, true)))) {
      const builder = new Builder(func, func.newBlock(block.location, block.position));
      const args = edge.args.splice(0).map((arg) => (isExpected(arg, block, true) ? builder.op('refine', arg) : arg));
      [builder.block.end, edge.to] = [jumpTo(edge.to, args), builder.block];
    }
  }
  return true;
}

function originOf(value: Value): Value {
  const { op, args } = ignoringSlowPaths(value);
  return op === 'convert' || op === 'roundAway' ? originOf(args[0]) : ignoringSlowPaths(value);
}
