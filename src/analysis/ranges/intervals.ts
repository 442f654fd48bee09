/**
 * Interval arithmetic: given the ranges of an operation's operands, what range holds every result? These are the
 * lattice and the transfer functions of `ranges.ts`, and they are proofs. Floats need no margin for rounding: it is
 * monotonic, so doing the same rounded operation on the ends of the ranges bounds the results.
 */
import { evaluate, roundAway } from '../../ir/constants.js';
import type { Range, Value } from '../../ir/ir.js';
import { isInteger, largestOf, type Type } from '../../ir/types.js';

export const wholeRange = (low: number, high: number): Range => ({ low, high, whole: true, nan: false });
export const exactly = (number: number): Range =>
  Number.isNaN(number) ? ANYTHING : { low: number, high: number, whole: Math.floor(number) === number, nan: false };

const ANYTHING: Range = { low: -Infinity, high: Infinity, whole: false, nan: true };
export const I32_RANGE = wholeRange(-(2 ** 31), 2 ** 31 - 1);
/** The integers that doubles hold exactly. Within it, floating and integer arithmetic give the same results. */
export const EXACT_RANGE = wholeRange(1 - 2 ** 53, 2 ** 53 - 1);
const EXACT_SINGLES = wholeRange(1 - 2 ** 24, 2 ** 24 - 1);
/** The same for a value of any type. Singles are exact only below 2^24. */
export const exactRange = (type: Type): Range => (type === 'f32' ? EXACT_SINGLES : EXACT_RANGE);
const I64_RANGE = wholeRange(-(2 ** 63), 2 ** 63);
export const [FALSE, TRUE] = [exactly(0), exactly(1)];
const EITHER = wholeRange(0, 1);

/** The range of a value of which only the type is known. */
export const widest = (type: Type): Range => (type === 'i32' ? I32_RANGE : type === 'i64' ? I64_RANGE : ANYTHING);
export const isSingleton = (range: Range): boolean => range.low === range.high && !range.nan;
const holdsZero = ({ low, high }: Range): boolean => low <= 0 && high >= 0;
const holdsInfinity = ({ low, high }: Range): boolean => low === -Infinity || high === Infinity;

/** Whether every member of `inner` is a member of `outer`. */
export function within(inner: Range, outer: Range): boolean {
  return (
    inner.low >= outer.low && inner.high <= outer.high && (inner.whole || !outer.whole) && (outer.nan || !inner.nan)
  );
}

export function union(a: Range, b: Range): Range {
  if (within(b, a)) return a;
  return {
    low: Math.min(a.low, b.low),
    high: Math.max(a.high, b.high),
    whole: a.whole && b.whole,
    nan: a.nan || b.nan,
  };
}

/**
 * There is no empty range. If nothing is left, the code cannot be reached, so any range is right and `a` is returned.
 */
export function intersect(a: Range, b: Range): Range {
  const whole = a.whole || b.whole;
  const [low, high] = [Math.max(a.low, b.low), Math.min(a.high, b.high)];
  const range = {
    low: whole ? Math.ceil(low) : low,
    high: whole ? Math.floor(high) : high,
    whole,
    nan: a.nan && b.nan,
  };
  return range.low <= range.high ? range : a;
}

function spanning(ends: number[], whole: boolean, nan: boolean): Range {
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  return Number.isNaN(low) ? { ...ANYTHING, whole } : { low, high, whole, nan };
}

export const negate = (a: Range): Range => ({ ...a, low: -a.high, high: -a.low });

export function add(a: Range, b: Range): Range {
  const cancels = (a.low === -Infinity && b.high === Infinity) || (a.high === Infinity && b.low === -Infinity);
  return spanning([a.low + b.low, a.high + b.high], a.whole && b.whole, a.nan || b.nan || cancels);
}

function multiply(a: Range, b: Range): Range {
  const nan = a.nan || b.nan || (holdsZero(a) && holdsInfinity(b)) || (holdsZero(b) && holdsInfinity(a));
  const ends = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high].map((end) => end || 0);
  return spanning(ends, a.whole && b.whole, nan);
}

function divide(a: Range, b: Range): Range {
  if (holdsZero(b)) return ANYTHING;
  const nan = a.nan || b.nan || (holdsInfinity(a) && holdsInfinity(b));
  return spanning([a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high], false, nan);
}

export const isPower = ({ op, routine }: Value): boolean =>
  op === 'call' && (routine === 'power' || routine === 'singlePower' || routine === 'singleMultipliedPower');

/** The range of a power that cannot fault and whose result is an exact integer; undefined for any other. */
export function exactPower(base: Range, exponent: Range): Range | undefined {
  if (!within(base, EXACT_RANGE) || !within(exponent, wholeRange(base.low > 0 ? 0 : 1, 64))) return undefined;
  const raised = (x: number, y: number): number => Number(BigInt(x) ** BigInt(y));
  const largest = raised(absolute(base).high, exponent.high);
  if (largest > EXACT_RANGE.high) return undefined;
  return wholeRange(base.low >= 0 ? raised(base.low, exponent.low) : -largest, largest);
}

function absolute(a: Range): Range {
  return { ...a, low: Math.max(0, a.low, -a.high), high: Math.max(a.high, -a.low) };
}

const rounded = (a: Range, round: (x: number) => number): Range => ({
  low: round(a.low),
  high: round(a.high),
  whole: true,
  nan: a.nan,
});
/** The range of a condition. */
const verdict = (always: boolean, never: boolean): Range => (never ? FALSE : always ? TRUE : EITHER);

/** The range of a pure operation's result. An integer that may wrap gets the widest range of its type. */
export function transfer(value: Value, operands: Range[]): Range {
  if (operands.every(isSingleton)) {
    const result = operands.every(({ low }, at) => !isInteger(value.args[at].type) || Number.isSafeInteger(low))
      ? evaluate(
          value.op,
          value.type,
          operands.map(({ low }) => low),
        )
      : undefined;
    if (result !== undefined) return exactly(result);
  }
  const range = unwrapped(value, operands);
  if (value.type === 'f32') return { ...range, low: Math.fround(range.low), high: Math.fround(range.high) };
  if (!isInteger(value.type)) return range;
  return within(range, value.type === 'i32' ? I32_RANGE : EXACT_RANGE) ? range : widest(value.type);
}

/** The range of a result before it wraps or is rounded to a single. */
function unwrapped({ op, type, args, bounds, table }: Value, [a, b, c]: Range[]): Range {
  const isOrdered = !a.nan && !b?.nan;
  switch (op) {
    case 'add':
      return add(a, b);
    case 'sub':
      return add(a, negate(b));
    case 'mul':
      return args[0] === args[1] ? multiply(absolute(a), absolute(a)) : multiply(a, b);
    case 'div':
      return isInteger(type) && a.low >= 0 && b.low > 0 ? rounded(divide(a, b), Math.floor) : divide(a, b);
    case 'modulo':
      return wholeRange(0, Math.max(0, b.high - 1));
    case 'quotient':
      return b.low > 0 ? rounded(divide(a, b), Math.trunc) : wholeRange(-absolute(a).high, absolute(a).high);
    case 'remainder': {
      const largest = Math.max(0, absolute(b).high - 1);
      return wholeRange(Math.max(Math.min(a.low, 0), -largest), Math.min(Math.max(a.high, 0), largest));
    }
    case 'neg':
      return negate(a);
    case 'abs':
      return absolute(a);
    case 'min':
    case 'max':
      return b.nan ? union(a, b) : { ...union(a, b), low: Math[op](a.low, b.low), high: Math[op](a.high, b.high) };
    case 'floor':
    case 'trunc':
      return rounded(a, Math[op]);
    case 'round':
      return rounded(a, (x) => Math.floor(x + 0.5));
    case 'roundAway':
      return rounded(a, roundAway);
    case 'sqrt':
      return {
        low: Math.sqrt(Math.max(a.low, 0)),
        high: Math.sqrt(Math.max(a.high, 0)),
        whole: false,
        nan: a.nan || a.low < 0,
      };
    case 'and':
      return a.low >= 0 || b.low >= 0
        ? wholeRange(0, Math.min(...[a, b].filter(({ low }) => low >= 0).map(({ high }) => high)))
        : sameWidth(a, b, type);
    case 'or':
    case 'xor':
      return type === 'i32' && a.low >= 0 && b.low >= 0
        ? wholeRange(op === 'or' ? Math.max(a.low, b.low) : 0, 2 ** (32 - Math.clz32(a.high | b.high)) - 1)
        : sameWidth(a, b, type);
    case 'shl':
      return isSingleton(b) ? multiply(a, exactly(2 ** b.low)) : widest(type);
    case 'shr':
      return isSingleton(b) ? rounded(a, (x) => Math.floor(x / 2 ** b.low)) : widest(type);
    case 'lt':
      return verdict(isOrdered && a.high < b.low, a.low >= b.high);
    case 'le':
      return verdict(isOrdered && a.high <= b.low, a.low > b.high);
    case 'eq':
      return verdict(false, a.high < b.low || b.high < a.low);
    case 'ne':
      return verdict(a.high < b.low || b.high < a.low, false);
    case 'below':
      return verdict(a.low >= 0 && a.high < b.low, false);
    case 'not':
      return verdict(false, !holdsZero(a));
    case 'nonFinite':
      return verdict(false, isOrdered && !holdsInfinity(a));
    case 'fits':
      return verdict(within(a, bounds as Range), false);
    case 'select':
      return isSingleton(a) ? (a.low ? b : c) : union(b, c);
    case 'convert':
    case 'demote':
    case 'refine':
      return a;
    case 'datum':
      return tableRange(table as Float64Array, a);
    default:
      return widest(type);
  }
}

/** The range of a bitwise result: if both operands fit in n bits with their signs, so does the result. */
function sameWidth(a: Range, b: Range, type: Type): Range {
  if (type !== 'i32') return widest(type);
  const size = 2 ** (32 - Math.clz32(Math.max(a.high, b.high, -1 - a.low, -1 - b.low)));
  return wholeRange(-size, size - 1);
}

const MAX_SCANNED_DATA = 64;
const wholeTables = new WeakMap<Float64Array, Range>();

/** The range of the `DATA` items that an index can reach, or of the whole table if those are many. */
function tableRange(table: Float64Array, index: Range): Range {
  const rangeOf = (part: Float64Array): Range => (part.length > 0 ? Array.from(part, exactly).reduce(union) : FALSE);
  if (index.low >= 0 && index.high - index.low < MAX_SCANNED_DATA)
    return rangeOf(table.subarray(index.low, index.high + 1));
  if (!wholeTables.has(table)) wholeTables.set(table, rangeOf(table));
  return wholeTables.get(table) as Range;
}

/**
 * The bounds that widening jumps to. The small ones leave room for a further step before a type overflows or is
 * inexact.
 */
const THRESHOLDS = [0, 2 ** 30, 2 ** 32, 2 ** 40, EXACT_RANGE.high, Number.MAX_VALUE, Infinity];
const THRESHOLDS_BY_TYPE: Partial<Record<Type, number[]>> = {
  i32: [0, 2 ** 15, ...THRESHOLDS.slice(1)],
  f32: [0, 2 ** 22, 2 ** 24 - 2 ** 22 + 2 ** 20, EXACT_SINGLES.high, largestOf('f32'), Infinity],
};

/** Widening: moves each end that has grown out to the next threshold, so that a range can grow only a few times. */
export function widen(before: Range, now: Range, type: Type): Range {
  const outwards = (end: number): number =>
    (THRESHOLDS_BY_TYPE[type] ?? THRESHOLDS).find((threshold) => threshold >= end) as number;
  const low = now.low < before.low ? -outwards(-now.low) : before.low;
  const high = now.high > before.high ? outwards(now.high) : before.high;
  return intersect({ ...union(before, now), low, high }, widest(type));
}
