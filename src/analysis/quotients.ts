import { Builder, rewriteBlock } from '../ir/builder.js';
import { isPowerOfTwo } from '../ir/constants.js';
import type { Graph } from '../ir/dominators.js';
import { addTo } from '../ir/graph.js';
import { type Block, isFloat, isRounding, jumpTo, type Value } from '../ir/ir.js';
import { mapInPlace, operandsOf } from '../ir/operands.js';

/** What a value is when nothing has gone wrong. That serves a guess, and never a proof. */
export const usual = (value: Value): Value => (value.op === 'slowPath' ? usual(value.args[1]) : value);

/** The operands of a floating division, or the dividend alone of one that folding has made a product. */
export function quotientOf({ op, type, args }: Value): Value[] | undefined {
  if (op === 'div' && isFloat(type)) return args;
  const isHalving = op === 'mul' && args[1].op === 'const' && args[1].number < 1 && isPowerOfTwo(args[1].number);
  return isHalving ? [args[0]] : undefined;
}

/** For y · floor(x / y), or with `trunc` in its place: x, y and the rounding. `inner` sees through rescues. */
export function multipleOf({ op, args }: Value, inner = usual): [x: Value, y: Value, rounding: Value] | undefined {
  for (const [y, rounding] of op === 'mul' ? [args, args.toReversed()] : []) {
    const fraction = rounding.op === 'floor' || rounding.op === 'trunc' ? inner(rounding.args[0]) : undefined;
    const [x, divisor] = (fraction && quotientOf(fraction)) ?? [];
    if (!x) continue;
    const isSame = divisor
      ? inner(divisor) === inner(y)
      : y.op === 'const' && fraction?.args[1].number === 1 / y.number;
    if (isSame) return [x, y, rounding];
  }
  return undefined;
}

/** For each x − y · floor(x / y) whose rounded quotient serves nothing else, and whose y varies: the division. */
export function loneRemainders(blocks: readonly Block[]): Map<Value, Value> {
  const found = blocks.flatMap(({ instructions }) =>
    instructions.flatMap((difference) => {
      const [x, multiple] = difference.args;
      const [, y, rounding] = (difference.op === 'sub' && multipleOf(multiple)) || [];
      const fraction = rounding?.args[0];
      const isRemainder = fraction?.op === 'div' && fraction.args[0] === x && fraction.args[1] === y;
      return isRemainder && y.op !== 'const' ? { difference, fraction, steps: [multiple, rounding as Value] } : [];
    }),
  );
  if (found.length === 0) return new Map();
  const uses = new Map<Value, number>();
  for (const operand of blocks.flatMap(operandsOf)) uses.set(operand, (uses.get(operand) ?? 0) + 1);
  const lone = found.filter(({ steps }) => steps.every((step) => uses.get(step) === 1));
  return new Map(lone.map(({ difference, fraction }) => [difference, fraction]));
}

/**
 * A program that has looked at the remainder of a division, as in `IF N/D = INT(N/D)`, and then uses the quotient,
 * expects it to be whole. This has each such use go through a `refine`, which changes nothing.
 */
export function markExactQuotients(graph: Graph): boolean {
  const { func } = graph;
  const looks = new Map<Value, Block[]>();
  for (const block of graph.blocks.filter(({ end }) => end.kind === 'branch')) {
    for (const { op, args } of block.instructions) {
      const dividend = op === 'remainder' ? args[0] : isRounding(op) && quotientOf(usual(args[0]))?.[0];
      if (dividend) addTo(looks, originOf(dividend), block);
    }
  }
  if (looks.size === 0) return false;
  const isExpected = (value: Value, use: Block, isOnEdge: boolean): boolean => {
    const dividend = quotientOf(usual(value))?.[0];
    const earlier = (dividend && looks.get(originOf(dividend))) ?? [];
    return earlier.some((look) => (isOnEdge || look !== use) && graph.dominates(look, use));
  };
  for (const block of graph.blocks) {
    rewriteBlock(func, block, (value, builder, keep) => {
      const isOwnPart = isRounding(value.op) || value.op === 'slowPath' || value.op === 'abs' || value.type === 'i32';
      if (!isOwnPart)
        mapInPlace(value.args, (arg) => (isExpected(arg, block, false) ? builder.op('refine', arg) : arg));
      keep();
    });
    for (const edge of block.end.edges.filter(({ args }) => args.some((arg) => isExpected(arg, block, true)))) {
      const builder = new Builder(func, func.newBlock(block.line, block.position));
      const args = edge.args.splice(0).map((arg) => (isExpected(arg, block, true) ? builder.op('refine', arg) : arg));
      [builder.block.end, edge.to] = [jumpTo(edge.to, args), builder.block];
    }
  }
  return true;
}

function originOf(value: Value): Value {
  const { op, args } = usual(value);
  return op === 'convert' || op === 'roundAway' ? originOf(args[0]) : usual(value);
}
