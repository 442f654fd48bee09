/**
 * The guards of speculation: which to add, and how to take them out again. Until `commit.ts` gives it a deoptimization
 * state, a guard is a `check` that has no fault. Range analysis takes it as a fact all the same.
 */
import { exactly, exactRange, FALSE, I32_RANGE, wholeRange, within } from '../../analysis/ranges/intervals.js';
import type { LikelyIntegers } from '../../analysis/guesses/likely-integers.js';
import { ignoringSlowPaths, isProductOfVariables, multipleOf } from '../../analysis/ranges/quotients.js';
import type { WantedIntegers } from '../../analysis/guesses/wanted-integers.js';
import { type Builder, rewriteBlock } from '../../ir/builder.js';
import { instructionsIn } from '../../ir/graph.js';
import { type Block, isConstant, type Range, type Value } from '../../ir/ir.js';
import type { Loops } from '../../ir/loops.js';
import { isRounding } from '../../ir/ops.js';

const upTo = (size: number): Range => wholeRange(-size, size);
/**
 * The ranges that guards test for. They leave room for more arithmetic: `SMALL` for a sum in an i32, `LARGE` in the
 * integers that a double holds exactly, and `SMALL_SINGLES` in those that a single does.
 */
export const [SMALL, LARGE] = [upTo(2 ** 30 - 1), upTo(2 ** 50)];
const SMALL_SINGLES = upTo(2 ** 24 - 2 ** 22 - 1);

/** Operations that can take exact integers out of the range in which their type is exact. */
const MAY_ROUND = new Set(['add', 'sub', 'mul', 'convert', 'demote']);

export const isGuard = ({ op, fault }: Value): boolean => op === 'check' && fault === undefined;

export function addGuard(builder: Builder, value: Value, bounds: Range): Value | undefined {
  if (value.op === 'const' && within(exactly(value.number), bounds)) return undefined;
  return builder.append('check', 'none', [builder.fits(value, bounds)]);
}

/** Takes out the guards, and the `refine`s of exact quotients. The caller must apply the replacements. */
export function removeGuards(blocks: Iterable<Block>): void {
  for (const value of instructionsIn(blocks)) {
    const isTest = isGuard(value) && value.args[0].op === 'fits';
    if (isTest) value.args[0].replacement = value.args[0].args[0];
    if (isTest || value.op === 'refine') value.replacement = value.args[0];
  }
}

export class Guards {
  /**
   * The guards that follow a value's definition. Later users take a `refine` of the value, which has the guard's range.
   */
  readonly refining = new Set<Value>();
  /** What feeds a division. A program that takes remainders often works near the top of a double. */
  private readonly large: Set<Value>;
  /** What feeds a division, and is not tested for its sign. Such a number is quicker to divide. */
  private readonly unsigned: Set<Value>;
  /** The operands of the wanted roundings and `refine`s, some of which are quotients. */
  private readonly fractions: Set<Value>;

  constructor(
    private readonly likely: LikelyIntegers,
    private readonly wanted: WantedIntegers,
  ) {
    const operands = [...wanted.quotients.values()].flat();
    const isSum = ({ op, args }: Value): boolean => op !== 'mul' && !(op === 'sub' && multipleOf(args[1]));
    const isHalf = (value: Value): boolean => wanted.quotients.get(value)?.length === 1 && wanted.subscripts.has(value);
    const indexing = this.feeding(
      wanted.subscripts,
      (value) => isSum(value) && (!wanted.quotients.has(value) || (isHalf(value) && isMean(value))),
    );
    const dividing = this.feeding(operands, (value) => !isProductOfVariables(value));
    this.large = new Set([...dividing].filter((value) => !indexing.has(value)));
    // A parameter that is made into a subscript, such as the end of a range, may well be -1.
    const mayBeSigned = (value: Value): boolean =>
      wanted.signed.has(value) ||
      isRounding(value.op) ||
      (value.op === 'param' && indexing.has(value)) ||
      !!likely.originsOf(value)?.some(({ op, number }) => op === 'neg' || (op === 'const' && number < 0));
    this.unsigned = new Set([...this.feeding(operands, () => true)].filter((value) => !mayBeSigned(value)));
    this.fractions = new Set(
      [...wanted.values]
        .filter((value) => !wanted.leaves.has(value) && (isRounding(value.op) || value.op === 'refine'))
        .map(({ args }) => ignoringSlowPaths(args[0])),
    );
  }

  /**
   * Returns `roots` and the wanted values that they are computed from, going back through the operations that
   * `isFollowed` accepts.
   */
  private feeding(roots: Iterable<Value>, isFollowed: (value: Value) => boolean): Set<Value> {
    const found = new Set(roots);
    for (const value of found) {
      if (!this.wanted.values.has(value) || value.op === 'load' || !isFollowed(value)) continue;
      const passed = value.op === 'param' ? this.likely.originsOf(value) : undefined;
      for (const source of this.likely.sourcesOf(value) ?? passed ?? []) found.add(source);
    }
    return found;
  }

  /** Guards a value that has just been defined. */
  addRefining(builder: Builder, value: Value, bounds: Range): void {
    this.refining.add(addGuard(builder, value, bounds) as Value);
  }

  /** The range that a leaf is expected to lie in. */
  rangeOfLeaf(leaf: Value): Range {
    const bounds = leaf.type === 'f32' ? SMALL_SINGLES : this.large.has(leaf) ? LARGE : SMALL;
    return this.likely.rangeInText(leaf) ?? (this.unsigned.has(leaf) ? { ...bounds, low: 0 } : bounds);
  }

  /**
   * Adds to a function every guard that could matter. Range analysis will prove most of them needless. They say that:
   *
   * - a leaf, such as a reply to `INPUT`, is a small integer;
   * - a double that is carried round a loop is a small integer at the head of each iteration;
   * - the divisor of a quotient that gets rounded, as in `INT(X/Y)`, is a positive integer;
   * - a quotient that the program seems to know is whole (see `exact-quotients.ts`) is so;
   * - a slow path is not taken;
   * - the factors of a product of doubles are small enough for an i64 to hold it;
   * - a sum, a product or a conversion stays among the integers that its type holds exactly.
   */
  addTo(loops: Loops): void {
    const { func, blocks } = loops.graph;
    const { values, leaves } = this.wanted;
    const guardLeaf = (builder: Builder, leaf: Value): unknown =>
      this.addRefining(builder, leaf, this.rangeOfLeaf(leaf));

    for (const block of blocks) {
      const { instructions, params } = block;
      // A placeholder, which is not kept, gives the callback a turn at the block's start to guard the parameters.
      block.instructions = [func.newValue('const', 'none'), ...instructions];
      rewriteBlock(func, block, (value, builder, keep) => {
        if (value.op === 'const') {
          for (const param of params.filter((each) => values.has(each))) {
            if (leaves.has(param)) guardLeaf(builder, param);
            else if (param.type === 'f64' && loops.of(block)?.header === block)
              addGuard(builder, param, this.large.has(param) ? LARGE : SMALL);
          }
          return;
        }
        const { op, type, args } = value;
        // Lowering tests a divisor before it divides, first for zero. A guard ahead of that test lets all of them go.
        const isTest = op === 'eq' && isConstant(args[1], 0);
        const next = isTest ? instructions.slice(instructions.indexOf(value)).find((each) => each.op === 'div') : value;
        if (
          next?.op === 'div' &&
          this.fractions.has(next) &&
          next.args[1].op !== 'const' &&
          (next === value || next.args[1] === args[0])
        )
          addGuard(builder, next.args[1], { ...exactRange(next.type), low: 1 });
        if (!values.has(value)) return keep();
        if (op === 'slowPath') addGuard(builder, args[0], FALSE);
        if (op === 'refine') addGuard(builder, args[0], exactRange(type));
        if (op === 'mul' && type === 'f64' && !multipleOf(value)) {
          const factor = args.find((arg) => arg.op === 'const')?.number;
          const bounds = factor ? upTo(Math.floor(exactRange(type).high / Math.abs(factor))) : I32_RANGE;
          for (const arg of args.filter((each) => each.op !== 'const')) addGuard(builder, arg, bounds);
        }
        keep();
        if (leaves.has(value)) guardLeaf(builder, value);
        else if (MAY_ROUND.has(op)) this.addRefining(builder, value, exactRange(type));
      });
    }
  }
}

/** Whether a quotient by a power of two is the half of a number, as the middle of a range is. */
const isMean = ({ args }: Value): boolean => ignoringSlowPaths(args[0]).args[1].number === 0.5;
