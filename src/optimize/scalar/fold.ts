/**
 * Constant folding and algebraic simplification: peephole rewrites of one pure instruction, which `simplify` applies.
 *
 *     mul 2, 3  →  6           add %x, 0  →  %x           div %x, 4  →  mul %x, 0.25
 *
 * Each rule gives the same bits for all operands, NaN and the infinities included, except for the sign of a zero, which
 * no program can see. So (x + 1) + 2 becomes x + 3 on integers, and never on floats. `fold.test.ts` holds the rules
 * against the reference interpreter.
 */
import type { Builder } from '../../ir/builder.js';
import { evaluate, isPowerOfTwo, truth } from '../../ir/constants.js';
import { isBoolean, isConstant, type Range, type Value } from '../../ir/ir.js';
import { isComparison, isRounding, type Op } from '../../ir/ops.js';
import { isFloat, isInteger, isVector, type Type } from '../../ir/types.js';

const isWithin = (number: number, { low, high, whole }: Range): boolean =>
  number >= low && number <= high && (!whole || Math.floor(number) === number);

const COMMUTATIVE = new Set<Op>(['add', 'mul', 'and', 'or', 'xor', 'eq', 'ne']);

/**
 * Returns a simpler value that equals `value`, or undefined. New instructions are appended with `builder`. The operands
 * of a commutative operation are also put in order, constants last, so that value numbering can match them.
 */
export function fold(value: Value, builder: Builder): Value | undefined {
  const { op, type, args } = value;
  if (isVector(type) || isVector(args[0].type)) return undefined;
  if (args.every((arg) => arg.op === 'const')) {
    const numbers = args.map((arg) => arg.number);
    if (op === 'fits') return builder.i32(truth(isWithin(numbers[0], value.bounds as Range)));
    const result = op === 'datum' ? value.table?.[numbers[0]] : evaluate(op, type, numbers);
    if (result !== undefined) return builder.func.constant(type, result);
  }
  if (COMMUTATIVE.has(op) && args[1].op !== 'const' && (args[0].op === 'const' || args[0].id > args[1].id))
    args.reverse();
  const [a, b, c] = args;
  if (a === b && isInteger(a.type) && op !== 'select') {
    if (op === 'and' || op === 'or') return a;
    if (isComparison(op)) return builder.i32(truth(op === 'eq' || op === 'le'));
  }
  switch (op) {
    case 'add':
    case 'sub':
      if (isConstant(b, 0)) return a;
      if (op === 'sub' && a === b && isInteger(type)) return builder.func.constant(type, 0);
      if (op === 'sub' && isInteger(type) && isWithoutLowBits(b, a)) return builder.op('and', a, b.args[1].number - 1);
      // The engine divides by a constant once for both, and range analysis knows how small a remainder is.
      if (op === 'sub' && type === 'i32' && isRoundedDown(b, a)) return builder.op('modulo', a, b.args[1]);
      if (!isInteger(type) || b.op !== 'const') return undefined;
      if (op === 'sub') return builder.op('add', a, -b.number);
      return a.op === 'add' && a.args[1].op === 'const'
        ? builder.op('add', a.args[0], builder.op('add', a.args[1], b))
        : undefined;
    case 'mul':
      return isConstant(b, 1) ? a : isInteger(type) && isConstant(b, 0) ? b : undefined;
    case 'div':
      // The reciprocal of a power of two is exact, so multiplying by it rounds the same number as dividing would.
      return isFloat(type) &&
        b.op === 'const' &&
        isPowerOfTwo(b.number) &&
        Math.abs(Math.log2(b.number)) < (type === 'f32' ? 120 : 1000)
        ? builder.op('mul', a, 1 / b.number)
        : undefined;
    case 'floor':
    case 'trunc':
    case 'round':
    case 'roundAway':
      return isRounding(a.op) || (a.op === 'convert' && isInteger(a.args[0].type)) ? a : undefined;
    case 'and':
      if (isConstant(b, 0)) return b;
      if (a.op === 'or' && b.op === 'const' && a.args[1] === b) return b;
      return isConstant(b, 1) && isBoolean(a) ? a : undefined;
    case 'or':
    case 'xor':
      return isConstant(b, 0) ? a : op === 'or' && isConstant(b, 1) && isBoolean(a) ? b : undefined;
    case 'not':
      return a.op === 'not' && isBoolean(a.args[0]) ? a.args[0] : undefined;
    case 'select':
      if (a.op === 'const') return a.number ? b : c;
      if (
        type === 'i32' &&
        isBoolean(a) &&
        b.op === 'const' &&
        c.op === 'const' &&
        b.number + c.number === 1 &&
        b.number * c.number === 0
      )
        return b.number ? a : builder.op('not', a);
      return b === c ? b : undefined;
    case 'convert':
      return foldConversion(a, type, builder);
    case 'fits': {
      const isWidened = a.op === 'convert' && a.type === 'i64' && a.args[0].type === 'i32';
      return isWidened && [-(2 ** 31), 2 ** 31 - 1].every((end) => isWithin(end, value.bounds as Range))
        ? builder.i32(1)
        : undefined;
    }
    case 'nonFinite':
      return a.op === 'convert' && isInteger(a.args[0].type) ? builder.i32(0) : undefined;
    case 'high':
      return a.op === 'join' ? a.args[1] : undefined;
    case 'eq':
      if (a === b && isInteger(a.type)) return builder.i32(1);
      if (isConstant(b, 0) && a.op === 'not' && isBoolean(a.args[0])) return a.args[0];
      return isConstant(b, 1) && isBoolean(a) ? a : undefined;
    case 'le':
      return isConstant(a, 1) && b.type === 'i32' && isBoolean(b) ? b : undefined;
    case 'ne':
      if (isConstant(b, 0) && a.op === 'or' && isConstant(a.args[1], 1)) return builder.i32(1);
      return isConstant(b, 0) && isBoolean(a) ? a : isConstant(b, 1) && isBoolean(a) ? builder.op('not', a) : undefined;
    case 'demote':
      return a.op === 'convert' && a.args[0].type === 'f32' ? a.args[0] : undefined;
    default:
      return undefined;
  }
}

/** Whether the first value is (`whole` >> n) · 2^n, which is `whole` with its low n bits cleared. */
function isWithoutLowBits({ op, args: [shifted, factor] }: Value, whole: Value): boolean {
  if (op !== 'mul' || shifted.op !== 'shr' || shifted.args[0] !== whole) return false;
  return shifted.args[1].op === 'const' && isConstant(factor, 2 ** shifted.args[1].number);
}

/** Whether the first value is (`whole` / c) · c, for a constant c above 0. */
function isRoundedDown({ op, args: [quotient, factor] }: Value, whole: Value): boolean {
  const isMultiple = op === 'mul' && quotient.op === 'div' && quotient.args[0] === whole && quotient.args[1] === factor;
  return isMultiple && factor.op === 'const' && factor.number > 0;
}

/** Simplifies the conversion of `source` to `type`. */
function foldConversion(source: Value, type: Type, builder: Builder): Value | undefined {
  if (source.op === 'join' && type === 'i32') return source.args[0];
  if (source.op === 'convert') {
    // Only a conversion from i64 to i32 wraps. Two conversions can be one unless that could lose bits, which it cannot
    // where it undoes a widening.
    const [original] = source.args;
    const wraps = (from: Type, to: Type): boolean => from === 'i64' && to === 'i32';
    const mayLose = wraps(original.type, source.type) || (wraps(source.type, type) && original.type !== 'i32');
    // A float is quicker to convert to an i32 than to an i64.
    const isSlower = isFloat(original.type) && source.type === 'i32' && type === 'i64';
    return mayLose || isSlower ? undefined : builder.convert(original, type);
  }
  if (source.type === 'i64' && type === 'i32' && (source.op === 'add' || source.op === 'sub' || source.op === 'mul')) {
    // The low half of a sum or a product depends only on the low halves of its operands. Sums of sums are left, so that
    // a shared one is not worked out again and again.
    if (source.args.every((arg) => arg.op === 'const' || arg.op === 'convert' || arg.op === 'mul')) {
      return builder.op(source.op, ...source.args.map((arg) => builder.convert(arg, type)));
    }
  }
  return undefined;
}
