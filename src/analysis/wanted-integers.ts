/**
 * Which floats would it pay to turn into integers? Of those that are probably whole (see `likely-integers.ts`), these
 * are the ones from which a loop that only computes makes subscripts and quotients such as `INT(X / Y)`, and the
 * elements that it compares. A sum that is only printed is left out, since it often outgrows an integer.
 *
 * This is a heuristic. Speculation asks, and guards whatever it cannot prove of the values that are chosen.
 */
import type { Value } from '../ir/ir.js';
import { isComparison, isRounding } from '../ir/ops.js';
import { isFloat, isInteger } from '../ir/types.js';
import type { Loops } from '../ir/loops.js';
import { Confidence, type LikelyIntegers } from './likely-integers.js';
import { onlyComputes } from './loop-cost.js';
import { multipleOf, quotientOf, ignoringSlowPaths } from './quotients.js';

export class WantedIntegers {
  readonly values = new Set<Value>();
  /** The values that are not computed from other wanted ones, such as replies to `INPUT`. Guards start from these. */
  readonly leaves = new Set<Value>();
  /** The arrays whose elements are wanted. */
  readonly aliasClasses = new Set<string>();
  /** The operands of the wanted quotients, divisors included. */
  readonly quotientOperands: Value[] = [];

  constructor(
    loops: Loops,
    private readonly likely: LikelyIntegers,
  ) {
    const busy = new Set(loops.all.filter(onlyComputes));
    const inLoops = loops.graph.blocks.filter((block) => loops.of(block));
    const hot = inLoops.flatMap((block) => (busy.has(loops.of(block) as never) ? block.instructions : []));
    for (const value of hot) {
      const { op, type, args } = value;
      const isSubscript = op === 'index' || (op === 'convert' && isInteger(type) && isFloat(args[0].type));
      if (isSubscript) this.want([args[0]], Confidence.likely);
      const parts = (op === 'floor' || op === 'trunc') && quotientOf(ignoringSlowPaths(args[0]));
      if (parts && this.areWhole(parts, Confidence.likely) && this.want([value], Confidence.likely))
        this.quotientOperands.push(...parts);
    }
    for (const value of hot) {
      const isChoice = value.op === 'min' || value.op === 'max';
      if (isChoice || isComparison(value.op))
        this.want(isChoice ? [value] : value.args, Confidence.sure, involvesElements);
    }
    // A counter is bounded only by what it is compared with, so that is wanted too.
    const comparisons = inLoops.flatMap((block) => block.instructions.filter(({ op }) => isComparison(op)));
    for (let known = 0; known < this.values.size;) {
      known = this.values.size;
      for (const { args } of comparisons.filter((each) => each.args.some((arg) => this.values.has(arg))))
        for (const arg of args) this.want(quotientOf(ignoringSlowPaths(arg)) ?? [arg], Confidence.sure);
    }
  }

  /** False if only subscripts made of counters are wanted, since integer versioning sees to those at less cost. */
  get isWorthSpeculating(): boolean {
    const isIntegerWithSlowPath = ({ op, args }: Value): boolean => op === 'slowPath' && args[1].op === 'convert';
    return this.aliasClasses.size + this.quotientOperands.length > 0 || [...this.values].some(isIntegerWithSlowPath);
  }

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
      for (const source of sources?.filter(isNew) ?? []) found.add(source);
    }
    if (accepts && !accepts([...found])) return false;
    for (const value of found) this.values.add(value);
    for (const value of found) if (value.op === 'load' && value.aliasClass) this.aliasClasses.add(value.aliasClass);
    for (const leaf of leaves) this.leaves.add(leaf);
    return true;
  }

  private sourcesOf(value: Value, confidence: number): Value[] | undefined {
    const sources = this.likely.sourcesOf(value);
    if (!sources || !isRounding(value.op)) return sources;
    // A program that takes `INT(X)` of a reply may well expect it to have a fraction.
    const isReply = sources === value.args && !this.likely.sourcesOf(ignoringSlowPaths(sources[0]));
    return !isReply && this.areWhole(sources, confidence) ? sources : undefined;
  }
}

/** Whether the values include an element, and no product of variables, which would soon outgrow an integer. */
const involvesElements = (values: Value[]): boolean =>
  values.some(({ op, aliasClass }) => op === 'load' && aliasClass) && !values.some(isProductOfVariables);

/** Whether a value is a product of two variables, other than `Y * INT(X / Y)`, which stays close to X. */
export const isProductOfVariables = (value: Value): boolean =>
  value.op === 'mul' && value.args.every(({ op }) => op !== 'const') && !multipleOf(value);
