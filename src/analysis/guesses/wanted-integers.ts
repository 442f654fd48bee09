/**
 * Which floats would it pay to turn into integers? Of those that are probably whole (see `likely-integers.ts`), these
 * are the ones from which hot code makes subscripts and quotients such as `INT(X / Y)`, the elements that it
 * compares, and the counters of recursions. A sum that is only printed is left out, since it often outgrows an integer.
 *
 * This is a heuristic. Speculation asks, and guards whatever it cannot prove of the values that are chosen.
 */
import { instructionsIn } from '../../ir/graph.js';
import type { Block, Value } from '../../ir/ir.js';
import { isComparison, isRounding } from '../../ir/ops.js';
import { isFloat, isInteger } from '../../ir/types.js';
import type { Loops } from '../../ir/loops.js';
import { Confidence, type LikelyIntegers } from './likely-integers.js';
import { isProductOfVariables, quotientOf, ignoringSlowPaths } from '../ranges/quotients.js';

export class WantedIntegers {
  readonly values = new Set<Value>();
  /** The values that are not computed from other wanted ones, such as replies to `INPUT`. Guards start from these. */
  readonly leaves = new Set<Value>();
  /** The arrays whose elements are wanted. */
  readonly aliasClasses = new Set<string>();
  /** The wanted subscripts. */
  readonly subscripts = new Set<Value>();
  /** The wanted quotients, each with its operands. */
  readonly quotients = new Map<Value, Value[]>();

  /** The values that the program tests for their sign, and so expects to be negative at times. */
  readonly signed = new Set<Value>();

  /** `hotBlocks` are those of the `functions` that are to be made fast. */
  constructor(
    hotBlocks: readonly Block[],
    functions: readonly Loops[],
    private readonly likely: LikelyIntegers,
  ) {
    const hot = instructionsIn(hotBlocks);
    for (const value of hot) {
      const { op, type, args } = value;
      const isSubscript = op === 'index' || (op === 'convert' && isInteger(type) && isFloat(args[0].type));
      // A fraction that is rounded just to be a subscript has its range checked anyway.
      const isRounded = isSubscript && isRounding(args[0].op) && !this.sourcesOf(args[0], Confidence.likely);
      if (isSubscript && !isRounded && this.want([args[0]], Confidence.likely)) this.subscripts.add(args[0]);
      const parts = (op === 'floor' || op === 'trunc') && quotientOf(ignoringSlowPaths(args[0]));
      if (parts && this.areWhole(parts, Confidence.likely) && this.want([value], Confidence.likely))
        this.quotients.set(value, parts);
    }
    for (const value of hot) {
      const isChoice = value.op === 'min' || value.op === 'max';
      if (isChoice || isComparison(value.op))
        this.want(isChoice ? [value] : value.args, Confidence.sure, involvesElements);
    }
    for (const { callee, args } of hot)
      callee?.entry.params.forEach((param, at) => isStepFrom(param, args[at]) && this.want([param], Confidence.sure));
    // A counter is bounded only by what it is compared with, so that is wanted too.
    const looping = functions.flatMap((loops) => loops.graph.blocks.filter((block) => loops.of(block)));
    const comparisons = instructionsIn(new Set([...hotBlocks, ...looping])).filter(({ op }) => isComparison(op));
    for (let known = 0; known < this.values.size;) {
      known = this.values.size;
      for (const { args } of comparisons.filter((each) => each.args.some((arg) => this.values.has(arg))))
        for (const arg of args) this.want(quotientOf(ignoringSlowPaths(arg)) ?? [arg], Confidence.sure);
    }
    const isNotPositive = ({ op, number }: Value): boolean => op === 'const' && number <= 0;
    for (const { graph } of this.leaves.size > 0 ? functions : [])
      for (const { op, args } of instructionsIn(graph.blocks))
        if (op === 'abs' || op === 'neg' || ((op === 'lt' || op === 'le') && args.some(isNotPositive)))
          for (const arg of args) this.signed.add(ignoringSlowPaths(arg));
  }

  /** Whether an instruction gains from speculation, in a way that integer versioning cannot match at less cost. */
  needsSpeculation = (value: Value): boolean =>
    this.aliasClasses.has(value.aliasClass as string) ||
    this.quotients.has(value) ||
    (value.op === 'slowPath' && value.args[1].op === 'convert' && this.values.has(value));

  private areWhole(values: Value[], confidence: number): boolean {
    return values.every((value) => !isFloat(value.type) || this.likely.confidenceIn(value) >= confidence);
  }

  /**
   * Adds `roots` and all that they are computed from, if they may well be whole and `accepts` agrees. Says whether it
   * did.
   */
  private want(roots: Value[], confidence: number, accepts?: (values: Value[]) => boolean): boolean {
    if (!this.areWhole(roots, confidence)) return false;
    const isNew = (value: Value): boolean => isFloat(value.type) && value.op !== 'const' && !this.values.has(value);
    const found = new Set(roots.filter(isNew));
    const leaves: Value[] = [];
    for (const value of found) {
      const sources = this.sourcesOf(value, confidence);
      if (!sources) leaves.push(value);
      // A caller had better compute as an integer what it passes as one.
      const passed = value.op === 'param' ? this.likely.originsOf(value) : undefined;
      for (const source of (sources ?? passed)?.filter(isNew) ?? []) found.add(source);
    }
    if (accepts && !accepts([...found])) return false;
    for (const value of found) this.values.add(value);
    for (const value of found)
      if (value.op === 'load' && value.aliasClass && !leaves.includes(value)) this.aliasClasses.add(value.aliasClass);
    for (const leaf of leaves) this.leaves.add(leaf);
    return true;
  }

  private sourcesOf(value: Value, confidence: number): Value[] | undefined {
    const sources = this.likely.sourcesOf(value);
    if (!sources || !isRounding(value.op)) return sources;
    // A program that takes `INT(X)` of a reply may well expect it to have a fraction.
    const operand = ignoringSlowPaths(sources[0]);
    const isKnown = operand.op === 'datum' || this.likely.sourcesOf(operand) || this.likely.originsOf(operand);
    const isReply = sources === value.args && !isKnown;
    return !isReply && this.areWhole(sources, confidence) ? sources : undefined;
  }
}

/** Whether a value is a parameter plus or minus constants, as `n - 1` is in a recursion that counts down. */
function isStepFrom(param: Value, { op, args }: Value): boolean {
  const isStep = (op === 'add' || op === 'sub') && isFloat(param.type) && args[1].op === 'const';
  return isStep && (args[0] === param || isStepFrom(param, args[0]));
}

/** Whether the values include an element, and no product of variables, which would soon outgrow an integer. */
const involvesElements = (values: Value[]): boolean =>
  values.some(({ op, aliasClass }) => op === 'load' && aliasClass) && !values.some(isProductOfVariables);
