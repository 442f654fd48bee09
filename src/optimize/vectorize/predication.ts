import type { Corners } from '../../analysis/affine.js';
import type { Footprint, LoopAccess } from '../../analysis/dependence.js';
import { type CanonicalLoop, type Nest, Unsuitable } from '../../analysis/loop-nest.js';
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
export interface Cell {
  readonly accesses: LoopAccess[];
  readonly address: Value;
  value: Value;
  /** Whether this pass has stored it. */
  isStored: Value;
}

/** A parameter of a loop's header, with what it is given on entry and for the next pass. */
export interface Carried {
  readonly param: Value;
  readonly first: Value;
  next: Value;
}

/** A straight stretch of a pass. Its `check`s say when the pass has to be left to the plain loop. */
export interface Stretch {
  readonly block: Block;
  /** For an inner loop. */
  readonly repeat?: { readonly carried: Carried[]; goesOn: Value };
}

/**
 * One pass of a loop without its branches: both sides are worked out, and `select` chooses. It is made of new values in
 * blocks that nothing reaches, apart from the loop's own parameters.
 */
export class FlatIteration {
  readonly stretches: Stretch[] = [];
  readonly carried: Carried[];
  readonly cells = new Map<string, Cell>();
  /** Those that are not a cell's. */
  readonly accesses: LoopAccess[] = [];
  /** For each load and store of the copy, the one as written. */
  readonly originals = new Map<Value, Value>();
  /** The conditions of the checks that are left out, since they are made before the loop. */
  readonly required: Value[] = [];
  /** Whether any check is left in. */
  mayFail = false;
  /** What a least or greatest value that must be finite is chosen from, and what every pass tests for that anyway. */
  private readonly candidates = new Set<Value>();
  private readonly testedFinite = new Set<Value>();
  private readonly copies = new Map<Value, Value>();
  private readonly ways = new Map<Block, { when: Value; args: Value[] }[]>();
  private readonly builder: Builder;

  constructor(
    private readonly nest: Nest,
    private readonly corners: Corners,
  ) {
    const { loop, entry, back } = nest.outer;
    this.builder = new Builder(nest.loops.graph.func, loop.header);
    this.begin();
    for (const param of loop.header.params) this.copies.set(param, param);
    for (const block of loop.blocks)
      for (const store of block.instructions) if (store.op === 'store') this.noteCell(store);
    this.flatten(loop, undefined);
    for (const value of this.candidates)
      if (!this.testedFinite.has(value)) this.failIf(this.builder.nonFinite(this.copyOf(value)));
    this.carried = loop.header.params.map((param, at) => ({
      param,
      first: entry.args[at],
      next: this.copyOf(back.args[at]),
    }));
  }

  footprint(): Footprint {
    const { cells, accesses, mayFail } = this;
    return { cells: [...cells.values()].map((cell) => cell.accesses), accesses, mayFail };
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

  private begin(repeat?: Stretch['repeat']): void {
    this.stretches.push({ block: (this.builder.block = this.builder.newBlock()), repeat });
  }

  private keyOf(access: Value): string | undefined {
    const { affine, outer } = this.nest;
    const isSteady = affine.countersOf(access.args[0])?.every((counter) => counter === outer.counter);
    return isSteady
      ? [access.aliasClass, heldBy(access).type, access.bytes, access.number, affine.keyOf(access.args[0])].join()
      : undefined;
  }

  private noteCell(store: Value): void {
    const key = this.keyOf(store);
    if (key === undefined || this.cells.has(key)) return;
    const address = this.copyOf(store.args[0]);
    const value = Object.assign(this.append(store, [address]), { op: 'load', type: store.args[1].type });
    this.cells.set(key, { accesses: [], address, value, isStored: this.builder.i32(0) });
  }

  private flatten(loop: Loop, inside: CanonicalLoop | undefined): void {
    const { loops, inner, outer } = this.nest;
    for (const block of loop.blocks) {
      const child = inner.find((each) => each.loop.header === block && each !== inside);
      if (child) this.flattenInner(child);
      if (loops.of(block) !== loop || (block !== loop.header && !this.ways.has(block))) continue;
      const { test, foot } = inside ?? outer;
      const when = block === loop.header ? this.builder.i32(1) : this.merge(block, block === foot ? undefined : test);
      for (const value of block.instructions) this.copyInstruction(value, when, inside);
      if (block !== test && block !== foot) this.leave(block, when);
      // The outer loop's last pass, which skips the foot, is left to the plain loop.
      else if (block === test && foot) this.follow(edgeTo(foot), inside ? this.goesOn(inside) : when);
    }
  }

  private flattenInner(child: CanonicalLoop): void {
    const { builder } = this;
    const { loop, entry, back, exit } = child;
    if (!isConstant(this.ways.get(loop.header)?.[0].when ?? builder.i32(0), 1)) throw new Unsuitable();
    const stores = loop.instructions().filter(({ op }) => op === 'store');
    const cells = [...new Set(stores.flatMap((store) => this.cells.get(this.keyOf(store) as string) ?? []))];
    const firsts = [...entry.args.map(this.copyOf), ...cells.flatMap(({ value, isStored }) => [value, isStored])];
    const repeat = { carried: [] as Carried[], goesOn: builder.i32(0) };
    this.begin(repeat);
    const params = firsts.map(({ type }) => builder.func.addParam(builder.block, type));
    const held = params.slice(entry.args.length);
    loop.header.params.forEach((param, at) => this.copies.set(param, params[at]));
    cells.forEach((cell, at) => ([cell.value, cell.isStored] = held.slice(2 * at)));
    this.flatten(loop, child);
    const nexts = [...back.args.map(this.copyOf), ...cells.flatMap(({ value, isStored }) => [value, isStored])];
    repeat.carried = params.map((param, at) => ({ param, first: firsts[at], next: nexts[at] }));
    repeat.goesOn = this.goesOn(child);
    this.begin();
    this.follow(exit, builder.i32(1));
  }

  private goesOn({ test, exit }: CanonicalLoop): Value {
    const condition = this.copyOf(test.end.value as Value);
    return test.end.edges[1] === exit ? condition : this.builder.op('not', condition);
  }

  private follow({ to, args }: Edge, when: Value): void {
    this.ways.set(to, [...(this.ways.get(to) ?? []), { when, args: args.map(this.copyOf) }]);
  }

  private leave(block: Block, when: Value): void {
    const { value, edges } = block.end;
    const taken = value ? this.nest.decided.get(block) : 0;
    if (taken !== undefined) return this.follow(edges[taken], when);
    const holds = this.truthOf(value as Value);
    this.follow(edges[0], this.both(when, holds));
    this.follow(edges[1], this.both(when, this.builder.op('not', holds)));
  }

  /** Gives the block's parameters their values, and says when it is run. */
  private merge(block: Block, test: Block | undefined): Value {
    const { graph } = this.nest.loops;
    const ways = this.ways.get(block) as { when: Value; args: Value[] }[];
    const [last, ...others] = ways.toReversed();
    block.params.forEach((param, at) =>
      this.copies.set(
        param,
        others.reduce((chosen, { when, args }) => this.choose(when, args[at], chosen), last.args[at]),
      ),
    );
    if (test && graph.dominates(block, test)) return this.builder.i32(1);
    return ways.map(({ when }) => when).reduce((a, b) => this.builder.op('or', a, b));
  }

  private truthOf(condition: Value): Value {
    const copy = this.copyOf(condition);
    return isBoolean(copy) ? copy : this.builder.op('ne', copy, 0);
  }

  private both = (when: Value, condition: Value): Value =>
    isConstant(when, 1) ? condition : this.builder.op('and', when, condition);

  private choose = (when: Value, ifTrue: Value, ifFalse: Value): Value =>
    isConstant(when, 1) || ifTrue === ifFalse ? ifTrue : this.builder.select(when, ifTrue, ifFalse);

  private copyInstruction(value: Value, when: Value, inside: CanonicalLoop | undefined): void {
    const { op, args } = value;
    const isConditional = !isConstant(when, 1);
    if (op === 'load' || op === 'store') return this.copyAccess({ original: value, inside, isConditional }, when);
    if (op === 'check' && (this.nest.outer.loop.isInvariant(args[0]) || this.corners.canRequire(args[0])))
      return void this.required.push(args[0]);
    if (op === 'check' || op === 'slowPath') return this.copyTest(value, when);
    if (!canRunAnywhere(value) && isConditional) throw new Unsuitable();
    this.copyOf(value);
  }

  /** A check that would fail, or a rescue that would be needed, leaves the pass to the plain loop. */
  private copyTest(test: Value, when: Value): void {
    const { builder, corners } = this;
    const { loop, entry, back } = this.nest.outer;
    const { op, args } = test;
    if (op === 'slowPath') this.copies.set(test, this.copyOf(args[1]));
    const failure = op === 'slowPath' ? args[0] : args[0].op === 'not' ? args[0].args[0] : undefined;
    if (failure && loop.isInvariant(failure) && isConstant(when, 1))
      return void corners.conditions.push(corners.builder.op('eq', failure, 0));
    const tested = failure?.op === 'nonFinite' ? failure.args[0] : undefined;
    const at = loop.header.params.indexOf(tested as Value);
    const next = back.args.at(at);
    // The greatest so far is finite if its first value and every candidate is. Without this test it can be kept lane by lane.
    if (at >= 0 && (next?.op === 'min' || next?.op === 'max') && next.args[0] === tested) {
      corners.conditions.push(corners.builder.op('not', corners.builder.nonFinite(entry.args[at])));
      return void this.candidates.add(next.args[1]);
    }
    if (tested && isConstant(when, 1)) this.testedFinite.add(tested);
    const truth = this.truthOf(args[0]);
    this.failIf(this.both(when, op === 'check' ? builder.op('not', truth) : truth));
  }

  private failIf(condition: Value): void {
    this.mayFail = true;
    this.builder.append('check', 'none', [this.builder.op('not', condition)]);
  }

  private copyAccess(access: LoopAccess, when: Value): void {
    const { original, isConditional } = access;
    const { op, args } = original;
    const cell = this.cells.get(this.keyOf(original) as string);
    if (!cell) {
      const isAffine = this.nest.affine.countersOf(args[0]);
      if (op === 'store' ? isConditional || !isAffine : isConditional && !isAffine) throw new Unsuitable();
      this.accesses.push(access);
      return void this.copyOf(original);
    }
    cell.accesses.push(access);
    if (op === 'load') return void this.copies.set(original, cell.value);
    cell.value = this.choose(when, this.copyOf(args[1]), cell.value);
    cell.isStored = this.choose(when, this.builder.i32(1), cell.isStored);
  }
}
