/**
 * Value-range analysis: between what bounds does each number lie, is it whole, and can it be NaN? The answer is a
 * proof, so a range may be too wide but never too narrow. `fold-ranges` removes checks by it, `narrow` turns floats
 * into integers, and speculation and integer versioning learn what they need not test.
 *
 * This is abstract interpretation with the intervals of `intervals.ts`. Each sweep walks the dominator tree. A branch
 * or a passed check constrains its operands in the code that it dominates, and an edge that cannot be taken is ignored:
 *
 *     FOR I = 1 TO 10        I is whole, from 1 to 10
 *       IF I > 3 THEN …      and here from 4 to 10
 *
 * Sweeps repeat until nothing grows. So that this ends soon, a loop parameter that keeps growing is widened to the next
 * of a few thresholds, and two narrowing sweeps then win back what the loop's test implies. Ranges are not relational:
 * `I < J` is remembered only as bounds on each.
 *
 * The elements of a non-escaping array share one range, which covers all that is stored anywhere in it.
 */
import { Graph, ScopedMap } from '../../ir/dominators.js';
import { type Block, type Edge, finiteRange, type Func, isPure, type Range, type Value } from '../../ir/ir.js';
import { isRounding } from '../../ir/ops.js';
import { isInteger, type Type } from '../../ir/types.js';
import {
  add,
  exactly,
  exactPower,
  exactRange,
  FALSE,
  intersect,
  isPower,
  isSingleton,
  negate,
  transfer,
  TRUE,
  union,
  wholeRange,
  widen,
  widest,
  within,
} from './intervals.js';
import { multipleOf } from './quotients.js';

/** A range may grow this many times before it is widened. */
const EXACT_GROWTHS = 2;
/** After this many sweeps, an end that still grows goes straight to that of its type. */
const MAX_SWEEPS = 24;
const NARROWING_SWEEPS = 2;
/** How far back through its operands a fact about a value is carried. */
const ASSUMPTION_DEPTH = 4;
/** Doubles add and subtract whole numbers of this size exactly, with room to spare. */
const SMALL = wholeRange(-(2 ** 50), 2 ** 50);

/** The range of an array's elements, how often that has grown, and what this sweep has seen stored there. */
interface Contents {
  readonly initial: Range;
  range: Range;
  growths: number;
  stored: Range;
}

export class Ranges {
  readonly graph: Graph;
  /** By id, the range of each value where it is defined. */
  private readonly defined: (Range | undefined)[];
  /** The tighter ranges that hold at the point which the sweep has reached. */
  private readonly facts = new ScopedMap<Value, Range>();
  /** The ranges of the arguments of each edge that can be taken. Other edges are absent. */
  private readonly edgeRanges = new Map<Edge, Range[]>();
  private readonly incoming = new Map<Block, Edge[]>();
  private readonly growths: Uint8Array;
  private sweeps = 0;
  private grew = false;
  private hasGuessed = false;
  private readonly contents = new Map<string | undefined, Contents>();

  /** `arrays` has, by alias class, a range for all that an array holds unless this function has stored it there. */
  constructor(
    private readonly func: Func,
    arrays: ReadonlyMap<string, Range> = new Map(),
  ) {
    for (const [aliasClass, initial] of arrays)
      this.contents.set(aliasClass, { initial, range: initial, growths: 0, stored: initial });
    this.graph = new Graph(func);
    this.defined = new Array<Range | undefined>(func.valueCount).fill(undefined);
    for (const { id, bounds } of func.entry.params) this.defined[id] = bounds;
    this.growths = new Uint8Array(func.valueCount);
    for (const block of this.graph.blocks) this.incoming.set(block, []);
    for (const block of this.graph.blocks) for (const edge of block.end.edges) this.incoming.get(edge.to)?.push(edge);
    do {
      this.grew = false;
      this.sweep('grow');
    } while (this.grew);
    if (this.sweeps > 1 || this.hasGuessed) for (let round = 0; round < NARROWING_SWEEPS; round++) this.sweep('shrink');
  }

  /** The range of a value where it is defined or, during `visit`, at the point being visited. */
  of(value: Value): Range {
    if (value.op === 'const') return (this.defined[value.id] ??= exactly(value.number));
    return this.facts.get(value) ?? this.defined[value.id] ?? widest(value.type);
  }

  /** The range of the elements of one of the constructor's `arrays`. */
  contentsOf(aliasClass: string | undefined): Range {
    return this.contents.get(aliasClass)?.range as Range;
  }

  /**
   * Calls back at each reachable instruction, before what it proves is assumed, and at the end of each reachable block.
   */
  visit(atInstruction: (value: Value) => void, atEnd?: (block: Block) => void): void {
    this.sweep('keep', atInstruction, atEnd);
  }

  canBeTaken(edge: Edge): boolean {
    return this.edgeRanges.has(edge);
  }

  /**
   * One walk over the function. `grow` widens, `shrink` narrows, and `keep` leaves parameters and edges as they are.
   */
  private sweep(
    mode: 'grow' | 'shrink' | 'keep',
    atInstruction?: (value: Value) => void,
    atEnd?: (block: Block) => void,
  ): void {
    this.sweeps++;
    const enter = (block: Block): void => {
      this.facts.open();
      const edges = (this.incoming.get(block) as Edge[]).filter((edge) => this.edgeRanges.has(edge));
      if (edges.length === 0 && block !== this.func.entry) {
        for (const edge of block.end.edges) this.edgeRanges.delete(edge);
        return;
      }
      if (mode !== 'keep' && edges.length > 0) this.mergeParams(block, edges, mode);
      const predecessors = this.graph.predecessors(block);
      if (edges.length > 0) this.assumeEntry(block, predecessors);
      for (const value of block.instructions) {
        if (value.type !== 'none') this.defined[value.id] = this.compute(value);
        atInstruction?.(value);
        this.assumePassed(value);
        const contents = value.op === 'store' && this.contents.get(value.aliasClass);
        if (contents) contents.stored = union(contents.stored, this.of(value.args[1]));
      }
      atEnd?.(block);
      if (mode !== 'keep') block.end.edges.forEach((edge, index) => this.leave(block, edge, index, mode));
    };
    this.graph.walk(enter, () => this.facts.close());
    for (const contents of this.contents.values()) {
      const { range, stored } = contents;
      contents.stored = contents.initial;
      if (mode === 'shrink') contents.range = stored;
      if (mode !== 'grow' || within(stored, range)) continue;
      contents.range = this.grown(range, stored, contents.growths++, 'f64');
      this.grew = true;
    }
  }

  private grown(before: Range, now: Range, growths: number, type: Type): Range {
    if (this.sweeps > MAX_SWEEPS) {
      const { low, high } = widest(type);
      const ends = { low: now.low < before.low ? low : before.low, high: now.high > before.high ? high : before.high };
      return { ...union(before, now), ...ends };
    }
    return growths < EXACT_GROWTHS ? union(before, now) : widen(before, now, type);
  }

  /** If one branch is the only way into a block, apart from back edges, its condition is known there. */
  private assumeEntry(block: Block, predecessors: Block[]): void {
    const outside =
      predecessors.length === 1 ? predecessors : predecessors.filter((from) => !this.graph.dominates(block, from));
    const { end } = outside[0];
    if (outside.length === 1 && end.kind === 'branch') this.assume(end.value as Value, end.edges[0].to === block);
  }

  private mergeParams(block: Block, edges: Edge[], mode: 'grow' | 'shrink'): void {
    const isHeader =
      mode === 'grow' && this.graph.predecessors(block).some((from) => this.graph.dominates(block, from));
    block.params.forEach((param, at) => {
      let now = (this.edgeRanges.get(edges[0]) as Range[])[at];
      for (let index = 1; index < edges.length; index++)
        now = union(now, (this.edgeRanges.get(edges[index]) as Range[])[at]);
      const before = this.defined[param.id];
      if (isHeader && before)
        now = within(now, before) ? before : this.grown(before, now, this.growths[param.id]++, param.type);
      else if (isHeader) now = this.firstGuess(block, at, now);
      this.defined[param.id] = param.bounds ? intersect(param.bounds, now) : now;
    });
  }

  /**
   * A counter is widened at first sight. What follows its loop cannot be reached until it has grown, so each loop in a
   * row would otherwise take several sweeps of its own.
   */
  private firstGuess(header: Block, at: number, start: Range): Range {
    const param = header.params[at];
    for (const edge of this.incoming.get(header) as Edge[]) {
      const { op, args } = edge.args[at];
      if ((op !== 'add' && op !== 'sub') || args[0] !== param || args[1].op !== 'const') continue;
      this.hasGuessed = true;
      return widen(start, add(start, exactly(op === 'add' ? args[1].number : -args[1].number)), param.type);
    }
    return start;
  }

  /**
   * Records whether an edge can be taken, and with what arguments. A back edge that brings more calls for another
   * sweep.
   */
  private leave(block: Block, edge: Edge, index: number, mode: 'grow' | 'shrink'): void {
    const { kind, value, edges } = block.end;
    if (value) {
      const { low, high } = this.of(value);
      const isDefault = index === edges.length - 1;
      const isZeroPossible = low <= 0 && high >= 0;
      const possible =
        kind === 'branch'
          ? isDefault
            ? isZeroPossible
            : low !== 0 || high !== 0
          : isDefault
            ? low < 0 || high >= index
            : low <= index && index <= high;
      if (!possible) {
        this.edgeRanges.delete(edge);
        return;
      }
    }
    this.facts.open();
    if (kind === 'branch' && edge.args.length > 0) this.assume(value as Value, index === 0);
    const ranges = edge.args.map((arg, at) => {
      const { bounds } = edge.to.params[at];
      return bounds ? intersect(bounds, this.of(arg)) : this.of(arg);
    });
    this.facts.close();
    this.edgeRanges.set(edge, ranges);
    if (mode === 'grow' && this.graph.rank(edge.to) <= this.graph.rank(block)) {
      this.grew ||= edge.to.params.some((param, at) => !within(ranges[at], this.defined[param.id] as Range));
    }
  }

  private compute(value: Value): Range {
    const { op, args } = value;
    if (op === 'select' && isInteger(value.type) && !isSingleton(this.of(args[0])))
      return union(this.rangeIf(args[0], true, args[1]), this.rangeIf(args[0], false, args[2]));
    if (isPure(value)) {
      const range = transfer(
        value,
        args.map((arg) => this.of(arg)),
      );
      const closer = (op === 'sub' || op === 'mul') && this.divisionRange(value);
      return closer ? intersect(range, closer) : range;
    }
    if (op === 'load' && this.contents.has(value.aliasClass)) return this.contentsOf(value.aliasClass);
    if (op === 'index') return indexRange(this.of(args[0]), this.of(args[1]));
    const outside = value.bounds ?? widest(value.type);
    if (isPower(value)) {
      const exact = exactPower(this.of(args[0]), this.of(args[1]));
      return exact && (value.routine === 'power' || within(exact, exactRange('f32'))) ? exact : outside;
    }
    if (op !== 'slowPath') return outside;
    if (this.neverTakesSlowPath(value)) return this.of(args[1]);
    return union(this.rangeIf(args[0], false, args[1]), outside);
  }

  private rangeIf(condition: Value, holds: boolean, value: Value): Range {
    this.facts.open();
    this.assume(condition, holds);
    const range = this.of(value);
    this.facts.close();
    return range;
  }

  private neverTakesSlowPath = ({ op, args }: Value): boolean => op === 'slowPath' && within(this.of(args[0]), FALSE);

  /** Looks through the slow paths that are proved never to be taken. Any other may give a number of its own. */
  private withoutDeadSlowPaths = (value: Value): Value =>
    this.neverTakesSlowPath(value) ? this.withoutDeadSlowPaths(value.args[1]) : value;

  /**
   * The range of y·floor(x / y), or of x less that, which is how BASIC programs write a remainder. Intervals alone
   * would miss that x occurs twice. For whole numbers small enough to be exact, the product is at most y − 1 below x.
   */
  private divisionRange(value: Value): Range | undefined {
    const { withoutDeadSlowPaths } = this;
    const [x, y, rounding] = multipleOf(value.op === 'sub' ? value.args[1] : value, withoutDeadSlowPaths) ?? [];
    if (!x || !y || (value.op === 'sub' && withoutDeadSlowPaths(value.args[0]) !== withoutDeadSlowPaths(x)))
      return undefined;
    const [dividend, divisor] = [this.of(withoutDeadSlowPaths(x)), this.of(withoutDeadSlowPaths(y))];
    const multiple = add(dividend, wholeRange(1 - divisor.high, 0));
    const isExact = divisor.low > 0 && within(divisor, exactRange(x.type)) && within(multiple, exactRange(x.type));
    if (!isExact || (rounding?.op === 'trunc' && dividend.low < 0)) return undefined;
    return value.op === 'sub' ? wholeRange(0, divisor.high - 1) : multiple;
  }

  /** Learns what must be true for the program to get past a check. */
  private assumePassed({ op, args }: Value): void {
    if (op === 'check') this.assume(args[0], true);
    if (op === 'index') this.constrain(args[0], wholeRange(0, this.of(args[1]).high - 1), ASSUMPTION_DEPTH);
  }

  private assume(condition: Value, holds: boolean): void {
    const { op, args } = condition;
    const known = this.of(condition);
    if (!holds) this.constrain(condition, FALSE, 0);
    else if (within(known, union(FALSE, TRUE))) this.constrain(condition, TRUE, 0);
    if (op === 'not') this.assume(args[0], !holds);
    else if (op === (holds ? 'and' : 'or')) for (const arg of args) this.assume(arg, holds);
    else if (op === 'fits' && holds) this.constrain(args[0], condition.bounds as Range, 0);
    else if (op === 'nonFinite' && !holds) this.constrain(args[0], finiteRange(args[0].type), 0);
    else if (op === 'below' && holds && this.of(args[1]).low >= 0)
      this.constrain(args[0], wholeRange(0, this.of(args[1]).high - 1), 0);
    else if (op === 'lt' || op === 'le')
      this.assumeOrder(args[holds ? 0 : 1], args[holds ? 1 : 0], (op === 'lt') === holds, !holds);
    else if (op === 'eq' || op === 'ne') this.assumeEquality(args[0], args[1], (op === 'eq') === holds);
  }

  /** `orNaN`: the order is known only because the opposite comparison failed, as it also does on NaN. */
  private assumeOrder(lesser: Value, greater: Value, isStrict: boolean, orNaN: boolean): void {
    const [a, b] = [this.of(lesser), this.of(greater)];
    const below = isStrict && a.whole && Math.abs(b.high) < 2 ** 53 ? Math.ceil(b.high) - 1 : b.high;
    const above = isStrict && b.whole && Math.abs(a.low) < 2 ** 53 ? Math.floor(a.low) + 1 : a.low;
    if (!(orNaN && b.nan))
      this.constrain(lesser, { low: -Infinity, high: below, whole: false, nan: orNaN }, ASSUMPTION_DEPTH);
    if (!(orNaN && a.nan))
      this.constrain(greater, { low: above, high: Infinity, whole: false, nan: orNaN }, ASSUMPTION_DEPTH);
  }

  private assumeEquality(left: Value, right: Value, areEqual: boolean): void {
    for (const [value, other] of [
      [left, this.of(right)],
      [right, this.of(left)],
    ] as const) {
      const range = this.of(value);
      if (areEqual) this.constrain(value, { ...other, nan: false }, ASSUMPTION_DEPTH);
      else if (isSingleton(other) && range.whole && Math.abs(other.low) < 2 ** 53) {
        const [low, high] = [
          range.low + Number(range.low === other.low),
          range.high - Number(range.high === other.low),
        ];
        this.constrain(value, { ...range, low, high }, ASSUMPTION_DEPTH);
      }
    }
  }

  /** Records that `value` lies within `bound` from here on, and works back to its operands, up to `depth` levels. */
  private constrain(value: Value, bound: Range, depth: number): void {
    if (value.op === 'const' || within(this.of(value), bound)) return;
    const range = intersect(this.of(value), bound);
    this.facts.set(value, range);
    if (value.op === 'abs' && depth > 0)
      this.constrain(value.args[0], { ...range, low: -range.high, whole: false }, depth - 1);
    if (depth === 0 || isInteger(value.type) || !within({ ...range, whole: true }, SMALL)) return;
    const [a, b] = value.args;
    if (value.op === 'convert' || value.op === 'refine') this.constrain(a, range, depth - 1);
    if (isRounding(value.op)) {
      const slack = this.of(a).whole ? 0 : 1;
      this.constrain(a, { low: range.low - slack, high: range.high + slack, whole: false, nan: false }, depth - 1);
    }
    if ((value.op !== 'add' && value.op !== 'sub') || !within({ ...range, whole: true }, exactRange(value.type)))
      return;
    // If one operand is a small integer and the other is whole, a small sum was not rounded, and so can be undone.
    const [left, right] = [this.of(a), this.of(b)];
    const isSum = value.op === 'add';
    if (left.whole && within(right, SMALL)) this.constrain(a, add(range, isSum ? negate(right) : right), depth - 1);
    if (right.whole && within(left, SMALL))
      this.constrain(b, isSum ? add(range, negate(left)) : add(left, negate(range)), depth - 1);
  }
}

/**
 * The range of a checked index. If the count varies, the range always starts at 0, so that the index is never folded to
 * another constant. Its address would then no longer depend on its check, and `hoistSubscripts` would read an element
 * that may not exist.
 */
function indexRange(subscript: Range, count: Range): Range {
  const range = intersect(wholeRange(0, Math.max(0, count.high - 1)), { ...subscript, whole: true });
  return isSingleton(count) ? range : { ...range, low: 0 };
}

/**
 * A cache, so that a pass can reuse the ranges of the pass before it. A pass that changes the function calls `forget`.
 */
export class KnownRanges {
  private ranges: Ranges | undefined;

  constructor(private readonly func: Func) {}

  get = (): Ranges => (this.ranges ??= new Ranges(this.func));
  forget = (): void => (this.ranges = undefined);
}
