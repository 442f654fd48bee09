/**
 * Integer narrowing. A float that range analysis proves to be an exact integer is computed as an i32, or failing that
 * an i64. Counters and subscripts then need no conversions, and the loop passes can reason about them.
 *
 *     head(%i: f64):                          head(%i: i32):
 *       %at = index %i, 11                      (%at is %i, which is in range)
 *       %next: f64 = add %i, 1        →         %next: i32 = add %i, 1
 *       %more = le %next, 10                    %more = le %next, 10
 *
 * Each such float gets an integer that equals it, and is itself replaced by a conversion of that integer. Users that
 * can take the integer do so, and `simplify` deletes the conversions that are left unused.
 *
 * This is exact because floating arithmetic does not round while its operands and its result are integers below 2^53 in
 * size, or 2^24 for singles. A result that may be larger stays a float, and is rounded as before. The pass also turns
 * `INT(X/Y)`, `X-Y*INT(X/Y)` and `X/Y=INT(X/Y)` into integer divisions; see `quotient` for why it may.
 */
import type { Fault } from '../../../runtime/abi/faults.js';
import {
  EXACT_RANGE,
  exactRange,
  I32_RANGE,
  intersect,
  transfer,
  wholeRange,
  widest,
  within,
} from '../../analysis/ranges/intervals.js';
import { countedLoop } from '../../analysis/induction.js';
import { isHoistableFrom } from '../../analysis/invariance.js';
import { loneRemainders, multipleOf, quotientOf } from '../../analysis/ranges/quotients.js';
import { KnownRanges, type Ranges } from '../../analysis/ranges/ranges.js';
import { Builder, rewriteBlock } from '../../ir/builder.js';
import { isPowerOfTwo } from '../../ir/constants.js';
import type { Block, Func, Range, Value } from '../../ir/ir.js';
import { isRounding, type PureOp } from '../../ir/ops.js';
import { isFloat, isInteger, type Type } from '../../ir/types.js';
import { Loops } from '../../ir/loops.js';
import { applyReplacements, resolve } from '../../ir/operands.js';

/** A float that is compared with an integer is clamped to one of these limits, which must lie beyond the integer. */
const CLAMPS = [
  { type: 'i32', clamp: I32_RANGE.high },
  { type: 'i64', clamp: EXACT_RANGE.high },
] as const;

/** Results that an i64 holds without wrapping. */
const UNWRAPPED = wholeRange(-(2 ** 62), 2 ** 62);

const integerTypeFor = (range: Range): Type | undefined =>
  within(range, I32_RANGE) ? 'i32' : within(range, EXACT_RANGE) ? 'i64' : undefined;
const widerOf = (types: Type[]): Type => (types.includes('i64') ? 'i64' : 'i32');

export function narrowToIntegers(func: Func, known = new KnownRanges(func)): boolean {
  const before = func.valueCount;
  new Narrowing(func, known.get()).run();
  return func.valueCount > before;
}

class Narrowing {
  private readonly loops: Loops;
  /** The ranges of each instruction's operands, at the instruction. */
  private readonly operandRanges = new Map<Value, Range[]>();
  /** For each float that is known to be an exact integer, the i32 or i64 that equals it. */
  private readonly integers = new Map<Value, Value>();
  /** The division behind each `x - y * floor(x / y)` whose quotient has no other use. */
  private readonly remainders: Map<Value, Value>;
  /** The limits of the loops whose counters become integers. */
  private readonly limits = new Set<Value>();

  constructor(
    private readonly func: Func,
    private readonly ranges: Ranges,
  ) {
    this.loops = new Loops(this.ranges.graph);
    for (const loop of this.loops.all) {
      const counted = countedLoop(loop, this.loops, true);
      if (counted && this.narrowTypeOf(counted.counter)) this.limits.add(counted.limit);
    }
    this.remainders = loneRemainders(this.ranges.graph.blocks);
    this.ranges.visit((value) =>
      this.operandRanges.set(
        value,
        value.args.map((arg) => this.ranges.of(arg)),
      ),
    );
  }

  run(): void {
    const { blocks } = this.ranges.graph;
    for (const block of blocks) {
      const converted = block === this.func.entry ? this.convertArguments() : this.narrowParams(block);
      rewriteBlock(this.func, block, (value, builder, keep) => {
        if (this.operandRanges.has(value)) this.narrow(value, builder, keep);
        else keep();
      });
      block.instructions.unshift(...converted);
    }
    for (const block of blocks) {
      const builder = new Builder(this.func, block);
      for (const edge of block.end.edges) {
        edge.args = edge.args.map((arg, at) => {
          const { type } = edge.to.params[at];
          return type === arg.type ? arg : builder.convert(this.integerOf(arg) ?? arg, type);
        });
      }
    }
    applyReplacements(blocks);
  }

  /** The integer type that a float can become, if any. */
  private narrowTypeOf(value: Value): Type | undefined {
    const range = this.ranges.of(value);
    return isFloat(value.type) && within(range, exactRange(value.type)) ? integerTypeFor(range) : undefined;
  }

  /** A function's own parameters keep their types. Returns their conversions to integers, for its entry. */
  private convertArguments(): Value[] {
    const { entry } = this.func;
    return entry.params.flatMap((param) => {
      const type = this.narrowTypeOf(param);
      if (type) this.integers.set(param, Object.assign(this.func.newValue('convert', type, [param]), { block: entry }));
      return this.integers.get(param) ?? [];
    });
  }

  /** Replaces float parameters by integer ones. Returns the conversions back to floats, for the start of the block. */
  private narrowParams(block: Block): Value[] {
    const converted: Value[] = [];
    block.params = block.params.map((param) => {
      const type = this.narrowTypeOf(param);
      if (!type) return param;
      const integer = this.func.newValue('param', type);
      integer.bounds = this.ranges.of(param);
      param.replacement = this.func.newValue('convert', param.type, [integer]);
      integer.block = param.replacement.block = block;
      converted.push(param.replacement);
      this.integers.set(param, integer);
      return integer;
    });
    return converted;
  }

  private integerOf(value: Value): Value | undefined {
    if (value.op !== 'const') return this.integers.get(value);
    const type = integerTypeFor(this.ranges.of(value));
    return type && this.func.constant(type, value.number);
  }

  private narrow(value: Value, builder: Builder, keep: () => void): void {
    const { op, args } = value;
    if (op === 'index' || op === 'eq' || op === 'ne' || op === 'lt' || op === 'le') {
      if (isFloat(args[0].type))
        value.replacement = op === 'index' ? this.narrowIndex(value, builder) : this.narrowComparison(value, builder);
      if (!value.replacement) keep();
      return;
    }
    if (op === 'check') args.push(...this.numbersOf(args.splice(1)));
    if (op === 'fits' && isFloat(args[0].type) && (value.replacement = this.narrowFits(value, builder))) return;
    const type = this.narrowTypeOf(value);
    const integer = type && this.integerForm(value, type, builder);
    if (integer) {
      this.integers.set(value, integer);
      value.replacement = builder.convert(integer, value.type);
      return;
    }
    keep();
    // An integer that has to be computed as a float stays one, and is converted for the users that want an integer.
    if (type) this.integers.set(value, builder.convert(value, type));
  }

  /** Computes on integers the true result of an operation whose floating result may have been rounded. */
  private unroundedForm(value: Value, builder: Builder): Value | undefined {
    const { op } = value;
    const operands = this.operandRanges.get(value);
    if (!operands || !['add', 'sub', 'mul', 'convert', 'demote'].includes(op)) return undefined;
    const range = transfer({ ...value, type: 'f64' }, operands);
    const type = within(range, I32_RANGE) ? 'i32' : 'i64';
    return within(range, UNWRAPPED) ? this.integerForm(value, type, builder) : undefined;
  }

  /**
   * Narrows a range test, such as a guard's. Rounding is monotonic, so a float lies within exact bounds just if the
   * unrounded result does. Testing that a quotient is whole is testing for divisibility.
   */
  private narrowFits(test: Value, builder: Builder): Value | undefined {
    const [[tested], bounds] = [test.args, test.bounds];
    const range = { ...(bounds as Range), whole: true };
    const isExact = within(range, exactRange(tested.type));
    const integer = this.integerOf(tested) ?? (isExact ? this.unroundedForm(tested, builder) : undefined);
    if (integer) {
      const [known] = this.operandRanges.get(test) as Range[];
      // On an i64, a test from zero up is the cheaper.
      const possible =
        integer.type === 'i64' && known.low >= 0 && range.high > 0 ? wholeRange(0, Infinity) : widest(integer.type);
      const common = intersect(possible, range);
      return within(common, range) && within(range, EXACT_RANGE) ? builder.fits(integer, common) : undefined;
    }
    return bounds?.whole && within(exactRange(tested.type), range) ? this.isDivisible(tested, builder) : undefined;
  }

  /** Builds the same operation on the integers of its operands. Returns undefined if one has none. */
  private integerForm(value: Value, type: Type, builder: Builder): Value | undefined {
    const { op, args } = value;
    if (op === 'convert' && isInteger(args[0].type)) return builder.convert(args[0], type);
    if (op === 'floor' || op === 'trunc') return this.quotient(args[0], op, type, builder);
    if (op === 'refine' && !this.integerOf(args[0])) {
      const exact = this.unroundedForm(args[0], builder);
      return exact ? builder.convert(exact, type) : this.quotient(args[0], 'floor', type, builder);
    }
    const integers = args.slice(op === 'select' ? 1 : 0).map((arg) => this.integerOf(arg));
    if (!integers.every((integer) => integer !== undefined)) return undefined;
    const fraction = this.remainders.get(value);
    const division = fraction && this.divisionIn(fraction, builder);
    // The multiple is no larger than the dividend, so it was not rounded, and the difference is the true remainder.
    if (division && !division.isSigned) return builder.convert(builder.op('modulo', division.x, division.y), type);
    const as = (width: Type): Value[] => integers.map((integer) => builder.convert(integer, width));
    // A remainder is built as `isDivisible` builds it, so that a test of one settles the other.
    if (op === 'sub' && multipleOf(args[1])?.[0] === args[0])
      return builder.convert(builder.op(op, ...as(widerOf([type, integers[0].type]))), type);
    switch (op) {
      case 'convert':
      case 'demote':
      case 'refine':
        return as(type)[0];
      // Wrapping arithmetic gives the right result if that fits, even from operands that do not.
      case 'add':
      case 'sub':
      case 'mul':
        return builder.op(op, ...as(type));
      case 'neg':
        return builder.op('sub', 0, as(type)[0]);
      case 'select':
        return builder.append('select', type, [args[0], ...as(type)]);
      case 'abs':
      case 'min':
      case 'max': {
        const [a, b = builder.op('sub', 0, a)] = as(widerOf([type, ...integers.map((integer) => integer.type)]));
        return builder.convert(
          builder.select(op === 'min' ? builder.op('lt', a, b) : builder.op('lt', b, a), a, b),
          type,
        );
      }
      default:
        return undefined;
    }
  }

  /**
   * If `fraction` divides an exact integer by a positive one, returns the two in one integer type, and whether the
   * dividend may be negative. A product with 1/2^n counts as a division.
   */
  private divisionIn(fraction: Value, builder: Builder): { x: Value; y: Value; isSigned: boolean } | undefined {
    const [dividend, divisor = this.func.constant(fraction.type, 1 / fraction.args[1]?.number)] =
      quotientOf(fraction) ?? [];
    const [x, y] = dividend ? [this.integerOf(dividend), this.integerOf(divisor)] : [];
    if (!x || !y) return undefined;
    const [top, given] = this.operandRanges.get(fraction) as Range[];
    const bottom = divisor.op === 'const' ? this.ranges.of(divisor) : given;
    if (bottom.low < 1 || !within(top, exactRange(fraction.type))) return undefined;
    const width = within(top, I32_RANGE) && within(bottom, I32_RANGE) ? 'i32' : 'i64';
    return { x: builder.convert(x, width), y: builder.convert(y, width), isSigned: top.low < 0 };
  }

  /**
   * Builds `floor` or `trunc` of a fraction as an integer division. For a dividend that its type holds exactly, the
   * floating quotient's error is less than 1/y. A true quotient that is not whole is at least 1/y from any integer, so
   * it is never rounded to one, and both divisions agree.
   */
  private quotient(fraction: Value, rounding: 'floor' | 'trunc', type: Type, builder: Builder): Value | undefined {
    const division = this.divisionIn(fraction, builder);
    if (!division || (rounding === 'trunc' && division.isSigned && division.x.type !== 'i32')) return undefined;
    const { x, y, isSigned } = division;
    if (rounding === 'trunc' && isSigned) return builder.convert(builder.op('quotient', x, y), type);
    if (y.op === 'const' && isPowerOfTwo(y.number))
      return builder.convert(builder.op('shr', x, Math.round(Math.log2(y.number))), type);
    if (!isSigned) return builder.convert(builder.op('div', x, y), type);
    // floor(x / y) = −1 − floor((−1 − x) / y), and −1 − x flips the bits.
    const sign = builder.op('shr', x, x.type === 'i32' ? 31 : 63);
    return builder.convert(builder.op('xor', builder.op('div', builder.op('xor', x, sign), y), sign), type);
  }

  private isDivisible(fraction: Value, builder: Builder): Value | undefined {
    const division = this.divisionIn(fraction, builder);
    if (!division) return undefined;
    const { x, y } = division;
    const multiple = builder.op('mul', this.quotient(fraction, 'floor', x.type, builder) as Value, y);
    const remainder = builder.op('sub', x, multiple);
    const isShort = within(
      y.op === 'const' ? this.ranges.of(y) : (this.operandRanges.get(fraction) as Range[])[1],
      I32_RANGE,
    );
    return builder.op('eq', isShort ? builder.convert(remainder, 'i32') : remainder, 0);
  }

  /** Turns an `index` into an integer bounds check, or into none if the subscript is proved to be in range. */
  private narrowIndex(value: Value, builder: Builder): Value | undefined {
    const integer = this.integerOf(value.args[0]);
    if (!integer) return this.invariantIndex(value, builder);
    const [subscript, count] = this.operandRanges.get(value) as Range[];
    if (subscript.low < 0 || subscript.high >= count.low) {
      const holds = builder.op('below', integer, builder.convert(value.args[1], integer.type));
      this.checkIndex(value, holds, builder);
    }
    return builder.convert(integer, 'i32');
  }

  /** Splits a loop-invariant `index` into a `check` and a conversion, both of which later passes can hoist. */
  private invariantIndex(index: Value, builder: Builder): Value | undefined {
    const { args, block } = index;
    const loop = this.loops.of(block as Block);
    if (!loop || !isHoistableFrom(loop, resolve(args[0]))) return undefined;
    const [whole, count] = [args[0], builder.convert(args[1], 'f64')];
    this.checkIndex(index, builder.op('and', builder.op('le', 0, whole), builder.op('lt', whole, count)), builder);
    return builder.convert(whole, 'i32');
  }

  private checkIndex({ args, fault, cause }: Value, holds: Value, builder: Builder): void {
    builder.check(holds, fault as Fault, { text: cause, numbers: this.numbersOf(args.slice(2)) });
  }

  /** A fault's message takes integers as they are, so a loop need not keep floats just for that. */
  private numbersOf(numbers: Value[]): Value[] {
    return numbers.map((number) => this.integerOf(number) ?? number);
  }

  private narrowComparison(value: Value, builder: Builder): Value | undefined {
    const op = value.op as PureOp;
    const integers = value.args.map((arg) => this.integerOf(arg));
    const fraction = value.args.find(
      (arg, at) => isRounding(value.args[1 - at].op) && value.args[1 - at].args[0] === arg,
    );
    const isWhole = fraction && (op === 'eq' || op === 'ne') && this.isDivisible(fraction, builder);
    if (isWhole) return op === 'eq' ? isWhole : builder.op('not', isWhole);
    if (integers.every((integer) => integer !== undefined)) {
      const type = widerOf(integers.map((integer) => integer.type));
      return builder.op(op, ...integers.map((integer) => builder.convert(integer, type)));
    }
    // An integer is compared with a loop-invariant float, as in `FOR I=1 TO X`. Then `i ≤ x` just if `i ≤ floor(x)`,
    // and `i < x` just if `i < ceil(x)`. That rounding is invariant too, and will be hoisted. The test
    // on entry to the loop shares it.
    const side = integers.findIndex((integer) => integer !== undefined);
    const loop = this.loops.of(value.block as Block);
    if (side < 0 || (op !== 'lt' && op !== 'le')) return undefined;
    const isRepeated = loop?.isInvariant(value.args[1 - side]) && !loop.isInvariant(value.args[side]);
    if (!isRepeated && !this.limits.has(value.args[1 - side])) return undefined;
    const range = (this.operandRanges.get(value) as Range[])[side];
    const fitting = CLAMPS.find(({ clamp }) => within(range, wholeRange(1 - clamp, clamp - 1)));
    if (!fitting) return undefined;
    const { type, clamp } = fitting;
    const limit = builder.convert(value.args[1 - side], 'f64');
    const roundsUp = (op === 'lt') === (side === 0);
    const known = (this.operandRanges.get(value) as Range[])[1 - side];
    const whole = known.whole
      ? limit
      : roundsUp
        ? builder.op('neg', builder.op('floor', builder.op('neg', limit)))
        : builder.op('floor', limit);
    // A limit that the integer type cannot hold is clamped. For NaN, the end is chosen that makes the comparison false.
    const beyond =
      side === 0
        ? builder.select(builder.op('lt', 0, limit), builder.operand(type, clamp), -clamp)
        : builder.select(builder.op('lt', limit, 0), builder.operand(type, -clamp), clamp);
    const bound = within({ ...known, whole: true }, wholeRange(-clamp, clamp))
      ? builder.convert(whole, type)
      : builder.select(builder.op('le', builder.op('abs', whole), clamp), builder.convert(whole, type), beyond);
    const counter = builder.convert(integers[side] as Value, type);
    return side === 0 ? builder.op(op, counter, bound) : builder.op(op, bound, counter);
  }
}
