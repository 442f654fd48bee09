/**
 * Uniformity analysis: when several iterations run side by side, which values differ between them, and in what form is
 * each best kept? In `S = S + SQR(A(I)) * X` there are all three forms:
 *
 *     uniform        X                one scalar, since it is the same in every lane
 *     in vectors     SQR(A(I)) * X    varying, and computed by vector instructions
 *     lane by lane   S                varying, and computed by one scalar instruction for each lane
 *
 * A value is varying if it depends on a parameter of the loop. That is conservative: a value called uniform certainly
 * is. The choice between the two varying forms is only about speed, since `lanes.ts` converts either to the other.
 * Vectors start at loads of neighbouring elements and at slow operations, and spread to the users that have a vector
 * instruction.
 *
 * A loop-carried value other than the counter is one of two kinds. A minimum or maximum is a reduction: each lane keeps
 * its own, and they are combined at the end, which is exact because the order does not matter. Anything else, such as a
 * sum, whose rounding does depend on the order, is a recurrence: each lane takes it from the lane before.
 */
import { type Nest, NotVectorizable } from '../../analysis/loop-nest.js';
import { canRunAnywhere, isBoolean, type Value, widthOf } from '../../ir/ir.js';
import type { Op } from '../../ir/ops.js';
import { isFloat, VECTORS } from '../../ir/types.js';
import type { LoopCarried, PredicatedIteration, PromotedLocation } from './predication.js';

const ON_FLOATS = new Set<Op>(['add', 'sub', 'mul', 'div', 'neg', 'abs', 'sqrt', 'min', 'max', 'floor', 'trunc']);
const ON_INTEGERS = new Set<Op>(['add', 'sub', 'mul', 'and', 'or', 'xor', 'not', 'fits']);
const ON_LONG_INTEGERS = new Set<Op>(['add', 'sub', 'and', 'or', 'xor', 'shl', 'shr', 'eq', 'ne', 'select']);
const ON_ANY = new Set<Op>(['eq', 'ne', 'lt', 'le', 'below', 'nonFinite', 'select', 'refine', 'demote']);

export class Uniformity {
  /** The running minima and maxima that nothing else in the loop uses. */
  readonly reductions: LoopCarried[];
  /**
   * The locations, such as memory slots, that are only ever given the value of a reduction. Each with its reduction.
   */
  readonly mirrors = new Map<PromotedLocation, LoopCarried>();
  /** The instructions of the recurrences, which each lane must finish before the next can start on them. */
  readonly recurrence: Value[];
  private readonly values: Value[];
  /** For each parameter of an inner loop, the values that it may be given. */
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
    const mirroring = ({ next }: LoopCarried): PromotedLocation[] =>
      [...iteration.promoted.values()].filter((location) => location.value === next && isOnlyStoredTo(location));
    const uses = this.uses(others.flatMap(mirroring));
    this.reductions = others.filter((each) => this.isReduction(each, uses));
    for (const each of this.reductions) for (const location of mirroring(each)) this.mirrors.set(location, each);
    const sequential = others.filter((each) => !this.reductions.includes(each));
    this.varying = this.propagate(iteration.loopCarried.map(({ param }) => param));

    // A lane has its value of a recurrence only when the lane before has finished its iteration. So nothing that
    // depends on one may have to be built at a fixed point of the iteration, as an inner loop or an instruction that
    // may trap must be.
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

    // Checks are tested before an instruction that may trap, so they could not wait for a recurrence either.
    if (
      this.values.some((value) => this.mayTrap(value)) &&
      this.values.some((value) => value.op === 'check' && dependents.has(value))
    )
      throw new NotVectorizable();

    if (this.mayTrapBeforeCounterCheck()) throw new NotVectorizable();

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

  /**
   * Whether an instruction must wait until the checks before it have passed in every lane: an integer division, a
   * `datum`, or a load whose address is not affine (a gather).
   */
  mayTrap(value: Value): boolean {
    if (value.op === 'load') return !this.nest.affine.countersOf(this.originalOf(value).args[0]);
    return value.type !== 'none' && value.op !== 'param' && !canRunAnywhere(value);
  }

  /** Whether the lanes of a load or a store are neighbours in memory, so that a vector access can make it. */
  isContiguous(access: Value): boolean {
    const original = this.originalOf(access);
    return this.laneStrideOf(original.args[0]) === widthOf(original) && !!VECTORS[(original.args[1] ?? original).type];
  }

  /**
   * What a value of the scalar loop gains from one lane to the next, or NaN if that is not a constant. The counter
   * rises with the lane even in a loop that counts down, so this is the stride of a loop that counts up.
   */
  laneStrideOf(original: Value): number {
    const { affine, outer } = this.nest;
    const isAffine = !this.values.includes(original) && affine.countersOf(original);
    return isAffine ? affine.slope(original, outer.counter) * Math.abs(outer.step.number) : NaN;
  }

  originalOf = (value: Value): Value => this.iteration.originals.get(value) ?? value;

  /**
   * A check of the counter also bounds the next iteration's counter, and the ranges may have removed another check on
   * the strength of that. In `A(I) = INT(9/(101-I)) + SQR(99-I)` the divisor is never zero, since the root fails first.
   * But a group would divide in all its lanes before it came to the root's check. No range is inferred backwards
   * through a load, so a check of loaded values alone bounds nothing.
   */
  private mayTrapBeforeCounterCheck(): boolean {
    const first = this.values.findIndex((value) => this.varying.has(value) && this.mayTrap(value));
    if (first < 0) return false;
    const fromCounter = this.propagate([this.nest.outer.counter], ({ op }) => op !== 'load');
    return this.values.slice(first).some((value) => this.iteration.fatalChecks.has(value) && fromCounter.has(value));
  }

  /** Whether an operation gains from vectors even if its operands have to be packed into them first. */
  private isWorthPacking({ op, type, args }: Value): boolean {
    return (
      isFloat(type) &&
      (op === 'div' ||
        op === 'sqrt' ||
        (op === 'convert' && Number.isFinite(this.laneStrideOf(this.originalOf(args[0])))))
    );
  }

  /**
   * `min` and `max` give their first operand for a NaN. That must be the running value, so that every lane ignores a
   * NaN candidate as the scalar loop does.
   */
  private isReduction({ param, next }: LoopCarried, uses: Value[]): boolean {
    const isUsedOnce = (value: Value): boolean => uses.filter((each) => each === value).length === 1;
    if (this.liveOut.includes(param)) return false;
    return (next.op === 'min' || next.op === 'max') && next.args[0] === param && isUsedOnce(param) && isUsedOnce(next);
  }

  /** Each value, once for each use by live code. The condition of a hoisted check is still in the copy, but is dead. */
  private uses(ignored: PromotedLocation[]): Value[] {
    const { promoted, loopCarried } = this.iteration;
    const results = [
      ...[...promoted.values()].flatMap((each) => (ignored.includes(each) ? [] : [each.value, each.isStored])),
      ...loopCarried.map(({ next }) => next),
    ];
    const live = new Set([...results, ...this.liveOut, ...this.values.filter((value) => !canRunAnywhere(value))]);
    for (const value of live) for (const input of this.inputsOf(value)) live.add(input);
    return [...results, ...this.values.filter((value) => live.has(value)).flatMap(this.inputsOf)];
  }

  private inputsOf = (value: Value): Value[] => this.inputs.get(value) ?? value.args;

  /** `seeds`, and the values that depend on them through values that `accepts` allows. */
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

/** Whether a location is at a fixed address outside the arrays, and every iteration stores to it and none loads it. */
const isOnlyStoredTo = ({ address, accesses, isStored }: PromotedLocation): boolean =>
  address.op === 'const' &&
  isStored.op === 'const' &&
  accesses.every(({ original }) => original.op === 'store' && !original.aliasClass && !original.bytes);

/** Whether `lanes.ts` can compute a value with vector instructions. */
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
