import type { Fault } from '../../runtime/abi/faults.js';
import type { Segment } from '../../runtime/abi/layouts.js';
import type { Routine } from './routines.js';

/**
 * An operation on vectors works lane by lane. A comparison then gives a mask: an i32x4 whose bits are all set in each
 * lane for which it holds. `select` takes such a mask, and a shift takes one i32 count.
 */
export type Vector = 'i32x4' | 'i64x2' | 'f32x4' | 'f64x2';
export type Type = 'i32' | 'i64' | 'f32' | 'f64' | Vector | 'none';

/**
 * Operations that depend on their operands alone. Integers wrap. Comparisons give an i32, and are false on NaN except
 * `ne`. Where a condition below is not met, the result is arbitrary. `testing/evaluator.ts` spells all of this out.
 */
export const PURE_OPS = [
  'add',
  'sub',
  'mul',
  'neg',
  'abs',
  /** These two give their first operand if either is NaN. */
  'min',
  'max',
  /** On integers, neither operand is negative, and a divisor of zero traps. */
  'div',
  /** What `div` leaves over, on the same terms. It takes integers alone. */
  'modulo',
  /** These two take i32s of either sign, and cut towards zero. A divisor of zero traps, as does -2^31 over -1. */
  'quotient',
  'remainder',
  'floor',
  'trunc',
  'sqrt',
  /** floor(x + 1/2), for a double x below 2^52 in size. Beyond that it is within 1 of x. */
  'round',
  /** The nearest whole number, with halves going away from zero. */
  'roundAway',
  'and',
  'or',
  'xor',
  /** These two shift by less than the width of the type. */
  'shl',
  'shr',
  'popcount',
  'eq',
  'ne',
  'lt',
  'le',
  /** 0 ≤ first < second, on integers of which the second is not negative. */
  'below',
  'not',
  /** Whether a float is an infinity or a NaN, which is what an overflow leaves. It takes no vector. */
  'nonFinite',
  /** (condition, ifTrue, ifFalse) */
  'select',
  /**
   * Between any two types, for a number that both can hold. Only from i64 to i32 may it be any: that wraps. A number
   * fills a vector of its own type, and two lanes are made of the first two of four.
   */
  'convert',
  /** (low, high): the i64 of two i32s. */
  'join',
  /** The upper half of an i64. */
  'high',
  /** The f32 nearest to an f64. Of an f64x2 it makes the first two lanes, and zeros. */
  'demote',
  /** Whether the operand lies in `bounds`, whose ends are whole numbers that its type can hold. */
  'fits',
  /** The operand itself, with all that is known of it at this point. */
  'refine',
  /** An element of `table`, which is at the address `number`. */
  'datum',
  /** The i64 that has the bits of an f64, or the reverse. */
  'reinterpret',
  /** (address): an f64 of the tables of `routine`, at the offset `number`. Every address that it can be given is valid. */
  'lookup',
  /** (vector): its lane `number`. */
  'lane',
  /** (vector, number): the vector with that in its lane `number`. */
  'withLane',
  /** (one, other): four of their eight 32-bit words, which the octal digits of `number` name, from the lowest. */
  'shuffle',
  /** Whether a mask has any bit set. */
  'any',
] as const;
export type PureOp = (typeof PURE_OPS)[number];

export type Op =
  | PureOp
  | 'const'
  | 'param'
  /** Read and write `variable`, until SSA construction removes them. */
  | 'get'
  | 'set'
  /** (address) and (address, value, held?), at the offset `number`. Storing what is `held` there already does nothing. */
  | 'load'
  | 'store'
  /** Calls `routine`. */
  | 'call'
  /** Calls `callee`, or without one the function whose table index is the first operand. */
  | 'invoke'
  /**
   * (condition, culprit?, other?): raises the fatal `fault` unless the condition holds. The numbers, of any type, are
   * those of its `cause`. An overflow of the culprit is reported first. A guard has a `deopt` instead of a fault.
   */
  | 'check'
  /** (whole double, count, culprit, other?): the double as an i32, after a check that it is `below` the count. */
  | 'index'
  /** (condition, usual, ...arguments): the usual value, or if the condition holds, what `routine` gives. */
  | 'slowPath';

/** The values that a number can take: from `low` to `high`, integers only if `whole`, and perhaps NaN. */
export interface Range {
  readonly low: number;
  readonly high: number;
  readonly whole: boolean;
  readonly nan: boolean;
}

/** The line of code whose faults are reported at the line that called it. */
export const CALLERS_LINE = -2;

/**
 * A line that also says which statement is meant, for a program that goes on from its faults. Passes carry it as any
 * other line, and a fault leaves the `mark`, which is above 0, in `CONTROL.statementId`.
 */
export const withStatementId = (line: number, mark: number): number => line + mark * 2 ** 32;
export const lineOf = (marked: number): number => marked % 2 ** 32;
export const statementIdOf = (marked: number): number => Math.trunc(marked / 2 ** 32);

/** An instruction and its result, a block parameter, or a constant (which belongs to no block). */
export class Value {
  block: Block | undefined = undefined;
  line = CALLERS_LINE;
  /** A constant's value, or an offset. */
  number = 0;
  variable: Variable | undefined = undefined;
  routine: Routine | undefined = undefined;
  callee: Func | undefined = undefined;
  fault: Fault | undefined = undefined;
  /** A string constant that the fault's message adds. */
  cause: number | undefined = undefined;
  /**
   * Loads and stores of different regions never touch the same memory, nor do one that has a region and one that has
   * none. On a call it names the string variable that is assigned.
   */
  aliasClass: string | undefined = undefined;
  /** For a load or a store that moves fewer than four bytes of each i32, with their sign. What is stored must fit in them. */
  bytes: 1 | 2 | undefined = undefined;
  /** For a check that is a guard. */
  deopt: DeoptState | undefined = undefined;
  /** What is known of the result of a load, a call or a rescue's routine, or of a parameter. */
  bounds: Range | undefined = undefined;
  table: Float64Array | undefined = undefined;
  /** Set when a pass retires this value; `applyReplacements` then updates its users. */
  replacement: Value | undefined = undefined;

  constructor(
    readonly id: number,
    public op: Op,
    public type: Type,
    public args: Value[],
  ) {}
}

/**
 * How a function goes on when a guard fails. The guard's other operands are stored as `types`, 8 bytes apart from
 * `address`, and the function gives what `target` gives for the argument `site`.
 */
export interface DeoptState {
  readonly target: Func;
  readonly site: number;
  readonly address: number;
  readonly types: readonly Type[];
}

/** An array of numbers that only the loads and stores of its region reach, and that starts as zeros. */
export interface NonEscapingArray {
  /** Where its elements are. Without `heap`, this is the offset of each access. */
  readonly address: number;
  readonly count: number;
  /** If it may have others: the address of two i32s that hold their address and their count. */
  readonly heap?: number;
}

/** Something assignable. It starts as zero. */
export interface Variable {
  readonly name: string;
  readonly type: Type;
  /** Where it is kept when more than one function needs it. */
  memorySlot?: MemorySlot;
  /** What is true of every value that it is given. */
  readonly bounds?: Range;
}

export interface MemorySlot {
  /** The variable that holds the address which `offset` is from, if it is not absolute. */
  readonly frame?: Variable;
  readonly offset: number;
  /** The function on whose entry the variable is fresh. Without one it outlives the module's run. */
  readonly owner?: Func;
  /** Whether code that the compiler cannot see may read or write it, as through an argument of `call`. */
  exposed: boolean;
}

export interface Edge {
  to: Block;
  args: Value[];
}

export interface Terminator {
  /**
   * `branch` takes its first edge if `value` is not zero, and `switch` its last if no other has that index.
   * `gosub` has edges to the subroutine and to where it comes back. It and `gosubReturn` take the address of
   * a stack slot, and are gone before SSA construction.
   */
  kind: 'jump' | 'branch' | 'switch' | 'return' | 'unreachable' | 'gosub' | 'gosubReturn';
  value?: Value;
  edges: Edge[];
}

export class Block {
  params: Value[] = [];
  instructions: Value[] = [];
  end: Terminator = { kind: 'unreachable', edges: [] };
  /** Whether it is in the copy of a loop that runs only when a guard fails. */
  isFallback = false;

  constructor(
    readonly id: number,
    /** The source line that it belongs to. */
    readonly line: number,
    /** Its statement's place in the program text. */
    public position: number,
  ) {}

  /** Appends instructions that were another block's. */
  adopt(instructions: readonly Value[]): void {
    for (const value of instructions) {
      value.block = this;
      this.instructions.push(value);
    }
  }
}

export class Func {
  private blockIds = 0;
  private valueIds = 0;
  private readonly constants = new Map<string, Value>();
  /** Nothing jumps to it, and its parameters are the function's. */
  readonly entry: Block = this.newBlock(CALLERS_LINE, 0);
  /** Whether it carries on after a fatal fault in a function that it invokes. */
  catches = false;
  /** Whether whatever invokes it carries on after a fatal fault in it. */
  isCaught = false;
  /** Whether a run enters it just once. */
  runsOnce = false;
  /** Whether it is a slow path, not worth a copy at each call. */
  isRare = false;
  /** Whether it is left unoptimized, and keeps its variables at their homes, so that any number of entries cost little. */
  isUnoptimized = false;
  /** Whether it is one of the many into which a huge function is cut. */
  isSplitPart = false;
  /** By region. Another function that has the same region may mean the same array. */
  readonly nonEscapingArrays = new Map<string, NonEscapingArray>();

  constructor(
    readonly name: string,
    readonly result: Type,
  ) {}

  /** More than the id of any value in it. */
  get valueCount(): number {
    return this.valueIds;
  }

  newBlock(line: number, position: number): Block {
    return new Block(this.blockIds++, line, position);
  }

  newValue(op: Op, type: Type, args: Value[] = []): Value {
    return new Value(this.valueIds++, op, type, args);
  }

  addParam(block: Block, type: Type): Value {
    const param = this.newValue('param', type);
    param.block = block;
    block.params.push(param);
    return param;
  }

  /** Equal constants are one value. An i64 must be below 2^53 in size. */
  constant(type: Type, number: number): Value {
    if (type === 'i32') number |= 0;
    if (type === 'f32') number = Math.fround(number);
    const key = type + number;
    let value = this.constants.get(key);
    if (!value) {
      value = this.newValue('const', type);
      value.number = number + 0;
      this.constants.set(key, value);
    }
    return value;
  }
}

/** All that becomes one wasm module. */
export interface Program {
  functions: Func[];
  /** Functions by their exported names. */
  readonly exports: Map<string, Func>;
  /** Functions that are called through the table, by index. */
  readonly table: Map<number, Func>;
  readonly memory: Memory;
  /** Whether a fatal fault can return, because the code may run inside a subprogram. */
  readonly unwinds: boolean;
  /** Library routines that a host needs to reach. */
  readonly exportedRoutines: readonly Routine[];
}

/** Where a program's data goes. Addresses are known while it is compiled. */
export interface Memory {
  readonly segments: readonly Segment[];
  /** Zeros. */
  reserve(bytes: number): number;
  constant(bytes: Uint8Array): number;
  /** Storage that every module of a session finds at the same address. */
  persistent(key: string, bytes: number): number;
  /** A table index. */
  reserveTableIndex(): number;
}

const pureOps = new Set<Op>(PURE_OPS);
export const isPure = (value: Value): boolean => pureOps.has(value.op);

/**
 * Whether an instruction may be moved past a branch or a check, and so run where the program would not have run it.
 * A pure one may, since an arbitrary result that nothing uses does no harm, unless it can trap: an integer division
 * whose divisor may be zero, or a datum, whose index is in range only after its check. Every pass that moves code
 * asks here. One that also moves a load must show for itself that the address is valid.
 */
export function canRunAnywhere(value: Value): boolean {
  const { op, type, args } = value;
  if (op === 'div' && isInteger(type)) return args[1].op === 'const' && args[1].number !== 0;
  if (isSignedDivision(op) || op === 'modulo') return args[1].op === 'const' && args[1].number > 0;
  return isPure(value) && op !== 'datum';
}

/** Whether an instruction changes nothing, so that a copy of the code may run it a second time. It may still fail. */
export const isRepeatable = (value: Value): boolean =>
  isPure(value) || value.op === 'load' || value.op === 'check' || value.op === 'index';

const BYTES = { i32: 4, f32: 4, i64: 8, f64: 8, i32x4: 16, i64x2: 16, f32x4: 16, f64x2: 16, none: 0 };
/** What a load gives, or a store takes. */
export const heldBy = (access: Value): Value => access.args[1] ?? access;
export const widthOf = (access: Value): number =>
  access.bytes ? access.bytes * (heldBy(access).type === 'i32' ? 1 : 4) : BYTES[heldBy(access).type];

export const VECTORS: Partial<Record<Type, Vector>> = { i32: 'i32x4', i64: 'i64x2', f32: 'f32x4', f64: 'f64x2' };
export const isVector = (type: Type): type is Vector => type[3] === 'x';
export const laneOf = (type: Type): Type => type.slice(0, 3) as Type;

export const isInteger = (type: Type): boolean => type === 'i32' || type === 'i64';
export const isFloat = (type: Type): boolean => type === 'f32' || type === 'f64';
/** The largest finite number of a floating type. */
export const largestOf = (type: Type): number => (type === 'f32' ? 2 ** 128 - 2 ** 104 : Number.MAX_VALUE);
export const finiteRange = (type: Type): Range => ({
  low: -largestOf(type),
  high: largestOf(type),
  whole: false,
  nan: false,
});
export const isRounding = (op: Op): boolean => op === 'floor' || op === 'trunc' || op === 'round' || op === 'roundAway';
export const isSignedDivision = (op: Op): boolean => op === 'quotient' || op === 'remainder';
export const isComparison = (op: Op): boolean =>
  op === 'eq' || op === 'ne' || op === 'lt' || op === 'le' || op === 'below';
export const isConstant = (value: Value, number: number): boolean => value.op === 'const' && value.number === number;

export const edgeTo = (to: Block, args: Value[] = []): Edge => ({ to, args });
export const jumpTo = (to: Block, args: Value[] = []): Terminator => ({ kind: 'jump', edges: [edgeTo(to, args)] });

/** Whether an i32 is plainly 0 or 1. */
export function isBoolean({ op, args }: Value, depth = 6): boolean {
  const holds = (arg: Value): boolean => isBoolean(arg, depth - 1);
  if (op === 'and' || op === 'or') return depth > 0 && (op === 'and' ? args.some(holds) : args.every(holds));
  return isComparison(op) || op === 'not' || op === 'fits' || op === 'nonFinite' || op === 'any';
}
