/**
 * Builds a vector loop from a predicated iteration. Each time round, it does a group of `laneCount` scalar iterations:
 *
 *     start:    if too few iterations remain for a group, go to remainder
 *     head:     load and compute, going through any inner loops with all lanes together
 *               if a check fails in any lane, go to bailout
 *               store the promoted locations
 *               if another group remains, go to head
 *               if any iteration remains, go to remainder
 *     finish:   leave, with the values of the last lane
 *     bailout:  go to the scalar loop, with the values that head was given
 *
 * A bailout is exact because the group has stored nothing yet, so the scalar loop can do it again from its start. Inner
 * stores cannot wait for the group's end, so a loop that has both those and checks is not vectorized. A location that
 * mirrors a reduction is stored only on leaving, when the lanes are combined.
 */
import { type Nest, NotVectorizable } from '../../analysis/loop-nest.js';
import { Builder } from '../../ir/builder.js';
import { type Block, type Edge, edgeTo, jumpTo, type Value } from '../../ir/ir.js';
import type { PureOp } from '../../ir/ops.js';
import { type Vector, VECTORS } from '../../ir/types.js';
import type { LoopCarried, PromotedLocation, PredicatedIteration, FlatBlock } from './predication.js';
import { Lanes, lanesIn, upTo } from './lanes.js';
import { overflowingInto, withoutImpliedOverflows } from './overflow.js';
import type { Uniformity } from './uniformity.js';

export class VectorLoop {
  /** The entry, which takes the same parameters as the scalar loop's header. */
  readonly start: Block;
  /** The blocks that run for each group. */
  readonly blocks: Block[] = [];
  /** Builds in the block that is reached when no iteration remains. The caller gives that block its terminator. */
  readonly finish: Builder;
  private readonly builder: Builder;
  private readonly lanes: Lanes;
  /**
   * The failure conditions of the checks that are not tested yet. They are collected so that one branch serves many.
   */
  private readonly pending: Value[] = [];
  /** For the next value of each reduction, its result over all the lanes. */
  private readonly reductions = new Map<Value, Value>();
  private readonly hasInnerStores: boolean;
  private readonly bailout: Block;

  /**
   * `last` is the last value that the counter may have, as an i64. `remainder` is the scalar loop's header, or the
   * start of a narrower vector loop.
   */
  constructor(
    private readonly nest: Nest,
    private readonly iteration: PredicatedIteration,
    private readonly uniformity: Uniformity,
    { laneCount, last, remainder }: { laneCount: number; last: Value; remainder: Block },
  ) {
    const { loop, counter, step, ascends, separateLatch } = nest.outer;
    const builder = (this.builder = new Builder(nest.loops.graph.func, loop.header));
    const lanes = (this.lanes = new Lanes(builder, laneCount, nest, iteration, uniformity));
    this.hasInnerStores = iteration.accesses.some(({ original }) => original.op === 'store');
    const isWithin = (value: Value, limit: Value): Value =>
      ascends ? builder.op('le', value, limit) : builder.op('le', limit, value);
    const counterAt = iteration.loopCarried.findIndex(({ param }) => param === counter);

    this.start = builder.block = builder.newBlock();
    const given = iteration.loopCarried.map(({ param }) => builder.func.addParam(this.start, param.type));
    // The last counter at which a group may start. The iteration that skips a separate latch is left to the scalar
    // loop.
    const [lastStart, entry] = [
      builder.op('sub', last, (laneCount - (separateLatch ? 0 : 1)) * step.number),
      builder.newBlock(),
    ];
    this.branch(
      isWithin(builder.convert(given[counterAt], 'i64'), lastStart),
      edgeTo(entry),
      edgeTo(remainder, given),
      entry,
    );
    const limit = builder.convert(lastStart, 'i32');
    const firsts = iteration.loopCarried.flatMap((each, at) => this.initialParts(each, given[at]));

    const head = builder.newBlock();
    builder.finish(jumpTo(head, firsts), head);
    this.blocks.push(head);
    const held = iteration.loopCarried.map((each) => this.takeParams(each, head));
    this.bailout = builder.newBlock();
    const bailing = new Builder(builder.func, this.bailout);
    const soFar = iteration.loopCarried.map((each, at) => this.scalarOf(bailing, each, held[at]));
    this.storeMirrors(bailing, soFar);
    this.bailout.end = jumpTo(loop.header, soFar);
    for (const flatBlock of iteration.flatBlocks) this.build(flatBlock);
    this.testPending();
    const stores = [...iteration.promoted.values()].flatMap((location) =>
      uniformity.mirrors.has(location) ? [] : this.storesOf(location),
    );
    const nexts = iteration.loopCarried.map((each) =>
      uniformity.reductions.includes(each) ? lanes.vectorsOf(each.next) : [lanes.lane(each.next, this.lastLane)],
    );
    // Values are built on demand, and `finalOf` may ask for a load later. It must not then see this group's stores.
    for (const { block } of iteration.flatBlocks)
      for (const value of block.instructions) if (value.op === 'load') lanes.partsOf(value);
    for (const store of stores) store();

    const [after, finish] = [builder.newBlock(), builder.newBlock()];
    this.branch(isWithin(nexts[counterAt][0], limit), edgeTo(head, nexts.flat()), edgeTo(after), after);
    const results = iteration.loopCarried.map((each, at) => this.scalarOf(builder, each, nexts[at]));
    this.storeMirrors(builder, results);
    this.branch(
      isWithin(builder.convert(results[counterAt], 'i64'), last),
      edgeTo(remainder, results),
      edgeTo(finish),
      finish,
    );
    iteration.loopCarried.forEach(
      ({ next }, at) =>
        uniformity.reductions.includes(iteration.loopCarried[at]) && this.reductions.set(next, results[at]),
    );
    this.finish = builder;
  }

  private get lastLane(): number {
    return this.lanes.order.at(-1) as number;
  }

  /** Builds in `finish` what a value of the scalar loop would be when that loop ends. */
  finalOf(original: Value): Value {
    const value = this.iteration.copyOf(original);
    return this.reductions.get(value) ?? this.lanes.lane(value, this.lastLane);
  }

  private branch(value: Value, ifTrue: Edge, ifFalse: Edge, next: Block): void {
    this.builder.finish({ kind: 'branch', value, edges: [ifTrue, ifFalse] }, next);
  }

  /** What the head is first given for a loop-carried value. Every lane of a reduction starts from the value so far. */
  private initialParts(loopCarried: LoopCarried, value: Value): Value[] {
    if (!this.uniformity.reductions.includes(loopCarried)) return [value];
    const vector = this.builder.convert(value, VECTORS[value.type] as Vector);
    return upTo(this.lanes.laneCount / lanesIn(value.type)).map(() => vector);
  }

  /**
   * Adds the head's parameters for a loop-carried value: the vectors of a reduction, or else the first iteration's
   * scalar.
   */
  private takeParams(loopCarried: LoopCarried, head: Block): Value[] {
    const { lanes, builder } = this;
    const { param } = loopCarried;
    if (this.uniformity.reductions.includes(loopCarried)) {
      const parts = upTo(lanes.laneCount / lanesIn(param.type)).map(() =>
        builder.func.addParam(head, VECTORS[param.type] as Vector),
      );
      return (lanes.setParts(param, parts), parts);
    }
    const first = builder.func.addParam(head, param.type);
    lanes.setParts(param, Object.assign([], { [lanes.order[0]]: first }));
    return [first];
  }

  /** The reverse of `initialParts`: combines the lanes of a reduction into one value. */
  private scalarOf(builder: Builder, loopCarried: LoopCarried, parts: Value[]): Value {
    if (!this.uniformity.reductions.includes(loopCarried)) return parts[0];
    const { type, op } = loopCarried.next;
    const combine = (a: Value, b: Value): Value => builder.op(op as PureOp, a, b);
    const vector = parts.reduce(combine);
    return upTo(lanesIn(type))
      .map((number) => builder.append('lane', type, [vector], { number }))
      .reduce(combine);
  }

  /** `scalars` are the present values of all that the loop carries. */
  private storeMirrors(builder: Builder, scalars: Value[]): void {
    for (const [{ address, accesses }, reduction] of this.uniformity.mirrors) {
      const value = scalars[this.iteration.loopCarried.indexOf(reduction)];
      builder.store(address, value, { offset: accesses[0].original.number });
    }
  }

  /** Builds those instructions of a block whose order matters. All others are built when something needs them. */
  private build({ block, repeat }: FlatBlock): void {
    const { builder, lanes, uniformity } = this;
    const head = builder.newBlock();
    if (repeat) {
      const firsts = repeat.loopCarried.map(({ param, first }) => lanes.partsOf(first, param));
      builder.finish(jumpTo(head, firsts.flat()), head);
      this.blocks.push(head);
      repeat.loopCarried.forEach(({ param }, at) =>
        lanes.setParts(
          param,
          firsts[at].map(({ type }) => builder.func.addParam(head, type)),
        ),
      );
    }
    // Checks from before an inner loop can wait until after it, unless something in it may trap.
    const mayWait = !!repeat && !block.instructions.some((value) => uniformity.mayTrap(value));
    const waiting = mayWait ? this.pending.splice(0) : [];
    for (const value of block.instructions) {
      if (value.op === 'check') this.pending.push(value.args[0].args[0]);
      else if (value.op === 'store') this.store(value, value.args[0], value.args[1]).forEach((store) => store());
      else if (uniformity.mayTrap(value)) this.testPending();
      if (
        value.type !== 'none' &&
        (uniformity.mayTrap(value) || (value.op === 'load' && (repeat ?? this.hasInnerStores)))
      )
        lanes.partsOf(value);
    }
    if (!repeat) return;
    // So can a running sum's test for overflow, since a sum that has overflowed never recovers.
    const sums = repeat.loopCarried.filter(({ param, next }) => overflowingInto([next]).has(param));
    for (const failure of withoutImpliedOverflows(this.pending.splice(0))) {
      const isOfSum = failure.op === 'nonFinite' && sums.some(({ next }) => next === failure.args[0]);
      (mayWait && isOfSum ? waiting : this.pending).push(failure);
    }
    this.testPending();
    const nexts = repeat.loopCarried.flatMap(({ param, next }) => lanes.partsOf(next, param));
    const after = builder.newBlock();
    this.branch(lanes.lane(repeat.continues, 0), edgeTo(head, nexts), edgeTo(after), after);
    this.blocks.push(after);
    this.pending.push(...waiting);
  }

  /** Builds a branch to the bailout, taken if any pending check fails in any lane. */
  private testPending(): void {
    const { builder, lanes, uniformity } = this;
    const failures = withoutImpliedOverflows(this.pending.splice(0));
    if (failures.length === 0) return;
    if (this.hasInnerStores) throw new NotVectorizable();
    const either = (a: Value, b: Value): Value => builder.op('or', a, b);
    const masks = failures.filter(uniformity.isInVectors).flatMap((each) => lanes.bitsWhere(each));
    // Of a running sum, this leaves only the last lane's test.
    const truths = withoutImpliedOverflows(
      failures.filter((each) => !uniformity.isInVectors(each)).flatMap((each) => lanes.partsOf(each)),
    );
    if (masks.length > 0) truths.push(builder.append('any', 'i32', [masks.reduce(either)]));
    builder.jumpIf(truths.reduce(either), this.bailout);
    this.blocks.push(builder.block);
  }

  /** Builds the operands of a store in all lanes, and returns functions that build the stores themselves. */
  private store(access: Value, address: Value, value: Value): (() => void)[] {
    const { builder, lanes, uniformity } = this;
    const { number: offset, aliasClass, bytes } = uniformity.originalOf(access);
    const step =
      (to: Value, part: Value, further = 0) =>
      (): void =>
        builder.store(to, part, { offset: offset + further, aliasClass, bytes });
    if (!uniformity.isContiguous(access))
      return lanes.order.map((at) => step(lanes.lane(address, at), lanes.lane(value, at)));
    const first = lanes.lane(address, 0);
    if (uniformity.isVarying(value) && !uniformity.isInVectors(value)) {
      const stride = uniformity.laneStrideOf(uniformity.originalOf(access).args[0]);
      return lanes.order.map((at) => step(first, lanes.lane(value, at), stride * at));
    }
    return lanes.vectorsOf(value).map((vector, at) => step(first, vector, at * (bytes ? 4 * bytes : 16)));
  }

  /** The same for a promoted location. */
  private storesOf({ accesses, address, value, isStored }: PromotedLocation): (() => void)[] {
    const { builder, lanes } = this;
    const store = accesses.find(({ original }) => original.op === 'store')?.original as Value;
    // The stride decides, as in the dependence check: `I + (K - I)` is varying, and yet does not move.
    if (this.uniformity.laneStrideOf(store.args[0]) !== 0) return this.store(store, address, value);
    // All the lanes share the location, so the last iteration that stores to it wins.
    const choose = (before: Value, at: number): Value =>
      builder.select(lanes.lane(isStored, at), lanes.lane(value, at), before);
    const [first, ...others] = lanes.order;
    const final =
      isStored.op === 'const' ? lanes.lane(value, this.lastLane) : others.reduce(choose, lanes.lane(value, first));
    const to = lanes.lane(address, 0);
    return [() => builder.store(to, final, { offset: store.number, aliasClass: store.aliasClass, bytes: store.bytes })];
  }
}
