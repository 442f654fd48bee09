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
} from '../../analysis/intervals.js';
import { isHoistableFrom } from '../../analysis/invariance.js';
import { loneRemainders, quotientOf } from '../../analysis/quotients.js';
import { KnownRanges, type Ranges } from '../../analysis/ranges.js';
import { Builder, rewriteBlock } from '../../ir/builder.js';
import { isPowerOfTwo } from '../../ir/constants.js';
import {
  type Block,
  type Func,
  isFloat,
  isInteger,
  isRounding,
  type PureOp,
  type Range,
  type Type,
  type Value,
} from '../../ir/ir.js';
import { Loops } from '../../ir/loops.js';
import { applyReplacements, resolve } from '../../ir/operands.js';

/** A double that is compared with an integer is clamped to one of these, which must lie beyond the integer. */
const CLAMPS = [
  { type: 'i32', clamp: I32_RANGE.high },
  { type: 'i64', clamp: EXACT_RANGE.high },
] as const;

const UNWRAPPED = wholeRange(-(2 ** 62), 2 ** 62);

const integerTypeFor = (range: Range): Type | undefined =>
  within(range, I32_RANGE) ? 'i32' : within(range, EXACT_RANGE) ? 'i64' : undefined;
const widerOf = (types: Type[]): Type => (types.includes('i64') ? 'i64' : 'i32');

/** Does on integers the floating arithmetic whose operands and results are all proved to be exact integers. */
export function narrowToIntegers(func: Func, known = new KnownRanges(func)): boolean {
  const before = func.valueCount;
  new Narrowing(func, known.get()).run();
  return func.valueCount > before;
}

class Narrowing {
  private readonly loops: Loops;
  /** The ranges of each instruction's operands, at the instruction. */
  private readonly operandRanges = new Map<Value, Range[]>();
  /** The integer that equals a float. */
  private readonly twins = new Map<Value, Value>();
  private readonly remainders: Map<Value, Value>;

  constructor(
    private readonly func: Func,
    private readonly ranges: Ranges,
  ) {
    this.loops = new Loops(this.ranges.graph);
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
      const converted = block === this.func.entry ? [] : this.narrowParams(block);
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
          return type === arg.type ? arg : builder.convert(this.twinOf(arg) ?? arg, type);
        });
      }
    }
    applyReplacements(blocks);
  }

  /** The type of integer that a float can become, if any. */
  private twinType(value: Value): Type | undefined {
    const range = this.ranges.of(value);
    return isFloat(value.type) && within(range, exactRange(value.type)) ? integerTypeFor(range) : undefined;
  }

  /** Gives the instructions that turn the block's new integer parameters back into floats. */
  private narrowParams(block: Block): Value[] {
    const converted: Value[] = [];
    block.params = block.params.map((param) => {
      const type = this.twinType(param);
      if (!type) return param;
      const twin = this.func.newValue('param', type);
      twin.bounds = this.ranges.of(param);
      param.replacement = this.func.newValue('convert', param.type, [twin]);
      twin.block = param.replacement.block = block;
      converted.push(param.replacement);
      this.twins.set(param, twin);
      return twin;
    });
    return converted;
  }

  private twinOf(value: Value): Value | undefined {
    if (value.op !== 'const') return this.twins.get(value);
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
    const type = this.twinType(value);
    const twin = type && this.integerForm(value, type, builder);
    if (twin) {
      this.twins.set(value, twin);
      value.replacement = builder.convert(twin, value.type);
      return;
    }
    keep();
    // An integer that starts as a float stays one for those that want it so.
    if (type) this.twins.set(value, builder.convert(value, type));
  }

  /** The true result, on integers, of an operation that as a float may have been rounded. */
  private unroundedForm(value: Value, builder: Builder): Value | undefined {
    const { op } = value;
    const operands = this.operandRanges.get(value);
    if (!operands || !['add', 'sub', 'mul', 'convert', 'demote'].includes(op)) return undefined;
    const range = transfer({ ...value, type: 'f64' }, operands);
    const type = within(range, I32_RANGE) ? 'i32' : 'i64';
    return within(range, UNWRAPPED) ? this.integerForm(value, type, builder) : undefined;
  }

  /** Rounding is monotonic, so a float is within bounds that are exact just if the true result is. */
  private narrowFits(test: Value, builder: Builder): Value | undefined {
    const [[tested], bounds] = [test.args, test.bounds];
    const range = { ...(bounds as Range), whole: true };
    const isExact = within(range, exactRange(tested.type));
    const twin = this.twinOf(tested) ?? (isExact ? this.unroundedForm(tested, builder) : undefined);
    if (twin) {
      const [known] = this.operandRanges.get(test) as Range[];
      // A test from zero up is the cheaper.
      const possible =
        twin.type === 'i64' && known.low >= 0 && range.high > 0 ? wholeRange(0, Infinity) : widest(twin.type);
      const common = intersect(possible, range);
      return within(common, range) && within(range, EXACT_RANGE) ? builder.fits(twin, common) : undefined;
    }
    return bounds?.whole && within(exactRange(tested.type), range) ? this.isDivisible(tested, builder) : undefined;
  }

  /** The same operation on the operands' twins, if they all have one. */
  private integerForm(value: Value, type: Type, builder: Builder): Value | undefined {
    const { op, args } = value;
    if (op === 'convert' && isInteger(args[0].type)) return builder.convert(args[0], type);
    if (op === 'floor' || op === 'trunc') return this.quotient(args[0], op, type, builder);
    if (op === 'refine' && !this.twinOf(args[0])) {
      const exact = this.unroundedForm(args[0], builder);
      return exact ? builder.convert(exact, type) : this.quotient(args[0], 'floor', type, builder);
    }
    const twins = args.slice(op === 'select' ? 1 : 0).map((arg) => this.twinOf(arg));
    if (!twins.every((twin) => twin !== undefined)) return undefined;
    const fraction = this.remainders.get(value);
    const division = fraction && this.divisionIn(fraction, builder);
    // The multiple is no larger than the dividend, so it was not rounded, and the difference is the true remainder.
    if (division && !division.isSigned) return builder.convert(builder.op('modulo', division.x, division.y), type);
    const as = (width: Type): Value[] => twins.map((twin) => builder.convert(twin, width));
    switch (op) {
      case 'convert':
      case 'demote':
      case 'refine':
        return as(type)[0];
      // Wrapping arithmetic gets a result that fits right, even from operands that do not.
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
        const [a, b = builder.op('sub', 0, a)] = as(widerOf([type, ...twins.map((twin) => twin.type)]));
        return builder.convert(
          builder.select(op === 'min' ? builder.op('lt', a, b) : builder.op('lt', b, a), a, b),
          type,
        );
      }
      default:
        return undefined;
    }
  }

  /** The operands of a division of integers by a positive one, in one type, and whether the dividend may be negative. */
  private divisionIn(fraction: Value, builder: Builder): { x: Value; y: Value; isSigned: boolean } | undefined {
    const [dividend, divisor = this.func.constant(fraction.type, 1 / fraction.args[1]?.number)] =
      quotientOf(fraction) ?? [];
    const [x, y] = dividend ? [this.twinOf(dividend), this.twinOf(divisor)] : [];
    if (!x || !y) return undefined;
    const [top, given] = this.operandRanges.get(fraction) as Range[];
    const bottom = divisor.op === 'const' ? this.ranges.of(divisor) : given;
    if (bottom.low < 1 || !within(top, exactRange(fraction.type))) return undefined;
    const width = within(top, I32_RANGE) && within(bottom, I32_RANGE) ? 'i32' : 'i64';
    return { x: builder.convert(x, width), y: builder.convert(y, width), isSigned: top.low < 0 };
  }

  /** For integers that their type holds exactly, rounding a quotient never makes it whole, unless it was. */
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
    return builder.op('eq', builder.op('sub', x, multiple), 0);
  }

  private narrowIndex(value: Value, builder: Builder): Value | undefined {
    const twin = this.twinOf(value.args[0]);
    if (!twin) return this.fixedIndex(value, builder);
    const [subscript, count] = this.operandRanges.get(value) as Range[];
    if (subscript.low < 0 || subscript.high >= count.low) {
      const holds = builder.op('below', twin, builder.convert(value.args[1], twin.type));
      this.checkIndex(value, holds, builder);
    }
    return builder.convert(twin, 'i32');
  }

  /** An index that a loop does not change, as a plain check and a conversion, both of which can leave the loop. */
  private fixedIndex(index: Value, builder: Builder): Value | undefined {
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

  /** A message takes integers as they are, so a loop need not keep doubles just for it. */
  private numbersOf(numbers: Value[]): Value[] {
    return numbers.map((number) => this.twinOf(number) ?? number);
  }

  private narrowComparison(value: Value, builder: Builder): Value | undefined {
    const op = value.op as PureOp;
    const twins = value.args.map((arg) => this.twinOf(arg));
    const fraction = value.args.find(
      (arg, at) => isRounding(value.args[1 - at].op) && value.args[1 - at].args[0] === arg,
    );
    const isWhole = fraction && (op === 'eq' || op === 'ne') && this.isDivisible(fraction, builder);
    if (isWhole) return op === 'eq' ? isWhole : builder.op('not', isWhole);
    if (twins.every((twin) => twin !== undefined)) {
      const type = widerOf(twins.map((twin) => twin.type));
      return builder.op(op, ...twins.map((twin) => builder.convert(twin, type)));
    }
    // Against a double that does not change in the loop, the rounding of that double can be done outside it.
    const side = twins.findIndex((twin) => twin !== undefined);
    const loop = this.loops.of(value.block as Block);
    if (
      side < 0 ||
      (op !== 'lt' && op !== 'le') ||
      !loop ||
      !loop.isInvariant(value.args[1 - side]) ||
      loop.isInvariant(value.args[side])
    )
      return undefined;
    const range = (this.operandRanges.get(value) as Range[])[side];
    const fitting = CLAMPS.find(({ clamp }) => within(range, wholeRange(1 - clamp, clamp - 1)));
    if (!fitting) return undefined;
    const { type, clamp } = fitting;
    const limit = builder.convert(value.args[1 - side], 'f64');
    const roundsUp = (op === 'lt') === (side === 0);
    const whole = roundsUp
      ? builder.op('neg', builder.op('floor', builder.op('neg', limit)))
      : builder.op('floor', limit);
    // Against NaN the comparison must come out false.
    const beyond =
      side === 0
        ? builder.select(builder.op('lt', 0, limit), builder.operand(type, clamp), -clamp)
        : builder.select(builder.op('lt', limit, 0), builder.operand(type, -clamp), clamp);
    const bound = builder.select(
      builder.op('le', builder.op('abs', whole), clamp),
      builder.convert(whole, type),
      beyond,
    );
    const counter = builder.convert(twins[side] as Value, type);
    return side === 0 ? builder.op(op, counter, bound) : builder.op(op, bound, counter);
  }
}
