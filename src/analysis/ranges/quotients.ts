/**
 * Is this floating arithmetic really an integer division or a remainder? Programs write those as `INT(X / Y)` and
 * `X - Y * INT(X / Y)`. These functions match only the shape, and the caller must show that the operands are whole and
 * small enough. The ranges, `narrow`, speculation and the guesses at integers ask.
 */
import { isPowerOfTwo } from '../../ir/constants.js';
import type { Block, Value } from '../../ir/ir.js';
import { isFloat } from '../../ir/types.js';
import { operandsOf } from '../../ir/operands.js';

/** What a value is if none of its slow paths is taken. That serves a guess, and never a proof. */
export const ignoringSlowPaths = (value: Value): Value =>
  value.op === 'slowPath' ? ignoringSlowPaths(value.args[1]) : value;

/**
 * The operands of a floating division. Where folding has made `X / 2` into `X * 0.5`, only the dividend is returned.
 */
export function quotientOf({ op, type, args }: Value): Value[] | undefined {
  if (op === 'div' && isFloat(type)) return args;
  const isHalving = op === 'mul' && args[1].op === 'const' && args[1].number < 1 && isPowerOfTwo(args[1].number);
  return isHalving ? [args[0]] : undefined;
}

/**
 * Matches y · floor(x / y), or the same with `trunc`. `inner` says which slow paths to look through, so a caller that
 * needs a proof must pass its own.
 */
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

/**
 * Finds each x − y · floor(x / y) where y is not a constant and nothing else uses the rounded quotient or the product,
 * so that one `modulo` can replace them. Maps each such difference to its division.
 */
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

/** Whether a value is a product of two variables, other than `Y * INT(X / Y)`, which stays close to X. */
export const isProductOfVariables = (value: Value): boolean =>
  value.op === 'mul' && value.args.every(({ op }) => op !== 'const') && !multipleOf(value);
