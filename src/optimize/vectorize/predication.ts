/**
 * Predication, or if-conversion of a whole loop body. The lanes of a vector cannot take different branches, so this
 * makes a copy of one iteration in which both sides of each branch are computed. Each block gets a predicate, which
 * says whether the scalar loop would have run it, and `select` chooses by that:
 *
 *                                    old = a[i]
 *     if b[i] > 0 then               p = b[i] > 0
 *       check x[i] ≥ 0        →      check not (p and x[i] < 0)
 *       a[i] = sqrt(x[i])            new = select(p, sqrt(x[i]), old)      to be stored when the iteration ends
 *
 * The copy is still scalar, and is never run. It is the pattern from which `vector-loop.ts` builds. It is exact because
 * nothing that is computed under a false predicate has an effect:
 *
 * - A pure result is discarded by a `select`. An operation that could trap is refused if it is conditional.
 * - A conditional load must have an affine address, which the dependence check then shows to be safe to read.
 * - A store is replaced by a value, its promoted location, which keeps the old contents where the predicate is false. A
 *   store whose address moves with an inner loop stays, and must be unconditional. One that is not affine is refused.
 * - A check or a slow path becomes a precondition of the loop if it can. Otherwise it becomes a `check` without a
 *   fault, whose failure means that the scalar loop must do this iteration. So does a branch to an early exit or a rare
 *   `PRINT`.
 */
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

/** An address that an iteration stores to, and no inner loop moves. A value stands for it until the iteration ends. */
export interface PromotedLocation {
  readonly accesses: LoopAccess[];
  readonly address: Value;
  /** What the location holds at the point that the copy has reached. At first this is a load. */
  value: Value;
  /** Whether the iteration has stored to the location by that point. */
  isStored: Value;
}

/** A parameter of a loop's header, with its value on entry and its value in the next iteration. */
export interface LoopCarried {
  readonly param: Value;
  readonly first: Value;
  next: Value;
}

/** A part of the iteration without branches: an inner loop's body, or the code before, between or after them. */
export interface FlatBlock {
  readonly block: Block;
  /** For the body of an inner loop: its parameters, and the condition on which it runs again. */
  readonly repeat?: { readonly loopCarried: LoopCarried[]; continues: Value };
}

/**
 * One iteration of a nest's outer loop, without branches. Its values are new and lie in blocks that nothing reaches,
 * except that it uses the loop's own parameters and invariants.
 */
export class PredicatedIteration {
  readonly flatBlocks: FlatBlock[] = [];
  readonly loopCarried: LoopCarried[];
  /** By the key that `keyOf` gives. */
  readonly promoted = new Map<string, PromotedLocation>();
  /** The loads and stores that are not of a promoted location. */
  readonly accesses: LoopAccess[] = [];
  /** For each instruction that is a copy, the one in the scalar loop. */
  readonly originals = new Map<Value, Value>();
  /** The conditions of the checks that are left out of the copy. The caller must make them preconditions. */
  readonly hoistedChecks: Value[] = [];
  /** Whether the copy has any check. */
  mayFail = false;
  /** Whether it has any but tests for overflow, from which nothing follows about a subscript. */
  private mayProtectAccesses = false;
  /** The checks of the copy that stand for checks or exits, and not for slow paths. Only these bound any range. */
  readonly fatalChecks = new Set<Value>();
  /** The candidates for a running minimum or maximum, each of which must be tested for overflow: see `copyTest`. */
  private readonly candidates = new Set<Value>();
  /** The values that every iteration tests for overflow anyway. */
  private readonly testedFinite = new Set<Value>();
  private readonly copies = new Map<Value, Value>();
  /** For each block, the predicate and the arguments of each edge into it that has been followed. */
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
    // What is used after the loop must have a copy, which it may not if an exit is reached only by way of a report.
    for (const block of nest.reports.size > 0 ? loop.blocks : [])
      if (block !== loop.header && !this.incoming.has(block) && block.end.edges.some(({ to }) => !loop.blocks.has(to)))
        throw new NotVectorizable();
    for (const value of this.candidates)
      if (!this.testedFinite.has(value)) this.failIf(this.builder.nonFinite(this.copyOf(value)), true);
    this.loopCarried = loop.header.params.map((param, at) => ({
      param,
      first: entry.args[at],
      next: this.copyOf(back.args[at]),
    }));
  }

  footprint(): Footprint {
    const { promoted, accesses, mayProtectAccesses } = this;
    return {
      promoted: [...promoted.values()].map((location) => location.accesses),
      accesses,
      mayFail: mayProtectAccesses,
    };
  }

  /** The value that stands for a value of the scalar loop. An instruction is copied when it is first asked for. */
  copyOf = (value: Value): Value => {
    if (this.nest.outer.loop.isInvariant(value)) return value;
    if (!this.copies.has(value)) this.copies.set(value, this.append(value));
    return this.copies.get(value) as Value;
  };

  /** The copies of those `values` that have one. Several may share a copy, and a parameter's may be a `select`. */
  copiesAmong = (values: Value[]): Value[] => values.flatMap((value) => this.copies.get(value) ?? []);

  private append(value: Value, args = value.args.map(this.copyOf)): Value {
    const copy = appendCopy(this.builder.func, this.builder.block, value, args);
    this.originals.set(copy, value);
    return copy;
  }

  private begin(repeat?: FlatBlock['repeat']): void {
    this.flatBlocks.push({ block: (this.builder.block = this.builder.newBlock()), repeat });
  }

  /** A key that accesses to one location share. Undefined unless the address is affine in the outer counter alone. */
  private keyOf(access: Value): string | undefined {
    const { affine, outer } = this.nest;
    const isFixedInIteration = affine.countersOf(access.args[0])?.every((counter) => counter === outer.counter);
    return isFixedInIteration
      ? [access.aliasClass, heldBy(access).type, access.bytes, access.number, affine.keyOf(access.args[0])].join()
      : undefined;
  }

  /** Gives a store's address a promoted location, if it can have one, and loads that as the iteration starts. */
  private promote(store: Value): void {
    const key = this.keyOf(store);
    if (key === undefined || this.promoted.has(key)) return;
    const address = this.copyOf(store.args[0]);
    const value = Object.assign(this.append(store, [address]), { op: 'load', type: store.args[1].type });
    this.promoted.set(key, { accesses: [], address, value, isStored: this.builder.i32(0) });
  }

  /** Copies the blocks of `loop` in reverse postorder, so that each comes after all that lead to it. */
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
      // The vector loop never does an outer iteration that would skip the latch, so there the latch is unconditional.
      else if (block === test && separateLatch)
        this.follow(edgeTo(separateLatch), innerLoop ? this.continues(innerLoop) : predicate);
    }
  }

  /** Copies an inner loop, which every lane must enter. The promoted locations that it writes become parameters. */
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

  /**
   * Follows the edges out of a block, each with its predicate. Each of `invariantBranches` has only one to follow, and
   * so has a branch to an early exit or a report.
   */
  private leave(block: Block, predicate: Value): void {
    const { builder, nest, preconditions } = this;
    const { loop } = nest.outer;
    const { value, edges } = block.end;
    const unusual = edges.filter(({ to }) => !loop.blocks.has(to) || nest.reports.has(to));
    if (unusual.length === edges.length) throw new NotVectorizable();
    const taken = value ? nest.invariantBranches.get(block) : 0;
    if (!value || taken !== undefined) return this.follow(edges[taken ?? 0], predicate);
    const holds = this.truthOf(value);
    const predicateOf = (edge: Edge): Value =>
      this.both(predicate, edge === edges[0] ? holds : builder.op('not', holds));
    if (unusual.length === 0) return edges.forEach((edge) => this.follow(edge, predicateOf(edge)));
    const isFirst = unusual[0] === edges[0];
    if (loop.isInvariant(value))
      preconditions.conditions.push(preconditions.builder.op(isFirst ? 'eq' : 'ne', value, 0));
    else this.fatalChecks.add(this.failIf(predicateOf(unusual[0])));
    this.follow(edges[isFirst ? 1 : 0], predicate);
  }

  /** Selects the values of a block's parameters, and returns its predicate. One that dominates `test` always runs. */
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

  /** Copies a check or a slow path as a condition on which the iteration is left to the scalar loop. */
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
    // An overflow test of a running minimum or maximum would be a second use of it, and so keep it from being a
    // reduction. It is finite if its first value and every candidate are, so those are tested instead.
    if (at >= 0 && (next?.op === 'min' || next?.op === 'max') && next.args[0] === tested) {
      preconditions.conditions.push(preconditions.builder.op('not', preconditions.builder.nonFinite(entry.args[at])));
      return void this.candidates.add(next.args[1]);
    }
    if (tested && isConstant(predicate, 1)) this.testedFinite.add(tested);
    const fails = failure ? this.truthOf(failure) : builder.op('not', this.truthOf(args[0]));
    const copy = this.failIf(this.both(predicate, fails), !!tested);
    if (op === 'check') this.fatalChecks.add(copy);
  }

  private failIf(condition: Value, isOverflow = false): Value {
    this.mayFail = true;
    this.mayProtectAccesses ||= !isOverflow;
    return this.builder.append('check', 'none', [this.builder.op('not', condition)]);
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
