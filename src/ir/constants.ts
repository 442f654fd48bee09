/** The IR's operations on constants, for constant folding and for interval arithmetic. */
import type { Op } from './ops.js';
import { isInteger, type Type } from './types.js';

export const truth = (holds: boolean): number => (holds ? 1 : 0);

export const roundAway = (x: number): number => Math.sign(x) * Math.round(Math.abs(x));

export const isPowerOfTwo = (number: number): boolean => number > 0 && 2 ** Math.round(Math.log2(number)) === number;

/** The result of `op` on constant operands. It is undefined if this cannot be worked out exactly in a JS number. */
export function evaluate(op: Op, type: Type, [a, b]: number[]): number | undefined {
  const isWide = type === 'i64';
  const result = ((): number | undefined => {
    switch (op) {
      case 'add':
        return a + b;
      case 'sub':
        return a - b;
      case 'mul':
        return type === 'i32' ? Math.imul(a, b) : a * b;
      case 'div':
        return isInteger(type) ? Math.floor(a / b) : b === 0 ? undefined : a / b;
      case 'quotient':
        return Math.trunc(a / b);
      case 'modulo':
      case 'remainder':
        return a % b;
      case 'neg':
        return -a;
      case 'abs':
        return Math.abs(a);
      case 'min':
        return b < a ? b : a;
      case 'max':
        return a < b ? b : a;
      case 'floor':
        return Math.floor(a);
      case 'trunc':
        return Math.trunc(a);
      case 'round':
        return Math.floor(a + 0.5);
      case 'roundAway':
        return roundAway(a);
      case 'sqrt':
        return Math.sqrt(a);
      case 'and':
        return isWide ? Number(BigInt(a) & BigInt(b)) : a & b;
      case 'or':
        return isWide ? undefined : a | b;
      case 'xor':
        return isWide ? Number(BigInt(a) ^ BigInt(b)) : a ^ b;
      case 'shl':
        return isWide ? undefined : a << b;
      case 'shr':
        return Math.floor(a / 2 ** b);
      case 'popcount':
        return isWide ? undefined : (a >>> 0).toString(2).replaceAll('0', '').length;
      case 'eq':
        return truth(a === b);
      case 'ne':
        return truth(a !== b);
      case 'lt':
        return truth(a < b);
      case 'le':
        return truth(a <= b);
      case 'below':
        return b >= 0 ? truth(a >= 0 && a < b) : undefined;
      case 'not':
        return truth(a === 0);
      case 'nonFinite':
        return truth(!Number.isFinite(a));
      case 'join':
        return (a >>> 0) + b * 2 ** 32;
      case 'high':
        return Math.floor(a / 2 ** 32);
      case 'convert':
      case 'demote':
      case 'refine':
        return a;
      default:
        return undefined;
    }
  })();
  if (result === undefined || type === 'f64') return result;
  // A double has more than twice a single's bits, so rounding to a double and then to a single is correct rounding.
  if (type === 'f32') return Math.fround(result);
  if (!Number.isSafeInteger(result)) return undefined;
  return isWide ? result : result | 0;
}
