import { isPowerOfTwo } from '../ir/constants.js';
import { type Block, isFloat, type Value } from '../ir/ir.js';
import { operandsOf } from '../ir/operands.js';

/** What a value is when nothing has gone wrong. That serves a guess, and never a proof. */
export const ignoringSlowPaths = (value: Value): Value =>
  value.op === 'slowPath' ? ignoringSlowPaths(value.args[1]) : value;

/** The operands of a floating division, or the dividend alone of one that folding has made a product. */
export function quotientOf({ op, type, args }: Value): Value[] | undefined {
  if (op === 'div' && isFloat(type)) return args;
  const isHalving = op === 'mul' && args[1].op === 'const' && args[1].number < 1 && isPowerOfTwo(args[1].number);
  return isHalving ? [args[0]] : undefined;
}

/** For y · floor(x / y), or with `trunc` in its place: x, y and the rounding. `inner` sees through rescues. */
export function multipleOf(
  { op, args }: Value,
  inner = ignoringSlowPaths,
): [x: Value, y: Value, rounding: Value] | undefined {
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
