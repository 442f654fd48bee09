import { countedLoop } from '../../analysis/induction.js';
import { exactRange, FALSE, I32_RANGE, TRUE, wholeRange, within } from '../../analysis/intervals.js';
import { LikelyIntegers } from '../../analysis/likely-integers.js';
import { Liveness } from '../../analysis/liveness.js';
import { onlyComputes } from '../../analysis/loop-cost.js';
import { ignoringSlowPaths, multipleOf } from '../../analysis/quotients.js';
import { Ranges } from '../../analysis/ranges.js';
import { isProductOfVariables, WantedIntegers } from '../../analysis/wanted-integers.js';
import { type Builder, rewriteBlock } from '../../ir/builder.js';
import { Graph } from '../../ir/dominators.js';
import { sizeOf } from '../../ir/graph.js';
import {
  type Block,
  type Func,
  isConstant,
  isRepeatable,
  isRounding,
  type Memory,
  type Range,
  type Value,
} from '../../ir/ir.js';
import { type Loop, Loops } from '../../ir/loops.js';
import { applyReplacements, mapEndOperands, mapInPlace } from '../../ir/operands.js';
import type { PassContext } from '../pass-context.js';
import { removeDeadCode } from '../scalar/dead-code.js';
import { foldByRanges } from '../scalar/fold-ranges.js';
import { type DeoptPoint, deoptTarget } from './deoptimization.js';
import { refineExactQuotients } from './exact-quotients.js';
import { keepAsIntegers, restoreFloats } from './integer-arrays.js';

const upTo = (size: number): Range => wholeRange(-size, size);
/** These leave room for a few more steps of arithmetic, in an i32 and in an exact double. */
const [SMALL, LARGE] = [upTo(2 ** 30), upTo(2 ** 50)];
const SMALL_SINGLES = upTo(2 ** 24 - 2 ** 22 - 1);
/** An array whose elements are proved to stay within this, but not within an i32, is not expected to. */
const BOUNDED = upTo(2 ** 40);

const MAX_FUNCTION_SIZE = 6000;
/** A larger function gets no general copy, and so only what needs no guard. */
const MAX_COPIED_SIZE = 2000;
const MAX_LIVE_VALUES = 200;
const MAX_SAVED_VALUES = 3000;

/**
 * Bets that what looks like an integer is one, and stays small enough to be exact. Guards test just what the ranges cannot
 * prove, so that narrowing can follow, and arrays of such numbers are stored as integers. A guard that fails leaves for a
 * general copy of the function, which turns the arrays back into floats and goes on from that point.
 */
export function speculate(func: Func, context: PassContext): boolean {
  const graph = new Graph(func);
  const size = sizeOf(graph.blocks);
  if (size > MAX_FUNCTION_SIZE || !context.nonEscaping) return false;
  const unmarked = new Loops(graph);
  if (!hasHotLoop(unmarked)) return false;
  const loops = refineExactQuotients(graph) ? new Loops(new Graph(func)) : unmarked;
  const whole = new LikelyIntegers(loops, context.nonEscaping);
  const wanted = new WantedIntegers(loops, whole);
  const speculation = wanted.isWorthSpeculating && new Speculation(loops, whole, wanted);
  const isOn = speculation && speculation.settle(context.mayDeoptimize && size <= MAX_COPIED_SIZE);
  if (!isOn) {
    for (const { instructions } of loops.graph.blocks)
      for (const value of instructions)
        if (value.op === 'refine' || (speculation && speculation.guards.has(value))) value.replacement = value.args[0];
    applyReplacements(loops.graph.blocks);
    if (speculation) removeDeadCode(func);
    return false;
  }
  const target = speculation.commit(context.memory);
  if (target) context.functions.push(target);
  foldByRanges(func);
  return true;
}

/** A copy of every part of a huge program would double its compile, so a part needs a nest of counted loops. */
function hasHotLoop(loops: Loops): boolean {
  const { isSplitPart } = loops.graph.func;
  const isCounted = (loop: Loop | undefined): boolean => !!loop && !!countedLoop(loop, loops, true);
  return loops.all.some((loop) => onlyComputes(loop) && (!isSplitPart || [loop, loop.parent].every(isCounted)));
}

class Speculation {
  readonly guards = new Set<Value>();
  /** The guards of values that are not known to be integers where they are defined. */
  private readonly refining = new Set<Value>();
  private readonly func: Func;
  private readonly sites = new Map<Value, DeoptPoint>();
  private ranges: Ranges;

  constructor(
    private readonly loops: Loops,
    private readonly whole: LikelyIntegers,
    private readonly wanted: WantedIntegers,
  ) {
    this.func = loops.graph.func;
    this.addGuards();
    this.ranges = new Ranges(this.func, wanted.aliasClasses);
    const growing = [...wanted.aliasClasses].filter(
      (aliasClass) => !within(this.ranges.contentsOf(aliasClass), BOUNDED),
    );
    if (growing.length === 0) return;
    for (const block of loops.graph.blocks) {
      rewriteBlock(this.func, block, (value, builder, keep) => {
        if (value.op === 'store' && growing.includes(value.aliasClass as string))
          this.guard(builder, value.args[1], SMALL);
        keep();
      });
    }
    this.ranges = new Ranges(this.func, wanted.aliasClasses);
  }

  private guard(builder: Builder, value: Value, bounds: Range, refines = false): void {
    if (value.op === 'const' && Math.abs(value.number) <= bounds.high) return;
    const check = builder.append('check', 'none', [builder.fits(value, bounds)]);
    this.guards.add(check);
    if (refines) this.refining.add(check);
  }

  /** The values that `roots` come from by steps that do not make a large number small. */
  private near(roots: Value[], passes: (value: Value) => boolean): Set<Value> {
    const found = new Set(roots);
    for (const value of found)
      if (this.wanted.values.has(value) && value.op !== 'load' && passes(value))
        for (const source of this.whole.sourcesOf(value) ?? []) found.add(source);
    return found;
  }

  /** Guards everything that could matter. Most will be proved needless. */
  private addGuards(): void {
    const { values, leaves, dividends } = this.wanted;
    const dividing = this.near(dividends, (value) => !isProductOfVariables(value));
    const fractions = new Set([...values].flatMap((value) => (leaves.has(value) ? [] : fractionIn(value))));
    const guardLeaf = (builder: Builder, value: Value): void => {
      const bounds = value.type === 'f32' ? SMALL_SINGLES : dividing.has(value) ? LARGE : SMALL;
      // What is known not to be negative is quicker to divide.
      const mayBeNegative = isRounding(value.op) || value.op === 'datum';
      this.guard(builder, value, mayBeNegative ? bounds : { ...bounds, low: 0 }, true);
    };

    for (const block of this.loops.graph.blocks) {
      const { instructions, params } = block;
      block.instructions = [this.func.newValue('const', 'none'), ...instructions];
      rewriteBlock(this.func, block, (value, builder, keep) => {
        if (value.op === 'const') {
          for (const param of params.filter((each) => values.has(each))) {
            if (leaves.has(param)) guardLeaf(builder, param);
            else if (param.type === 'f64' && this.loops.of(block)?.header === block)
              this.guard(builder, param, dividing.has(param) ? LARGE : SMALL);
          }
          return;
        }
        const { op, type, args } = value;
        // The tests of a divisor come before its division, and the one for zero is the first.
        const isTest = op === 'eq' && isConstant(args[1], 0);
        const next = isTest ? instructions.slice(instructions.indexOf(value)).find((each) => each.op === 'div') : value;
        if (
          next?.op === 'div' &&
          fractions.has(next) &&
          next.args[1].op !== 'const' &&
          (next === value || next.args[1] === args[0])
        )
          this.guard(builder, next.args[1], { ...exactRange(next.type), low: 1 });
        if (!values.has(value)) return keep();
        if (op === 'slowPath') this.guard(builder, args[0], FALSE);
        if (op === 'refine') this.guard(builder, args[0], exactRange(type));
        if (op === 'mul' && type === 'f64' && !multipleOf(value)) {
          const factor = args.find((arg) => arg.op === 'const')?.number;
          const bounds = factor ? upTo(Math.floor(exactRange(type).high / Math.abs(factor))) : I32_RANGE;
          for (const arg of args.filter((each) => each.op !== 'const')) this.guard(builder, arg, bounds);
        }
        keep();
        if (leaves.has(value)) guardLeaf(builder, value);
        else if (GROWING.has(op)) this.guard(builder, value, exactRange(type), true);
      });
    }
  }

  /** Drops the guards that cannot fail, and finds where the others resume. Says whether that is affordable. */
  settle(mayDeoptimize: boolean): boolean {
    const { ranges, guards } = this;
    const failing = new Map<Value, Value | undefined>();
    let [block, lastEffect]: [Block?, Value?] = [];
    ranges.visit((value) => {
      const { op, args } = value;
      if (value.block !== block) [block, lastEffect] = [value.block, undefined];
      if (guards.has(value) && !within(ranges.of(args[0]), TRUE)) failing.set(value, lastEffect);
      if (!isRepeatable(value) && !(op === 'slowPath' && within(ranges.of(args[0]), FALSE))) lastEffect = value;
    });
    if (failing.size > 0 && !mayDeoptimize) return false;
    const needless = new Set([...guards].flatMap((guard) => (failing.has(guard) ? [] : [guard, guard.args[0]])));
    for (const each of this.loops.graph.blocks)
      each.instructions = each.instructions.filter((value) => !needless.has(value));
    if (failing.size === 0) return true;

    // What has had no effect can be done again, so guards share the earliest site that they can.
    const liveness = new Liveness(this.loops.graph);
    const known = new Map<Value | Block, DeoptPoint>();
    let saved = 0;
    for (const [guard, effect] of failing) {
      const block = guard.block as Block;
      const index = effect ? block.instructions.indexOf(effect) + 1 : 0;
      const live = [...liveness.before(block, index)].map((value) => ({ value, bounds: ranges.of(value) }));
      if (live.length > MAX_LIVE_VALUES || (saved += live.length) > MAX_SAVED_VALUES) return false;
      const site = known.get(effect ?? block) ?? { block, index, live };
      known.set(effect ?? block, site);
      this.sites.set(guard, site);
    }
    return true;
  }

  commit(memory: Memory): Func | undefined {
    const { func, ranges, wanted } = this;
    const contents = new Map([...wanted.aliasClasses].map((aliasClass) => [aliasClass, ranges.contentsOf(aliasClass)]));
    const sites = [...new Set(this.sites.values())];
    let target: Func | undefined;
    if (sites.length > 0) {
      const address = memory.persistent('deoptState', 8 * MAX_LIVE_VALUES);
      const omitted = new Set([...this.sites.keys()].flatMap((guard) => [guard, guard.args[0]]));
      const restore = (builder: Builder): void => restoreFloats(builder, func, contents);
      target = deoptTarget(func, sites, address, omitted, restore);
      for (const [guard, site] of this.sites) {
        const live = site.live.map(({ value }) => value);
        guard.args.push(...live);
        guard.deopt = { target, site: sites.indexOf(site), address, types: live.map(({ type }) => type) };
      }
    }
    for (const value of wanted.values) if (value.op === 'param') value.bounds = ranges.of(value);
    this.refineGuarded();
    keepAsIntegers(func, contents);
    return target;
  }

  /** Has what follows a guard use the value with all that the guard has shown of it. */
  private refineGuarded(): void {
    const refined = new Map<Value, Value>();
    const latest = (value: Value): Value => refined.get(value) ?? value;
    for (const block of this.loops.graph.blocks) {
      rewriteBlock(this.func, block, (value, builder, keep) => {
        mapInPlace(value.args, latest);
        keep();
        const [guarded] = this.refining.has(value) ? value.args[0].args : [];
        if (guarded) refined.set(guarded, builder.op('refine', guarded));
      });
      mapEndOperands(block, latest);
    }
  }
}

const GROWING = new Set(['add', 'sub', 'mul', 'convert', 'demote']);

const fractionIn = ({ op, args }: Value): Value[] =>
  isRounding(op) || op === 'refine' ? [ignoringSlowPaths(args[0])] : [];
