/**
 * Bounds-check elimination for whole nests. `symbolic-bounds.ts` gives for each check a condition that can be
 * tested outside the loops around it. A check whose condition is always true just goes. For the others the nest is
 * versioned once, so that its inner loops, however short, are entered with no test at all:
 *
 *     for i = 1 to n                       if m < size:
 *       for j = max(1, i - m) to i    →      the nest, without the check
 *         check i - j in bounds            else:
 *                                            the nest as it was
 *
 * A nest that integer versioning has copied already needs no further copy, since that fallback serves here too.
 *
 * This is exact because the condition implies that the check passes wherever it is reached. The proof uses ranges that
 * rest on other checks, but only for values that come before this one, so no check can be the first to fail.
 * `hoist-checks.ts` comes later, and sees to what is left in innermost loops.
 */
import { countedLoop } from '../../analysis/induction.js';
import { isBrief, makesCalls, onlyComputes } from '../../analysis/loop-cost.js';
import { Ranges } from '../../analysis/ranges/ranges.js';
import { type Condition, isAlways, SymbolicBounds } from '../../analysis/ranges/symbolic-bounds.js';
import { allOf, Builder } from '../../ir/builder.js';
import { instructionsIn, sizeOf } from '../../ir/graph.js';
import type { Block, Edge, Func, Value } from '../../ir/ir.js';
import { type Loop, type Loops, withPreheaders } from '../../ir/loops.js';
import { promoteVariables } from '../../ir/ssa.js';
import { isFloat, isInteger } from '../../ir/types.js';
import { detachLoops, fallbackOf, shareFallback, versionLoop } from './versioning.js';

const MAX_NEST_SIZE = 400;
const GROWTH_PER_FUNCTION = 3000;

export function hoistNestChecks(func: Func): boolean {
  const loops = withPreheaders(func);
  const hot = new Set(loops.all.filter((loop) => !loop.header.isFallback && !isBrief(loop, loops)));
  const checks = instructionsIn(loops.graph.blocks.filter((block) => hot.has(loops.of(block) as Loop))).filter(isTest);
  return checks.length > 0 && new NestChecks(loops, checks).run();
}

/** Whether an instruction is a check or a slow path whose condition may be about integers. */
const isTest = ({ op, args }: Value): boolean => (op === 'check' || op === 'slowPath') && comparesIntegers(args[0]);
const comparesIntegers = ({ op, args }: Value): boolean =>
  op === 'not' || op === 'and' || op === 'or'
    ? args.every(comparesIntegers)
    : args.length > 0 && isInteger(args[0].type);

const isAboutElements = ({ op, args }: Value, depth = 3): boolean =>
  op === 'load' || (depth > 0 && args.some((arg) => isFloat(arg.type) && isAboutElements(arg, depth - 1)));

interface Plan {
  readonly loop: Loop;
  readonly conditions: Map<Value, Condition>;
}

class NestChecks {
  private readonly func: Func;
  private readonly bounds: SymbolicBounds;
  /** The checks that nothing covers yet. */
  private readonly pending: Set<Value>;
  private readonly sharing: Plan[] = [];
  private readonly copying: Plan[] = [];
  private allowance = GROWTH_PER_FUNCTION;

  constructor(
    private readonly loops: Loops,
    checks: Value[],
  ) {
    this.func = loops.graph.func;
    this.bounds = new SymbolicBounds(loops, new Ranges(this.func));
    this.pending = new Set(checks);
  }

  run(): boolean {
    const { func, loops, bounds, pending, sharing, copying } = this;
    const proved = [...pending].filter((check) => isAlways(this.conditionFor(check)));
    for (const check of proved) pending.delete(check);
    for (const loop of loops.all) if (!loop.parent) this.plan(loop);

    const prepare = ({ loop, conditions }: Plan): { loop: Loop; builder: Builder; test: Value; checks: Value[] } => {
      const builder = new Builder(func, loops.preheader(loop));
      const clauses = bounds
        .conjunction(conditions.values())
        .map((clause) =>
          clause.map((sum) => bounds.inequalities.test(builder, sum)).reduce((a, b) => builder.op('or', a, b)),
        );
      return { loop, builder, test: allOf(builder, clauses), checks: [...conditions.keys()] };
    };
    const [shared, copied] = [sharing.map(prepare), copying.map(prepare)];
    const drop = (check: Value): unknown => (check.args[0] = func.constant('i32', Number(check.op === 'check')));
    proved.forEach(drop);
    for (const { loop, builder, test, checks } of shared) {
      shareFallback(builder, fallbackOf(loop, loops) as Edge, test);
      checks.forEach(drop);
    }
    if (copied.length === 0) return proved.length + shared.length > 0;
    detachLoops(
      func,
      copied.map(({ loop }) => loop),
    );
    for (const { loop, builder, test, checks } of copied) {
      versionLoop(builder, loop, test);
      checks.forEach(drop);
    }
    promoteVariables(func);
    return true;
  }

  private plan(loop: Loop): void {
    const { loops, pending } = this;
    const size = sizeOf(loop.blocks);
    const hasFallback = !!fallbackOf(loop, loops);
    const mayCopy = size <= Math.min(MAX_NEST_SIZE, this.allowance) && onlyComputes(loop, loops);
    const checks = hasFallback || mayCopy ? loop.instructions().filter((value) => pending.has(value)) : [];
    const conditions = new Map<Value, Condition>();
    for (const check of checks) {
      const condition = this.conditionFor(check, loop);
      if (condition) conditions.set(check, condition);
    }
    if (conditions.size > 0 && (hasFallback || this.isWorthCopying(loop, conditions))) {
      for (const check of conditions.keys()) pending.delete(check);
      (hasFallback ? this.sharing : this.copying).push({ loop, conditions });
      if (!hasFallback) return void (this.allowance -= size);
    }
    for (const child of loop.children) this.plan(child);
  }

  /**
   * A nest is copied for the sake of an innermost loop directly inside it, unless copying the deeper nests instead
   * would remove more of their checks. An innermost loop is copied here only if that leaves nothing for `hoist-checks`
   * to copy it for again, and the vectorizer could not take the loop around it.
   */
  private isWorthCopying(loop: Loop, conditions: Map<Value, Condition>): boolean {
    const { loops } = this;
    const { parent, children } = loop;
    if (children.length > 0) {
      const gaining = new Set([...conditions.keys()].map(({ block }) => loops.of(block as Block)));
      const isLost = (check: Value): boolean => {
        const around = loops.of(check.block as Block)?.parent;
        return around !== loop && !!around && loop.blocks.has(around.header) && !!this.conditionFor(check, around);
      };
      return (
        children.some((child) => child.children.length === 0 && gaining.has(child) && !makesCalls(child, loops)) &&
        !loop.instructions().some((value) => this.pending.has(value) && !conditions.has(value) && isLost(value))
      );
    }
    const counted = countedLoop(loop, loops);
    const isLeft = (value: Value): boolean =>
      (value.op === 'check' || value.op === 'slowPath') &&
      !conditions.has(value) &&
      (this.pending.has(value) || loop.isInvariant(value.args[0]));
    return (
      !(counted && parent?.isInvariant(counted.start) && parent.isInvariant(counted.limit)) &&
      !makesCalls(loop, loops) &&
      !loop.instructions().some(isLeft)
    );
  }

  /**
   * A branch that the proof cannot use might skip a check just because it would fail, and the fallback would then
   * always run. So under such a branch there is a condition only if nothing that the outer loops change has a part in
   * it.
   */
  private conditionFor(check: Value, nest?: Loop): Condition | undefined {
    const { bounds } = this;
    const block = check.block as Block;
    const goals = bounds.inequalities.meaningOf(check.args[0], check.op === 'check');
    if (!goals) return undefined;
    const skipping = nest ? this.opaqueSkips(nest, block) : [];
    if (!nest || skipping.length === 0) return bounds.conditionFor(goals, block, nest);
    const own = this.loops.of(block) as Loop;
    if (skipping.some((each) => own.blocks.has(each) || (each.end.value && nest.isInvariant(each.end.value))))
      return undefined;
    const condition = bounds.conditionFor(goals, block, own);
    const terms = condition?.flat().flatMap((sum) => [...sum.terms.keys()]);
    return terms?.every((term) => nest.isInvariant(term)) ? condition : undefined;
  }

  /**
   * The blocks from which an iteration can pass `block` by, other than by a branch that the proof allows for. A test of
   * elements that skips a whole inner loop, as for a row that is zero already, is seldom about bounds and does not
   * count.
   */
  private opaqueSkips(nest: Loop, block: Block): Block[] {
    const { loops } = this;
    const found: Block[] = [];
    for (let at = block; at !== nest.header; at = loops.graph.immediateDominator(at)) {
      const before = loops.graph.immediateDominator(at);
      const { kind, value, edges } = before.end;
      if (value && kind === 'branch' && loops.graph.predecessors(at).length === 1) {
        if (isAboutElements(value) && !nest.isInvariant(value) && loops.of(at) !== loops.of(block)) continue;
        if (this.isAllowedFor(value, edges[0].to === at, at, nest)) continue;
      }
      if (this.canSkip(before, at)) found.push(before);
    }
    return found;
  }

  /** Whether the condition that leads to `block` compares counters, or is an inner loop's test on entry. */
  private isAllowedFor(condition: Value, holds: boolean, block: Block, nest: Loop): boolean {
    const { inequalities } = this.bounds;
    const difference = inequalities.differenceIn(condition, holds);
    const sums = difference ? [difference] : inequalities.meaningOf(condition, holds);
    const changing = sums?.flatMap(({ terms }) => [...terms.keys()]).filter((term) => !nest.isInvariant(term));
    if (changing?.length !== 0)
      return !!changing?.every(({ op }) => op === 'param' || op === 'select' || op === 'load');
    return !!this.loops.of(block)?.children.some((child) => this.loops.preheader(child) === block);
  }

  /** Whether the loop of `block` can go round from `before` without running it. */
  private canSkip(before: Block, block: Block): boolean {
    const loop = this.loops.of(block) as Loop;
    if (block === loop.header) return false;
    const reached = new Set([before]);
    for (const { end } of reached) {
      for (const { to } of end.edges) {
        if (to === loop.header) return true;
        if (to !== block && loop.blocks.has(to)) reached.add(to);
      }
    }
    return false;
  }
}
