import type { Footprint, LoopAccess } from '../../analysis/dependence.js';
import { type CanonicalLoop, type Nest, NotVectorizable } from '../../analysis/loop-nest.js';
import type { Preconditions } from '../../analysis/preconditions.js';
import { Builder } from '../../ir/builder.js';
import { appendCopy } from '../../ir/clone.js';
import {
  type Block,
  canRunAnywhere,
  type Edge,
  edgeTo,
  heldBy,
  isBoolean,
  isConstant,
  type Value,
} from '../../ir/ir.js';
import type { Loop } from '../../ir/loops.js';

/** An address that a pass stores to, and that its inner loops do not move. It is held in a value until the pass ends. */
export interface PromotedLocation {
  readonly accesses: LoopAccess[];
  readonly address: Value;
  value: Value;
  /** Whether this pass has stored it. */
  isStored: Value;
}

/** A parameter of a loop's header, with what it is given on entry and for the next pass. */
export interface LoopCarried {
  readonly param: Value;
  readonly first: Value;
  next: Value;
}

/** A straight stretch of a pass. Its `check`s say when the pass has to be left to the plain loop. */
export interface FlatBlock {
  readonly block: Block;
  /** For an inner loop. */
  readonly repeat?: { readonly loopCarried: LoopCarried[]; continues: Value };
}

/**
 * One pass of a loop without its branches: both sides are worked out, and `select` chooses. It is made of new values in
 * blocks that nothing reaches, apart from the loop's own parameters.
 */
export class PredicatedIteration {
  readonly flatBlocks: FlatBlock[] = [];
  readonly loopCarried: LoopCarried[];
  readonly promoted = new Map<string, PromotedLocation>();
  /** Those that are not a cell's. */
  readonly accesses: LoopAccess[] = [];
  /** For each load and store of the copy, the one as written. */
  readonly originals = new Map<Value, Value>();
  /** The conditions of the checks that are left out, since they are made before the loop. */
  readonly hoistedChecks: Value[] = [];
  /** Whether any check is left in. */
  mayFail = false;
  /** What a least or greatest value that must be finite is chosen from, and what every pass tests for that anyway. */
  private readonly candidates = new Set<Value>();
  private readonly testedFinite = new Set<Value>();
  private readonly copies = new Map<Value, Value>();
  private readonly incoming = new Map<Block, { predicate: Value; args: Value[] }[]>();
  private readonly builder: Builder;

  constructor(
    private readonly nest: Nest,
    private readonly preconditions: Preconditions,
  ) {
    const { loop, entry, back } = nest.outer;
    this.builder = new Builder(nest.loops.graph.func, loop.header);
    this.begin();
    for (const param of loop.header.params) this.copies.set(param, param);
    for (const block of loop.blocks)
      for (const store of block.instructions) if (store.op === 'store') this.promote(store);
    this.flatten(loop, undefined);
    for (const value of this.candidates)
      if (!this.testedFinite.has(value)) this.failIf(this.builder.nonFinite(this.copyOf(value)));
    this.loopCarried = loop.header.params.map((param, at) => ({
      param,
      first: entry.args[at],
      next: this.copyOf(back.args[at]),
    }));
  }

  footprint(): Footprint {
    const { promoted, accesses, mayFail } = this;
    return { promoted: [...promoted.values()].map((location) => location.accesses), accesses, mayFail };
  }

  /** Pure values are copied when they are first wanted. */
  copyOf = (value: Value): Value => {
    if (this.nest.outer.loop.isInvariant(value)) return value;
    if (!this.copies.has(value)) this.copies.set(value, this.append(value));
    return this.copies.get(value) as Value;
  };

  /** What stands for each of these that the pass works out. Several may share a copy, and a merge's is a `select`. */
  copiesAmong = (values: Value[]): Value[] => values.flatMap((value) => this.copies.get(value) ?? []);

  private append(value: Value, args = value.args.map(this.copyOf)): Value {
    const copy = appendCopy(this.builder.func, this.builder.block, value, args);
    this.originals.set(copy, value);
    return copy;
  }

  private begin(repeat?: FlatBlock['repeat']): void {
    this.flatBlocks.push({ block: (this.builder.block = this.builder.newBlock()), repeat });
  }

  private keyOf(access: Value): string | undefined {
    const { affine, outer } = this.nest;
    const isSteady = affine.countersOf(access.args[0])?.every((counter) => counter === outer.counter);
    return isSteady
      ? [access.aliasClass, heldBy(access).type, access.bytes, access.number, affine.keyOf(access.args[0])].join()
      : undefined;
  }

  private promote(store: Value): void {
    const key = this.keyOf(store);
    if (key === undefined || this.promoted.has(key)) return;
    const address = this.copyOf(store.args[0]);
    const value = Object.assign(this.append(store, [address]), { op: 'load', type: store.args[1].type });
    this.promoted.set(key, { accesses: [], address, value, isStored: this.builder.i32(0) });
  }

  private flatten(loop: Loop, innerLoop: CanonicalLoop | undefined): void {
    const { loops, inner, outer } = this.nest;
    for (const block of loop.blocks) {
      const child = inner.find((each) => each.loop.header === block && each !== innerLoop);
      if (child) this.flattenInner(child);
      if (loops.of(block) !== loop || (block !== loop.header && !this.incoming.has(block))) continue;
      const { test, separateLatch } = innerLoop ?? outer;
      const predicate =
        block === loop.header ? this.builder.i32(1) : this.merge(block, block === separateLatch ? undefined : test);
      for (const value of block.instructions) this.copyInstruction(value, predicate, innerLoop);
      if (block !== test && block !== separateLatch) this.leave(block, predicate);
      // The outer loop's last pass, which skips the foot, is left to the plain loop.
      else if (block === test && separateLatch)
        this.follow(edgeTo(separateLatch), innerLoop ? this.continues(innerLoop) : predicate);
    }
  }

  private flattenInner(child: CanonicalLoop): void {
    const { builder } = this;
    const { loop, entry, back, exit } = child;
    if (!isConstant(this.incoming.get(loop.header)?.[0].predicate ?? builder.i32(0), 1)) throw new NotVectorizable();
    const stores = loop.instructions().filter(({ op }) => op === 'store');
    const promoted = [...new Set(stores.flatMap((store) => this.promoted.get(this.keyOf(store) as string) ?? []))];
    const firsts = [...entry.args.map(this.copyOf), ...promoted.flatMap(({ value, isStored }) => [value, isStored])];
    const repeat = { loopCarried: [] as LoopCarried[], continues: builder.i32(0) };
    this.begin(repeat);
    const params = firsts.map(({ type }) => builder.func.addParam(builder.block, type));
    const held = params.slice(entry.args.length);
    loop.header.params.forEach((param, at) => this.copies.set(param, params[at]));
    promoted.forEach((location, at) => ([location.value, location.isStored] = held.slice(2 * at)));
    this.flatten(loop, child);
    const nexts = [...back.args.map(this.copyOf), ...promoted.flatMap(({ value, isStored }) => [value, isStored])];
    repeat.loopCarried = params.map((param, at) => ({ param, first: firsts[at], next: nexts[at] }));
    repeat.continues = this.continues(child);
    this.begin();
    this.follow(exit, builder.i32(1));
  }

  private continues({ test, exit }: CanonicalLoop): Value {
    const condition = this.copyOf(test.end.value as Value);
    return test.end.edges[1] === exit ? condition : this.builder.op('not', condition);
  }

  private follow({ to, args }: Edge, predicate: Value): void {
    this.incoming.set(to, [...(this.incoming.get(to) ?? []), { predicate, args: args.map(this.copyOf) }]);
  }

  private leave(block: Block, predicate: Value): void {
    const { value, edges } = block.end;
    const taken = value ? this.nest.invariantBranches.get(block) : 0;
    if (taken !== undefined) return this.follow(edges[taken], predicate);
    const holds = this.truthOf(value as Value);
    this.follow(edges[0], this.both(predicate, holds));
    this.follow(edges[1], this.both(predicate, this.builder.op('not', holds)));
  }

  /** Gives the block's parameters their values, and says when it is run. */
  private merge(block: Block, test: Block | undefined): Value {
    const { graph } = this.nest.loops;
    const incoming = this.incoming.get(block) as { predicate: Value; args: Value[] }[];
    const [last, ...others] = incoming.toReversed();
    block.params.forEach((param, at) =>
      this.copies.set(
        param,
        others.reduce((chosen, { predicate, args }) => this.choose(predicate, args[at], chosen), last.args[at]),
      ),
    );
    if (test && graph.dominates(block, test)) return this.builder.i32(1);
    return incoming.map(({ predicate }) => predicate).reduce((a, b) => this.builder.op('or', a, b));
  }

  private truthOf(condition: Value): Value {
    const copy = this.copyOf(condition);
    return isBoolean(copy) ? copy : this.builder.op('ne', copy, 0);
  }

  private both = (predicate: Value, condition: Value): Value =>
    isConstant(predicate, 1) ? condition : this.builder.op('and', predicate, condition);

  private choose = (predicate: Value, ifTrue: Value, ifFalse: Value): Value =>
    isConstant(predicate, 1) || ifTrue === ifFalse ? ifTrue : this.builder.select(predicate, ifTrue, ifFalse);

  private copyInstruction(value: Value, predicate: Value, innerLoop: CanonicalLoop | undefined): void {
    const { op, args } = value;
    const isConditional = !isConstant(predicate, 1);
    if (op === 'load' || op === 'store')
      return this.copyAccess({ original: value, innerLoop, isConditional }, predicate);
    if (op === 'check' && (this.nest.outer.loop.isInvariant(args[0]) || this.preconditions.canRequire(args[0])))
      return void this.hoistedChecks.push(args[0]);
    if (op === 'check' || op === 'slowPath') return this.copyTest(value, predicate);
    if (!canRunAnywhere(value) && isConditional) throw new NotVectorizable();
    this.copyOf(value);
  }

  /** A check that would fail, or a rescue that would be needed, leaves the pass to the plain loop. */
  private copyTest(test: Value, predicate: Value): void {
    const { builder, preconditions } = this;
    const { loop, entry, back } = this.nest.outer;
    const { op, args } = test;
    if (op === 'slowPath') this.copies.set(test, this.copyOf(args[1]));
    const failure = op === 'slowPath' ? args[0] : args[0].op === 'not' ? args[0].args[0] : undefined;
    if (failure && loop.isInvariant(failure) && isConstant(predicate, 1))
      return void preconditions.conditions.push(preconditions.builder.op('eq', failure, 0));
    const tested = failure?.op === 'nonFinite' ? failure.args[0] : undefined;
    const at = loop.header.params.indexOf(tested as Value);
    const next = back.args.at(at);
    // The greatest so far is finite if its first value and every candidate is. Without this test it can be kept lane by lane.
    if (at >= 0 && (next?.op === 'min' || next?.op === 'max') && next.args[0] === tested) {
      preconditions.conditions.push(preconditions.builder.op('not', preconditions.builder.nonFinite(entry.args[at])));
      return void this.candidates.add(next.args[1]);
    }
    if (tested && isConstant(predicate, 1)) this.testedFinite.add(tested);
    const truth = this.truthOf(args[0]);
    this.failIf(this.both(predicate, op === 'check' ? builder.op('not', truth) : truth));
  }

  private failIf(condition: Value): void {
    this.mayFail = true;
    this.builder.append('check', 'none', [this.builder.op('not', condition)]);
  }

  private copyAccess(access: LoopAccess, predicate: Value): void {
    const { original, isConditional } = access;
    const { op, args } = original;
    const location = this.promoted.get(this.keyOf(original) as string);
    if (!location) {
      const isAffine = this.nest.affine.countersOf(args[0]);
      if (op === 'store' ? isConditional || !isAffine : isConditional && !isAffine) throw new NotVectorizable();
      this.accesses.push(access);
      return void this.copyOf(original);
    }
    location.accesses.push(access);
    if (op === 'load') return void this.copies.set(original, location.value);
    location.value = this.choose(predicate, this.copyOf(args[1]), location.value);
    location.isStored = this.choose(predicate, this.builder.i32(1), location.isStored);
  }
}
