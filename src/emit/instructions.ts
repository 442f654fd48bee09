/**
 * Instruction selection for everything that is not pure: memory accesses, calls, checks and slow paths. Here a `check`
 * becomes an unlikely branch, to code that raises its fault, or for a guard, that deoptimizes:
 *
 *     check subscript %ok      →      if (unlikely) not ok: store the line; call raiseFault; unreachable
 *
 * Where a fatal fault can unwind (`Program.unwinds`), the function returns in place of `unreachable`, and also after
 * any call that has left the flag `unwinding` set.
 */
import binaryen from '#binaryen';
import { CONTROL, CONTROL_ADDRESS, SHARED, SHARED_ADDRESS, SINK_ADDRESS } from '../../runtime/abi/layouts.js';
import { mayUnwind, type Unwinding } from '../analysis/unwinding.js';
import { type DeoptState, type Func, isBoolean, isPure, type Value } from '../ir/ir.js';
import { raisingOf } from '../ir/faults.js';
import { CALLERS_LINE, type Location } from '../ir/location.js';
import { isVector } from '../ir/types.js';
import type { Locals } from '../analysis/locals.js';
import { type Routine, signatureOf } from '../ir/routines.js';
import { rarely } from './branch-hints.js';
import { emitConstant, emitConversion, emitPure, emitUnsignedIndex, type Expression, wasmType } from './operators.js';
import { emitVectorLoad, emitVectorStore } from './vectors.js';

/** What a function's code needs from the module around it. */
export interface ModuleContext extends Unwinding {
  readonly module: binaryen.Module;
  readonly locations: ReadonlyMap<Location, number>;
  routineName(routine: Routine): string;
  functionName(func: Func): string;
  tableName(): string;
}

const NARROW = { 1: { load: 'load8_s', store: 'store8' }, 2: { load: 'load16_s', store: 'store16' } } as const;

/** Emits the instructions of one function. */
export class InstructionEmitter {
  private readonly m: binaryen.Module;
  private labels = 0;

  constructor(
    private readonly context: ModuleContext,
    private readonly func: Func,
    private readonly locals: Locals,
  ) {
    this.m = context.module;
  }

  /**
   * Returns an expression for an operand: a constant, a `local.get`, or the operation itself if that is folded into its
   * user. Binaryen's expressions are trees, so each use needs a fresh one.
   */
  read(value: Value): Expression {
    if (value.op === 'const') return emitConstant(this.m, value.type, value.number);
    return this.locals.isFolded(value)
      ? this.pure(value)
      : this.m.local.get(this.locals.indexOf(value), wasmType(value.type));
  }

  private pure(value: Value): Expression {
    // A `lookup` reads a routine's tables, which are linked only if the routine is named.
    if (value.routine) this.context.routineName(value.routine);
    return emitPure(this.m, value, (index) => this.read(value.args[index]));
  }

  private setResult(value: Value, result: Expression): Expression {
    return value.type === 'none' ? result : this.m.local.set(this.locals.indexOf(value), result);
  }

  emit(value: Value): Expression[] {
    const { m } = this;
    const { op, args } = value;
    if (isPure(value))
      return this.locals.isFolded(value) ? [] : [this.setResult(value, this.pure(value)), ...this.pin(value)];
    switch (op) {
      case 'load':
        if (isVector(value.type)) return [this.setResult(value, emitVectorLoad(m, value, this.read(args[0])))];
        if (value.bytes)
          return [this.setResult(value, m.i32[NARROW[value.bytes].load](value.number, 1, this.read(args[0])))];
        return [this.setResult(value, m[value.type as 'f64'].load(value.number, 4, this.read(args[0])))];
      case 'store':
        if (isVector(args[1].type)) return [emitVectorStore(m, value, this.read(args[0]), () => this.read(args[1]))];
        if (value.bytes)
          return [m.i32[NARROW[value.bytes].store](value.number, 1, this.read(args[0]), this.read(args[1]))];
        return [m[args[1].type as 'f64'].store(value.number, 4, this.read(args[0]), this.read(args[1]))];
      case 'call':
        return this.callRoutine(value, args);
      case 'invoke':
        return this.invoke(value);
      case 'check':
        return [this.rarelyIf(args[0], false, this.failure(value))];
      case 'index': {
        const scratch = this.locals.scratch('i64');
        const index = m.local.tee(scratch, emitUnsignedIndex(m, this.read(args[0])), binaryen.i64);
        return [
          rarely(m, m.i64.ge_u(index, m.i64.extend_u(this.read(args[1]))), this.failure(value)),
          this.setResult(value, m.i32.wrap(m.local.get(scratch, binaryen.i64))),
        ];
      }
      case 'slowPath': {
        const fast = value.type === 'none' ? [] : [this.setResult(value, this.read(args[1]))];
        return [...fast, this.rarelyIf(args[0], true, this.callRoutine(value, args.slice(2)))];
      }
      default:
        throw new Error(`cannot emit ${op}`);
    }
  }

  /**
   * Runs `code` if the condition's truth is `wanted`. A compound condition gets a branch for each of its terms, which
   * is quicker than combining them.
   */
  private rarelyIf(condition: Value, wanted: boolean, code: Expression[]): Expression {
    const { m } = this;
    const reasons = this.reasonsFor(condition, wanted);
    if (reasons.length === 1) return rarely(m, reasons[0], code);
    const [rare, past] = [`rare${this.labels}`, `past${this.labels++}`];
    const tests = reasons.map((reason) => rarely(m, reason, [m.br(rare)]));
    return m.block(past, [m.block(rare, [...tests, m.br(past)]), ...code]);
  }

  /** Splits a condition into tests, any one of which shows that its truth is `wanted`. */
  private reasonsFor(condition: Value, wanted: boolean): Expression[] {
    const { op, args } = condition;
    if (this.locals.isFolded(condition)) {
      if (op === 'not') return this.reasonsFor(args[0], !wanted);
      if (wanted ? op === 'or' : op === 'and' && args.every((arg) => isBoolean(arg)))
        return args.flatMap((arg) => this.reasonsFor(arg, wanted));
    }
    return [wanted ? this.read(condition) : this.m.i32.eqz(this.read(condition))];
  }

  /**
   * Keeps a hoisted value out of its loop. V8 sinks a computation back into a loop that has several exits, unless
   * something uses it beforehand, so the value is stored once where nothing reads it.
   */
  private pin(value: Value): Expression[] {
    const { m } = this;
    return this.locals.isHoisted(value)
      ? [
          m[isVector(value.type) ? 'v128' : (value.type as 'f64')].store(
            SINK_ADDRESS,
            4,
            m.i32.const(0),
            this.read(value),
          ),
        ]
      : [];
  }

  /** Stores where the run is, for a fault's message. Only code that may be about to fail does this. */
  noteLocation(location: Location): Expression[] {
    const { m, context } = this;
    const { line, statementId } = location;
    const words = [
      [SHARED_ADDRESS + SHARED.offsets.line, line === CALLERS_LINE ? undefined : line],
      [CONTROL_ADDRESS + CONTROL.offsets.statementId, statementId],
      [CONTROL_ADDRESS + CONTROL.offsets.location, context.locations.get(location)],
    ] as const;
    return words.flatMap(([address, word]) =>
      word === undefined ? [] : m.i32.store(address, 4, m.i32.const(0), m.i32.const(word)),
    );
  }

  /** Returns from the function after a fatal fault, with a result that nothing will use. */
  private unwind(): Expression {
    const { result } = this.func;
    return this.m.return(result === 'none' ? undefined : emitConstant(this.m, result, 0));
  }

  private returnIfUnwinding(value: Value): Expression[] {
    const { m } = this;
    if (!mayUnwind(value, this.context)) return [];
    return [rarely(m, m.i32.load(CONTROL_ADDRESS + CONTROL.offsets.unwinding, 4, m.i32.const(0)), [this.unwind()])];
  }

  private callRoutine(value: Value, args: Value[]): Expression[] {
    const routine = value.routine as Routine;
    const { result, fallible } = signatureOf(routine);
    const operands = args.map((arg) => this.read(arg));
    const given = this.m.call(this.context.routineName(routine), operands, wasmType(result));
    const call = this.setResult(value, emitConversion(this.m, given, result, value.type));
    return fallible ? [...this.noteLocation(value.location), call, ...this.returnIfUnwinding(value)] : [call];
  }

  private invoke(value: Value): Expression[] {
    const { m, context } = this;
    const operands = value.args.map((arg) => this.read(arg));
    const parameters = (): binaryen.Type => binaryen.createType(value.args.slice(1).map(({ type }) => wasmType(type)));
    const call = value.callee
      ? m.call(context.functionName(value.callee), operands, wasmType(value.type))
      : m.call_indirect(context.tableName(), operands[0], operands.slice(1), parameters(), wasmType(value.type));
    return [
      // A procedure notes its own locations.
      ...(value.callee?.entry.location.procedure ? [] : this.noteLocation(value.location)),
      this.setResult(value, call),
      ...this.returnIfUnwinding(value),
    ];
  }

  /**
   * What a failing guard does. It stores each live value in the state's buffer, in the type that the deoptimization
   * target expects, calls the target with the number of the point, and returns the target's result.
   */
  private deoptimize({ target, point, address, types }: DeoptState, live: Value[]): Expression[] {
    const { m } = this;
    const stores = live.flatMap((value, at) => {
      const [from, to] = [m[value.type as 'f64'], m[types[at] as 'f64']];
      const store = (type: typeof from, held: Expression): Expression =>
        type.store(address + 8 * at, 4, m.i32.const(0), held);
      // A narrowed value is stored, loaded and only then converted back. V8 would otherwise share the conversion among
      // several guards and do it on the hot path, but it moves none that follows a load.
      const converted = (): Expression =>
        emitConversion(m, from.load(address + 8 * at, 4, m.i32.const(0)), value.type, types[at]);
      return [store(from, this.read(value)), ...(from === to ? [] : [store(to, converted())])];
    });
    const call = m.call(this.context.functionName(target), [m.i32.const(point)], wasmType(target.result));
    return [...stores, ...(target.result === 'none' ? [call, m.return()] : [m.return(call)])];
  }

  /** The code for a `check` or an `index` that has failed. */
  private failure(value: Value): Expression[] {
    const { m, context } = this;
    if (value.deopt) return this.deoptimize(value.deopt, value.args.slice(1));
    const raising = raisingOf(this.func, value);
    const operands = [
      ...raising.constants.map((constant) => this.read(constant)),
      ...raising.numbers.map((number) => emitConversion(m, this.read(number), number.type, 'f64')),
    ];
    return [
      ...this.noteLocation(value.location),
      m.call(context.routineName(raising.routine), operands, binaryen.none),
      mayUnwind(value, context) ? this.unwind() : m.unreachable(),
    ];
  }
}
