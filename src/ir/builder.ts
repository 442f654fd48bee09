/** Builds IR, for lowering and for the passes. `ops.ts` defines the operations that these methods append. */
import type { Fault } from '../../runtime/abi/faults.js';
import { type Block, edgeTo, type Func, jumpTo, type Range, type Terminator, type Value, type Variable } from './ir.js';
import { type Location, NO_LOCATION } from './location.js';
import { isComparison, type Op, type PureOp } from './ops.js';
import { isVector, laneOf, type Type } from './types.js';
import { type Routine, signatureOf } from './routines.js';

/** A value, or a number, which stands for a constant of the type that the instruction needs there. */
export type Operand = Value | number;

/** The fields of a load or a store. See `Value`. */
export interface Access {
  readonly offset?: number;
  readonly aliasClass?: string;
  readonly bounds?: Range;
  readonly bytes?: Value['bytes'];
}

/** What a fault's message adds: a string constant, and up to two numbers for its placeholders. */
export interface Cause {
  readonly text?: number;
  readonly numbers?: readonly Value[];
}

/** A cursor at the end of a block. It appends instructions, and moves on to another block when it ends one. */
export class Builder {
  /** The location of new instructions and blocks. */
  location: Location;
  /** The `position` of new blocks. */
  position: number;

  constructor(
    readonly func: Func,
    public block: Block = func.entry,
  ) {
    this.location = block.location;
    this.position = block.position;
  }

  get line(): number {
    return this.location.line;
  }

  /** Moves to another line of the same file and procedure. */
  set line(line: number) {
    this.location = { line, file: this.location.file, procedure: this.location.procedure };
  }

  operand(type: Type, operand: Operand): Value {
    if (typeof operand !== 'number') return operand;
    return isVector(type)
      ? this.convert(this.func.constant(laneOf(type), operand), type)
      : this.func.constant(type, operand);
  }

  i32 = (number: number): Value => this.func.constant('i32', number);
  i64 = (number: number): Value => this.func.constant('i64', number);
  f64 = (number: number): Value => this.func.constant('f64', number);

  append(op: Op, type: Type, args: Value[], details?: Partial<Value>): Value {
    const value = Object.assign(this.func.newValue(op, type, [...args]), details);
    value.block = this.block;
    value.location = this.location;
    this.block.instructions.push(value);
    return value;
  }

  /** Appends a pure operation. Its operands all take the type of the first that is a `Value`. */
  op(op: PureOp, ...operands: Operand[]): Value {
    const { type } = operands.find((operand) => typeof operand !== 'number') as Value;
    const args = operands.map((operand) => this.operand(type, operand));
    return this.append(op, isComparison(op) || op === 'not' ? (isVector(type) ? 'i32x4' : 'i32') : type, args);
  }

  select(condition: Value, ifTrue: Value, ifFalse: Operand): Value {
    return this.append('select', ifTrue.type, [condition, ifTrue, this.operand(ifTrue.type, ifFalse)]);
  }

  convert(value: Value, type: Type): Value {
    if (value.op === 'const' && value.type === 'i32' && type === 'i64') return this.i64(value.number);
    return value.type === type ? value : this.append('convert', type, [value]);
  }

  demote(double: Value): Value {
    return this.append('demote', 'f32', [double]);
  }

  fits(value: Value, bounds: Range): Value {
    return this.append('fits', 'i32', [value], { bounds });
  }

  nonFinite(float: Value): Value {
    return this.append('nonFinite', 'i32', [float]);
  }

  get(variable: Variable): Value {
    return this.append('get', variable.type, [], { variable });
  }

  set(variable: Variable, value: Operand): void {
    this.append('set', 'none', [this.operand(variable.type, value)], { variable });
  }

  load(type: Type, address: Operand, { offset = 0, aliasClass, bounds, bytes }: Access = {}): Value {
    return this.append('load', type, [this.operand('i32', address)], { number: offset, aliasClass, bounds, bytes });
  }

  store(address: Operand, value: Value, { offset = 0, aliasClass, bytes }: Access = {}): void {
    this.append('store', 'none', [this.operand('i32', address), value], { number: offset, aliasClass, bytes });
  }

  private argumentsFor(routine: Routine, operands: Operand[]): Value[] {
    const { parameters } = signatureOf(routine);
    return operands.map((operand, index) => this.operand(parameters[index], operand));
  }

  call(routine: Routine, ...operands: Operand[]): Value {
    return this.append('call', signatureOf(routine).result, this.argumentsFor(routine, operands), { routine });
  }

  invoke(callee: Func, args: Value[]): Value {
    return this.append('invoke', callee.result, args, { callee });
  }

  /**
   * Invokes a function that a pass has made out of this one's own code. The call is no part of the program, so it
   * records no location, and does not unwind by itself.
   */
  invokePart(callee: Func, args: Value[]): Value {
    return Object.assign(this.invoke(callee, args), { location: NO_LOCATION, isCaught: true });
  }

  /** Invokes a function that has no result, with an exception edge to `landing`. */
  invokeCatching(callee: Func, args: Value[], landing: Block, outputs?: Value['outputs']): void {
    const next = this.newBlock();
    this.enter(this.newBlock());
    this.invoke(callee, args).outputs = outputs;
    this.finish({ kind: 'catch', edges: [edgeTo(next), edgeTo(landing)] }, next);
  }

  /**
   * Gives `fast`, or what the routine returns in the rare case that `condition` holds. If `fast` is a single, a double
   * from the routine is converted to one.
   */
  slowPath(condition: Value, fast: Operand, routine: Routine, ...operands: Operand[]): Value {
    const { result } = signatureOf(routine);
    const args = [
      condition,
      this.operand(result === 'none' ? 'i32' : result, fast),
      ...this.argumentsFor(routine, operands),
    ];
    return this.append('slowPath', args[1].type === 'f32' ? 'f32' : result, args, { routine });
  }

  check(condition: Operand, fault: Fault, { text, numbers = [] }: Cause = {}): void {
    this.append('check', 'none', [this.operand('i32', condition), ...numbers], { fault, cause: text });
  }

  index(whole: Value, count: Operand, fault: Fault, { text, numbers = [whole] }: Cause = {}): Value {
    return this.append('index', 'i32', [whole, this.operand('i32', count), ...numbers], { fault, cause: text });
  }

  newBlock(): Block {
    const block = this.func.newBlock(this.location, this.position);
    block.isFallback = this.block.isFallback;
    return block;
  }

  /** Ends the block. What is appended next goes to `next`, or is unreachable without one. */
  finish(end: Terminator, next: Block = this.newBlock()): void {
    this.block.end = end;
    this.block = next;
  }

  jump(to: Block): void {
    this.finish(jumpTo(to));
  }

  /** Ends the block with a jump to `block`, and goes on appending there. */
  enter(block: Block): void {
    this.finish(jumpTo(block), block);
  }

  /** Jumps to `to` if the condition holds, and otherwise falls through to a new block. */
  jumpIf(condition: Value, to: Block): void {
    const next = this.newBlock();
    this.finish({ kind: 'branch', value: condition, edges: [edgeTo(to), edgeTo(next)] }, next);
  }

  /** Jumps to `targets[index]`, or falls through to a new block if there is none. */
  jumpAmong(index: Value, targets: Block[]): void {
    const next = this.newBlock();
    this.finish({ kind: 'switch', value: index, edges: [...targets, next].map((to) => edgeTo(to)) }, next);
  }

  return(value?: Value): void {
    this.finish({ kind: 'return', value, edges: [] });
  }

  /** Ends the block after an instruction that never returns. */
  stop(): void {
    this.finish({ kind: 'unreachable', edges: [] });
  }

  fail(fault: Fault): void {
    this.check(0, fault);
    this.stop();
  }

  when(condition: Value, body: () => void): void {
    const after = this.newBlock();
    this.jumpIf(this.op('not', condition), after);
    body();
    this.enter(after);
  }

  /** Builds a loop that runs `body` for each i32 from `first` to `last`. Its counter is a `Variable`. */
  count(first: Operand, last: Value, body: (at: Value) => void): void {
    const counter: Variable = { name: 'counter', type: 'i32' };
    const [head, after] = [this.newBlock(), this.newBlock()];
    this.set(counter, first);
    this.jumpIf(this.op('lt', last, first), after);
    this.enter(head);
    const at = this.get(counter);
    body(at);
    const next = this.op('add', at, 1);
    this.set(counter, next);
    this.jumpIf(this.op('lt', last, next), after);
    this.finish(jumpTo(head), after);
  }
}

/**
 * Rebuilds a block. `rewrite` is called for each instruction, with a builder that appends where the instruction stood.
 * The instruction stays only if `rewrite` calls `keep`, so code can be put before it, after it or in its place.
 */
export function rewriteBlock(
  func: Func,
  block: Block,
  rewrite: (value: Value, builder: Builder, keep: () => void) => void,
): void {
  const { instructions } = block;
  const builder = new Builder(func, block);
  block.instructions = [];
  for (const value of instructions) {
    builder.location = value.location;
    rewrite(value, builder, () => block.instructions.push(value));
  }
}

export function allOf(builder: Builder, conditions: Value[]): Value {
  return conditions.reduce((all, condition) => builder.op('and', all, condition), builder.i32(1));
}
