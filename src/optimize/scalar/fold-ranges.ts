import { EXACT_RANGE, I32_RANGE, isPower, isSingleton, wholeRange, within } from '../../analysis/intervals.js';
import { Ranges } from '../../analysis/ranges.js';
import { isPowerOfTwo } from '../../ir/constants.js';
import {
  type Block,
  type Func,
  isFloat,
  isPure,
  isRounding,
  isSignedDivision,
  type Range,
  type Value,
} from '../../ir/ir.js';
import { applyReplacements } from '../../ir/operands.js';

/**
 * Of an array, this pass wants to know only that its elements have not overflowed. Whether they are integers is for
 * `speculate` to find, which needs the roundings still in place.
 */
const MODEST: Range = { ...I32_RANGE, whole: false };

/** Removes the checks, rescues, roundings and branches that the ranges of values decide. `aliasClasses` are as for `Ranges`. */
export function foldByRanges(func: Func, aliasClasses?: Iterable<string>): void {
  const ranges = new Ranges(func, aliasClasses, MODEST);
  const replacements = new Map<Value, Value>();
  const constantFor = (value: Value): Value => {
    const range = ranges.of(value);
    return isSingleton(range) && (isFloat(value.type) || within(range, EXACT_RANGE))
      ? func.constant(value.type, range.low)
      : value;
  };

  const atInstruction = (value: Value): void => {
    const { op, args } = value;
    // By now a store that changes nothing is gone, and the others need not keep the old value alive.
    if (op === 'store') args.splice(2);
    if (op === 'check' && ranges.of(args[0]).low > 0) replacements.set(value, args[0]);
    if (isRounding(op) && ranges.of(args[0]).whole) replacements.set(value, args[0]);
    if (op === 'and' && isMaskOf(args[1], ranges.of(args[0]))) replacements.set(value, args[0]);
    if (op === 'min' || op === 'max') {
      const [a, b] = args.map((arg) => ranges.of(arg));
      const [isLess, isGreater] = [a.high <= b.low, a.low >= b.high];
      if (op === 'min' ? isLess : isGreater) replacements.set(value, args[0]);
      else if ((isLess || isGreater) && !a.nan && !b.nan) replacements.set(value, args[1]);
    }
    if (op === 'trunc' && ranges.of(args[0]).low >= 0) value.op = 'floor';
    const isEffectless = isPure(value) || isPower(value);
    if (isEffectless && constantFor(value) !== value) replacements.set(value, constantFor(value));
    const known = args.map(constantFor);
    edits.push({ args, known });
    if (isSignedDivision(op) && ranges.of(args[0]).low >= 0 && known[1].op === 'const' && isPowerOfTwo(known[1].number))
      shifts.push(value);
  };
  const edits: { args: Value[]; known: Value[] }[] = [];
  const shifts: Value[] = [];
  const reached: Block[] = [];
  ranges.visit(atInstruction, (block) => reached.push(block));

  for (const { args, known } of edits) args.splice(0, args.length, ...known);
  // Cutting towards zero is rounding down, for a dividend that is not negative.
  for (const value of shifts) {
    const [isQuotient, divisor] = [value.op === 'quotient', value.args[1].number];
    value.op = isQuotient ? 'shr' : 'and';
    value.args[1] = func.constant('i32', isQuotient ? 31 - Math.clz32(divisor) : divisor - 1);
  }
  for (const [value, replacement] of replacements) value.replacement = replacement;
  for (const block of reached) {
    const possible = block.end.edges.findLast((edge) => ranges.canBeTaken(edge));
    if (!possible) continue;
    block.end.edges = block.end.edges.map((edge) =>
      ranges.canBeTaken(edge) ? edge : { to: possible.to, args: [...possible.args] },
    );
    for (const edge of block.end.edges) edge.args = edge.args.map(constantFor);
  }
  applyReplacements(reached);
}

const isMaskOf = ({ op, number }: Value, range: Range): boolean =>
  op === 'const' && isPowerOfTwo(number + 1) && within(range, wholeRange(0, number));
