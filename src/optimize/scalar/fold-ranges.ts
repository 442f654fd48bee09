/**
 * Value-range propagation. Range analysis (`analysis/ranges/`) gives an interval for each value at each use, and this
 * pass folds whatever those intervals decide. With %i a whole number in 1..10:
 *
 *     %w = floor %i                               (%w is %i)
 *     %ok = lt %w, 11; check %ok          →       (deleted)
 *     %q = quotient %k, 8   ; %k ≥ 0              %q = shr %k, 3
 *
 * It also removes a mask that clears no bit, a `min` or `max` whose choice is known, and an edge that is never taken. A
 * value with only one possibility becomes a constant, as the condition of a needless slow path does. `simplify` then
 * removes that slow path, and the branches whose edges all agree.
 *
 * This is exact because an interval holds every value that can occur there, NaN included. So a check goes only if it
 * can never fail.
 */
import { nonEscapingArrays } from '../../analysis/escape.js';
import { EXACT_RANGE, I32_RANGE, isPower, isSingleton, wholeRange, within } from '../../analysis/ranges/intervals.js';
import { ProgramRanges } from '../../analysis/ranges/program-ranges.js';
import { Ranges } from '../../analysis/ranges/ranges.js';
import { isPowerOfTwo } from '../../ir/constants.js';
import { type Block, type Func, isPure, type Range, type Value } from '../../ir/ir.js';
import { isRounding, isSignedDivision } from '../../ir/ops.js';
import { isFloat } from '../../ir/types.js';
import { applyReplacements } from '../../ir/operands.js';

/**
 * The range from which that of each array's elements starts. This pass needs to know only that they have not
 * overflowed. Whether they are integers is for `speculate` to find, which needs the roundings still in place.
 */
const MODEST: Range = { ...I32_RANGE, whole: false };

/**
 * Makes a function that gives ranges which cover the elements of non-escaping arrays. Its first call analyses all the
 * users of those. An array is left out if a huge program or an unoptimized function uses it, to save compile time.
 */
export function rangesWithElements(functions: readonly Func[]): (func: Func) => Ranges {
  const analyse = (): ProgramRanges => {
    const isCheap = ({ isSplitPart, isUnoptimized }: Func): boolean => !isSplitPart && !isUnoptimized;
    const arrays = new Map([...nonEscapingArrays(functions)].filter(([, { users }]) => [...users].every(isCheap)));
    const users = new Set([...arrays.values()].flatMap((array) => [...array.users]));
    return new ProgramRanges(users, arrays, new Map([...arrays.keys()].map((name) => [name, MODEST])));
  };
  let all: ProgramRanges | undefined;
  return (func) => (all ??= analyse()).of(func);
}

export function foldByRanges(func: Func, ranges = new Ranges(func)): void {
  const replacements = new Map<Value, Value>();
  const constantFor = (value: Value): Value => {
    const range = ranges.of(value);
    return isSingleton(range) && (isFloat(value.type) || within(range, EXACT_RANGE))
      ? func.constant(value.type, range.low)
      : value;
  };

  const atInstruction = (value: Value): void => {
    const { op, args } = value;
    // `simplify` has dropped the stores that change nothing, and the others need not keep the old value alive.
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
  // Operands are changed only after the visit, since the analysis reads them as it goes.
  const edits: { args: Value[]; known: Value[] }[] = [];
  const shifts: Value[] = [];
  const reached: Block[] = [];
  ranges.visit(atInstruction, (block) => reached.push(block));

  for (const { args, known } of edits) args.splice(0, args.length, ...known);
  // For a dividend that is not negative, truncating is rounding down, which a shift does.
  for (const value of shifts) {
    const [isQuotient, divisor] = [value.op === 'quotient', value.args[1].number];
    value.op = isQuotient ? 'shr' : 'and';
    value.args[1] = func.constant('i32', isQuotient ? 31 - Math.clz32(divisor) : divisor - 1);
  }
  for (const [value, replacement] of replacements) value.replacement = replacement;
  for (const block of reached) {
    // The bounds of a counter tell later passes whether its loop is brief.
    for (const param of block.params)
      if (isFloat(param.type) && within(ranges.of(param), I32_RANGE)) param.bounds = ranges.of(param);
    const possible = block.end.edges.findLast((edge) => ranges.canBeTaken(edge));
    if (!possible) continue;
    block.end.edges = block.end.edges.map((edge) =>
      ranges.canBeTaken(edge) ? edge : { to: possible.to, args: [...possible.args] },
    );
    for (const edge of block.end.edges) edge.args = edge.args.map(constantFor);
  }
  applyReplacements(reached);
}

/** Whether a constant has all the bits set that a number in the range can have. */
const isMaskOf = ({ op, number }: Value, range: Range): boolean =>
  op === 'const' && isPowerOfTwo(number + 1) && within(range, wholeRange(0, number));
