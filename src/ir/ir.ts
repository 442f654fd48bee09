/**
 * The intermediate representation, which every front end lowers to. A `Func` is a control-flow graph of basic blocks. A
 * `Block` is a list of instructions and a terminator, and an instruction is the same object as its result, a `Value`.
 * The types are in `types.ts`, and the operations in `ops.ts`.
 * `basjit build --emit ir` prints the IR, and `--emit passes` does so after each pass.
 *
 *     for i = 1 to 900            b1(%i: f64, %s: f64):
 *       let s = s + a(i)            %at: i32 = index subscript %i, 901, %i
 *     next i                        %offset: i32 = shl %at, 3
 *                                   %a: f64 = load %offset +306560 in a()
 *                                   %sum: f64 = add %s, %a
 *                                   %next: f64 = add %i, 1
 *                                   %more: i32 = le %next, 900
 *                                   branch %more, b1(%next, %sum), b2
 *
 * - Blocks have parameters in place of phi nodes, as in Cranelift and MLIR. Each edge passes an argument for each.
 * - Lowering does not build SSA form. It reads and writes a `Variable` with `get` and `set`, which leaves the early
 *   passes free to copy and rewire blocks. `ssa.ts` then removes them.
 * - Run-time errors add no edges to the graph. A `check` or an `index` is an instruction that raises a fatal fault if
 *   its test fails. A `slowPath` is one that calls the library in a rare case, and goes on. So a loop's body is often
 *   one block, and only the emitter makes branches of these.
 * - A load or a store may name an alias class, such as `a()` above. Accesses of different classes never overlap.
 * - A variable that other code can see also has a memory slot. `legalize/memory-slots.ts` adds its loads and stores.
 *
 * No BASIC program can see the sign of a zero, so no pass has to preserve it.
 */
import type { Fault } from '../../runtime/abi/faults.js';
import type { Segment } from '../../runtime/abi/layouts.js';
import { type Location, NO_LOCATION } from './location.js';
import { isComparison, isSignedDivision, type Op, PURE_OPS } from './ops.js';
import type { Routine } from './routines.js';
import { isInteger, largestOf, type Type } from './types.js';

/** An interval: the numbers from `low` to `high` inclusive, only the integers if `whole`, and also NaN if `nan`. */
export interface Range {
  readonly low: number;
  readonly high: number;
  readonly whole: boolean;
  readonly nan: boolean;
}

/** An SSA value: an instruction with its result, a block parameter, or a constant. `op` says which fields apply. */
export class Value {
  /** The block that defines the value. A constant has none. */
  block: Block | undefined = undefined;
  /** Where a fault is reported. */
  location = NO_LOCATION;
  /** The immediate: a constant's value, the offset of a memory access, a lane's index or a shuffle's pattern. */
  number = 0;
  /** The variable of a `get` or a `set`. */
  variable: Variable | undefined = undefined;
  /** The library routine of a `call`, a `slowPath` or a `lookup`. */
  routine: Routine | undefined = undefined;
  /** The function of a direct `invoke`. */
  callee: Func | undefined = undefined;
  /** For an `invoke`: the variables that receive the callee's `outputs`. Gone before SSA construction. */
  outputs: readonly (Variable | undefined)[] | undefined = undefined;
  /**
   * Whether a fatal fault in a call goes on to the next instruction, with `CONTROL.unwinding` set, and does not unwind.
   */
  isCaught = false;
  /** The fault that a `check` or an `index` raises. */
  fault: Fault | undefined = undefined;
  /** A string constant that the fault's message adds, with placeholders for the check's numbers. */
  cause: number | undefined = undefined;
  /**
   * The part of memory that a load or a store accesses, such as one array. Accesses of different classes never overlap,
   * nor do one that has a class and one that has none. On a call it names the string variable that is assigned.
   */
  aliasClass: string | undefined = undefined;
  /** The width of a narrow access to an i32, or to each i32 lane. A load extends the sign; what is stored must fit. */
  bytes: 1 | 2 | undefined = undefined;
  /** The deoptimization state, which makes a `check` a guard. */
  deopt: DeoptState | undefined = undefined;
  /**
   * The range that is known for a parameter, a load, or the result of the routine of a `call` or a `slowPath`. On
   * `fits` it is the range that is tested for.
   */
  bounds: Range | undefined = undefined;
  /** The numbers that a `datum` chooses among. */
  table: Float64Array | undefined = undefined;
  /** A forwarding pointer. A pass sets it to replace all uses of this value, which `applyReplacements` then does. */
  replacement: Value | undefined = undefined;

  constructor(
    /** Unique in its function, and small enough to index an array. */
    readonly id: number,
    public op: Op,
    /** The type of the result, which is `none` if there is no result. */
    public type: Type,
    /** The operands. */
    public args: Value[],
  ) {}
}

/**
 * What a guard does when it fails: it stores its live values, and returns what `target` returns. See
 * `optimize/speculation/deoptimization.ts`.
 */
export interface DeoptState {
  readonly target: Func;
  /** The number of the deoptimization point, which is the target's argument. */
  readonly point: number;
  /** The buffer for the live values, which lie 8 bytes apart. */
  readonly address: number;
  /** The types in which the target expects the live values. The guard's operands may since have been narrowed. */
  readonly types: readonly Type[];
}

/**
 * An array of numbers that starts as zeros, and whose elements no routine or subprogram is given access to. Only the
 * loads and stores of its alias class reach them.
 */
export interface NonEscapingArray {
  /** The address of its static storage, for `count` elements. Without `heap`, this is the offset of each access. */
  readonly address: number;
  readonly count: number;
  /** For an array that may get its storage at run time: the address of two i32s, which hold that address and count. */
  readonly heap?: number;
  /** Whether each call of a procedure has its own, in its frame. The other fields are then 0. */
  readonly isInFrame?: boolean;
}

/** A mutable variable, before SSA construction. It starts as zero. Its identity is the object, and not the name. */
export interface Variable {
  readonly name: string;
  readonly type: Type;
  /** Where the variable is kept in memory, if it turns out that other code needs it. */
  memorySlot?: MemorySlot;
  /** A range that holds every value that the variable is given. */
  readonly bounds?: Range;
}

export interface MemorySlot {
  /** The variable that holds the base address. Without one, `offset` is an absolute address. */
  readonly frame?: Variable;
  readonly offset: number;
  /** The function that the variable is local to, and on whose entry it is fresh. With none it outlives the run. */
  readonly owner?: Func;
  /** Whether code that the compiler cannot see may read or write the slot, as through an argument of `call`. */
  exposed: boolean;
}

/** A control-flow edge, with an argument for each parameter of the block that it leads to. */
export interface Edge {
  to: Block;
  args: Value[];
}

export interface Terminator {
  /**
   * - `branch` takes its first edge if `value` is not zero, and otherwise its second.
   * - `switch` takes the edge whose index is `value`, or its last if there is none.
   * - `return` gives `value`, if the function has a result.
   * - `gosub` has edges to the subroutine and to the continuation, where the subroutine comes back. `gosubReturn` has
   *   none. The `value` of both is the address of an entry of the `GOSUB` stack.
   * - `catch` ends a block that has one `invoke`. Its second edge is an exception edge, which is taken if a fatal fault
   *   has ended the callee.
   *
   * The last three are gone before SSA construction.
   */
  kind: 'jump' | 'branch' | 'switch' | 'return' | 'unreachable' | 'gosub' | 'gosubReturn' | 'catch';
  value?: Value;
  edges: Edge[];
}

/** A basic block. Only a fault or a failing guard leaves it before its terminator. */
export class Block {
  /** The block's phi nodes. Their operands are the arguments of the edges that lead here. */
  params: Value[] = [];
  instructions: Value[] = [];
  end: Terminator = { kind: 'unreachable', edges: [] };
  /** Whether the block is cold, as is the unspecialized copy that loop versioning leaves. Loop passes skip it. */
  isFallback = false;
  /** Whether the block heads a loop that is expected to make few iterations in the whole run. */
  isCold = false;

  constructor(
    /** Unique in its function. */
    readonly id: number,
    /** The statement that the block belongs to. */
    public location: Location,
    /** Its statement's position in the program text, by which function splitting keeps neighbouring lines together. */
    public position: number,
  ) {}

  /** Appends instructions that have been taken from another block. */
  adopt(instructions: readonly Value[]): void {
    for (const value of instructions) {
      value.block = this;
      this.instructions.push(value);
    }
  }
}

/** A function. It has no list of blocks: they are those that can be reached from `entry`. */
export class Func {
  private blockIds = 0;
  private valueIds = 0;
  private readonly constants = new Map<string, Value>();
  /** The entry block. No edge leads to it, and its parameters are the function's. */
  readonly entry: Block = this.newBlock(NO_LOCATION, 0);
  /**
   * The variables whose last values the caller receives, even after a fatal fault: a procedure's numbers by reference.
   */
  outputs: readonly Variable[] = [];
  /** Whether a run enters the function just once, as it does a main program. */
  runsOnce = false;
  /** Whether the function is never inlined, because it is seldom called or not worth a copy at each call. */
  isRare = false;
  /**
   * Whether the function reaches some memory under another alias class than its caller does. Only the call keeps their
   * accesses in order, so it is never inlined.
   */
  hasOwnAliasClasses = false;
  /**
   * Whether the function gets only `simplify`, and loads shared variables from their memory slots at each use. Few
   * values are then live between statements, so it can have an entry at each, as `ON ERROR` needs.
   */
  isUnoptimized = false;
  /** Whether the function is one of the parts that function splitting makes of a huge one. */
  isSplitPart = false;
  /**
   * The arrays that lowering found not to escape, by alias class. Any function may use them, under the same class.
   */
  readonly nonEscapingArrays = new Map<string, NonEscapingArray>();

  constructor(
    /** For printing and for the module's name section. It need not be unique. */
    readonly name: string,
    /** The type that the function returns, or `none`. */
    readonly result: Type,
  ) {}

  /** How many values have been made, which is more than the id of any. */
  get valueCount(): number {
    return this.valueIds;
  }

  newBlock(location: Location, position: number): Block {
    return new Block(this.blockIds++, location, position);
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

  /** Constants are interned, so equal ones are the same `Value`. An i64 must be below 2^53 in size. */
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
  /** The functions that can be called indirectly, by their index in wasm's table. */
  readonly table: Map<number, Func>;
  readonly memory: Memory;
  /**
   * Whether a fatal fault can return to the code that raised it, as inside a subprogram, rather than end the run. It
   * then sets `CONTROL.unwinding`, and each function returns at once, up to a call that is caught.
   */
  readonly unwinds: boolean;
  /** Whether the faults of the mathematical routines, such as an overflow, are only warnings, and so never unwind. */
  readonly survivesMathFaults: boolean;
  /** The address of each location's entry in the table that the library reads: see `legalize/location-table.ts`. */
  readonly locations: Map<Location, number>;
  /** The library routines that the module exports for its host. */
  readonly exportedRoutines: readonly Routine[];
}

/** Allocates a program's static data. Addresses are known at compile time. */
export interface Memory {
  /** The initialized data. */
  readonly segments: readonly Segment[];
  /** Returns the address of that many bytes of zeros. */
  reserve(bytes: number): number;
  /** Returns the address at which the module will hold `bytes`. */
  constant(bytes: Uint8Array): number;
  /** Returns the address of storage that every module of a session finds under the same key. */
  persistent(key: string, bytes: number): number;
  /** Returns an unused index in the table of functions. */
  reserveTableIndex(): number;
}

const pureOps = new Set<Op>(PURE_OPS);
export const isPure = (value: Value): boolean => pureOps.has(value.op);

/**
 * Whether an instruction may be moved above a branch or a check, to where the program would not have run it. A pure one
 * may, since an arbitrary result that nothing uses does no harm, unless it can trap. Those that can are an integer
 * division whose divisor may be zero, and a `datum`, whose index is in range only after its check. Every pass that
 * moves code asks here. One that also moves a load must show for itself that the address is valid.
 */
export function canRunAnywhere(value: Value): boolean {
  const { op, type, args } = value;
  if (op === 'div' && isInteger(type)) return args[1].op === 'const' && args[1].number !== 0;
  if (isSignedDivision(op) || op === 'modulo') return args[1].op === 'const' && args[1].number > 0;
  return isPure(value) && op !== 'datum';
}

/**
 * Whether an instruction has no side effect, so that a copy of the code may run it a second time. It may still fail.
 */
export const isRepeatable = (value: Value): boolean =>
  isPure(value) || value.op === 'load' || value.op === 'check' || value.op === 'index';

const BYTES = { i32: 4, f32: 4, i64: 8, f64: 8, i32x4: 16, i64x2: 16, f32x4: 16, f64x2: 16, none: 0 };
/** The value that an access moves: a load's result, or a store's operand. */
export const heldBy = (access: Value): Value => access.args[1] ?? access;
/** The number of bytes that a load or a store touches. */
export const widthOf = (access: Value): number =>
  access.bytes ? access.bytes * (heldBy(access).type === 'i32' ? 1 : 4) : BYTES[heldBy(access).type];

export const finiteRange = (type: Type): Range => ({
  low: -largestOf(type),
  high: largestOf(type),
  whole: false,
  nan: false,
});
export const isConstant = (value: Value, number: number): boolean => value.op === 'const' && value.number === number;

export const edgeTo = (to: Block, args: Value[] = []): Edge => ({ to, args });
export const jumpTo = (to: Block, args: Value[] = []): Terminator => ({ kind: 'jump', edges: [edgeTo(to, args)] });

/** Whether the operations that make an i32 show it to be 0 or 1. */
export function isBoolean({ op, args }: Value, depth = 6): boolean {
  const holds = (arg: Value): boolean => isBoolean(arg, depth - 1);
  if (op === 'and' || op === 'or') return depth > 0 && (op === 'and' ? args.some(holds) : args.every(holds));
  return isComparison(op) || op === 'not' || op === 'fits' || op === 'nonFinite' || op === 'any';
}
