import { type Nest, NotVectorizable } from '../../analysis/loop-nest.js';
import { canRunAnywhere, isBoolean, isFloat, type Op, type Value, VECTORS, widthOf } from '../../ir/ir.js';
import type { LoopCarried, PredicatedIteration } from './predication.js';

const ON_FLOATS = new Set<Op>(['add', 'sub', 'mul', 'div', 'neg', 'abs', 'sqrt', 'min', 'max', 'floor', 'trunc']);
const ON_INTEGERS = new Set<Op>(['add', 'sub', 'mul', 'and', 'or', 'xor', 'not', 'fits']);
const ON_LONG_INTEGERS = new Set<Op>(['add', 'sub', 'and', 'or', 'xor', 'shl', 'shr', 'eq', 'ne', 'select']);
const ON_ANY = new Set<Op>(['eq', 'ne', 'lt', 'le', 'below', 'nonFinite', 'select', 'refine', 'demote']);

/** Decides how each value of a pass is held, when several passes run side by side: once, in vectors, or lane by lane. */
export class Uniformity {
  /** The least and the greatest so far, which each lane can keep for itself, since the order does not matter. */
  readonly reductions: LoopCarried[];
  /** What each pass has to finish before the next can do the same. */
  readonly recurrence: Value[];
  private readonly values: Value[];
  private readonly inputs = new Map<Value, Value[]>();
  private readonly liveOut: Value[];
  private readonly varying: Set<Value>;
  private readonly inVectors: Set<Value>;

  constructor(
    private readonly nest: Nest,
    private readonly iteration: PredicatedIteration,
    /** The values that are used after their loop. */
    usedAfterLoops: ReadonlySet<Value>,
  ) {
    const { counter } = nest.outer;
    this.values = iteration.flatBlocks.flatMap(({ block }) => [...block.params, ...block.instructions]);
    for (const { repeat } of iteration.flatBlocks)
      for (const { param, first, next } of repeat?.loopCarried ?? []) this.inputs.set(param, [first, next]);
    this.liveOut = iteration.copiesAmong([...usedAfterLoops, ...nest.outer.exit.args]);
    const others = iteration.loopCarried.filter(({ param }) => param !== counter);
    const uses = this.uses();
    this.reductions = others.filter((each) => this.isReduction(each, uses));
    const sequential = others.filter((each) => !this.reductions.includes(each));
    this.varying = this.propagate(iteration.loopCarried.map(({ param }) => param));

    // What leads from one pass's parameters to the next's is worked out in turn, and so can wait for nothing.
    const dependents = this.propagate(sequential.map(({ param }) => param));
    const feeding = new Set(sequential.map(({ next }) => next));
    for (const value of feeding) if (dependents.has(value)) for (const arg of value.args) feeding.add(arg);
    for (const { block, repeat } of iteration.flatBlocks)
      if (
        [...block.params, ...block.instructions].some(
          (value) => dependents.has(value) && (repeat ?? this.mayTrap(value)),
        )
      )
        throw new NotVectorizable();

    if (
      this.values.some((value) => this.mayTrap(value)) &&
      this.values.some((value) => value.op === 'check' && dependents.has(value))
    )
      throw new NotVectorizable();

    this.recurrence = this.values.filter(
      (value) => dependents.has(value) && feeding.has(value) && value.type !== 'none',
    );
    const canBeVector = (value: Value): boolean =>
      hasVectorForm(value) && !(dependents.has(value) && feeding.has(value));
    const seeds = this.values.filter(
      (value) =>
        this.varying.has(value) &&
        (value.op === 'load' ? this.isContiguous(value) : canBeVector(value) && this.isWorthPacking(value)),
    );
    this.inVectors = this.propagate([...seeds, ...this.reductions.map(({ param }) => param)], canBeVector);
  }

  isVarying = (value: Value): boolean => this.varying.has(value);
  isInVectors = (value: Value): boolean => this.inVectors.has(value);

  /** Whether it is safe only once the checks before it have passed. */
  mayTrap(value: Value): boolean {
    if (value.op === 'load') return !this.nest.affine.countersOf(this.originalOf(value).args[0]);
    return value.type !== 'none' && value.op !== 'param' && !canRunAnywhere(value);
  }

  /** Whether the lanes of a load or a store are neighbours in memory. */
  isContiguous(access: Value): boolean {
    const original = this.originalOf(access);
    return this.laneStrideOf(original.args[0]) === widthOf(original) && !!VECTORS[(original.args[1] ?? original).type];
  }

  /** What a value of the loop as written gains from one lane to the next, or NaN. The counter rises with the lane. */
  laneStrideOf(original: Value): number {
    const { affine, outer } = this.nest;
    const isAffine = !this.values.includes(original) && affine.countersOf(original);
    return isAffine ? affine.slope(original, outer.counter) * Math.abs(outer.step.number) : NaN;
  }

  originalOf = (value: Value): Value => this.iteration.originals.get(value) ?? value;

  private isWorthPacking({ op, type, args }: Value): boolean {
    return (
      isFloat(type) &&
      (op === 'div' ||
        op === 'sqrt' ||
        (op === 'convert' && Number.isFinite(this.laneStrideOf(this.originalOf(args[0])))))
    );
  }

  /** With a NaN, the first operand wins, so that must be the value so far. */
  private isReduction({ param, next }: LoopCarried, uses: Value[]): boolean {
    const isUsedOnce = (value: Value): boolean => uses.filter((each) => each === value).length === 1;
    if (this.liveOut.includes(param)) return false;
    return (next.op === 'min' || next.op === 'max') && next.args[0] === param && isUsedOnce(param) && isUsedOnce(next);
  }

  /** Each value, once for each use. A test that has been moved before the loop leaves its condition unused. */
  private uses(): Value[] {
    const { promoted, loopCarried } = this.iteration;
    const results = [
      ...[...promoted.values()].flatMap(({ value, isStored }) => [value, isStored]),
      ...loopCarried.map(({ next }) => next),
    ];
    const live = new Set([...results, ...this.liveOut, ...this.values.filter((value) => !canRunAnywhere(value))]);
    for (const value of live) for (const input of this.inputsOf(value)) live.add(input);
    return [...results, ...this.values.filter((value) => live.has(value)).flatMap(this.inputsOf)];
  }

  private inputsOf = (value: Value): Value[] => this.inputs.get(value) ?? value.args;

  /** `seeds`, and the values that are made of any of them. */
  private propagate(seeds: Value[], accepts: (value: Value) => boolean = () => true): Set<Value> {
    const found = new Set(seeds);
    for (let known = -1; known < found.size;) {
      known = found.size;
      for (const value of this.values)
        if (this.inputsOf(value).some((arg) => found.has(arg)) && accepts(value)) found.add(value);
    }
    return found;
  }
}

function hasVectorForm(value: Value): boolean {
  const { op, type, args, bounds } = value;
  if (!VECTORS[type] || !args.every((arg) => VECTORS[arg.type])) return false;
  if (op === 'reinterpret') return true;
  if (args.some((arg) => arg.type === 'i64') && !ON_LONG_INTEGERS.has(op)) return false;
  if (op === 'param' || ON_ANY.has(op)) return true;
  if (op === 'convert') return isFloat(type) && !(type === 'f32' && args[0].type === 'f64');
  if (op === 'shl' || op === 'shr') return args[1].op === 'const';
  if (op === 'fits') return args[0].type === 'i32' || !bounds?.whole;
  return isFloat(type) ? ON_FLOATS.has(op) : ON_INTEGERS.has(op) || isBoolean(value);
}
