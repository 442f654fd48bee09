import { UNIT_BYTES } from '../../../../../runtime/abi/layouts.js';
import { CALL_WEIGHT, MAX_GOSUB_DEPTH, MAX_STRING_LENGTH } from '../../../../../runtime/abi/limits.js';
import { Builder, type Cause, type Operand } from '../../../../ir/builder.js';
import { type Block, type Func, jumpTo, type Value, type Variable } from '../../../../ir/ir.js';
import { CALLERS_LINE, type ProcedureInfo } from '../../../../ir/location.js';
import { type Routine, signatureOf } from '../../../../ir/routines.js';
import { Arithmetic } from '../../../../lowering/arithmetic.js';
import { StringVariables } from '../../../../lowering/string-variables.js';
import { countPoll, loadControl, poll } from '../../../../lowering/target.js';
import type { UserFunction } from '../check/unit.js';
import type { DartmouthDialect } from '../syntax/dialect.js';
import type { DirectNeeds } from './program.js';
import type { BoundParameter, UnitLowering } from './unit.js';

/** The generator of Multics BASIC: state = (state · MULTIPLIER + INCREMENT) mod 2^35. */
const RANDOM = { first: 17_392_093_310, multiplier: 27_182_818_285, increment: 31_415_926_535, mask: 2 ** 35 - 1 };

/** The state of lowering one IR function: a unit's body, or one of its `def`s. */
export class Scope {
  readonly dialect: DartmouthDialect;
  readonly builder: Builder;
  /** A builder that appends to the function's start, for values that are computed once for the whole function. */
  readonly atEntry: Builder;
  readonly arithmetic: Arithmetic;
  readonly strings: StringVariables;
  /** The parameters and local variables of a `def`. Strings are here only if it is a `def` of one line. */
  readonly locals = new Map<string, Variable>();
  /** The addresses of the string parameters and locals of a `def` of several lines. */
  readonly localStrings = new Map<string, Value>();
  /** Present in the main program of a session, which can be left at any statement and entered there again. */
  readonly session: DirectNeeds | undefined;
  /** The number of pending `gosub`s, plus `CALL_WEIGHT` for each pending call. */
  readonly depth: Variable;
  readonly entryDepth: Value;
  /** The `def` being lowered, if any. */
  readonly inside: UserFunction | undefined;
  /** What this function's locations name. A `def` has none, since it runs as a part of whatever calls it. */
  readonly procedure: ProcedureInfo | undefined;
  /** Whether the statement being lowered calls a function that may assign to string variables. */
  stringsMayChange = false;
  /** Counts the calls that may leave temporaries. Code compares it before and after to see whether to release any. */
  temporaryCalls = 0;
  private readonly memos = new Map<string, unknown>();

  /** With `inherits`, the function's next parameters are its unit's frame, if there is one, and the call depth. */
  constructor(
    readonly unit: UnitLowering,
    readonly func: Func,
    inherits: boolean,
    { inside, procedure }: { inside?: UserFunction; procedure?: ProcedureInfo } = {},
  ) {
    unit.scopes.push(this);
    this.inside = inside;
    this.procedure = procedure;
    const { language, settings, direct } = unit.program;
    const { frame } = unit.storage;
    this.dialect = language.dialect;
    // Shared variables are loaded at the end of the entry block, so that does no more than take the frame.
    const start = { line: CALLERS_LINE, procedure };
    this.atEntry = new Builder(func, func.newBlock(start, 0));
    this.builder = new Builder(func, func.newBlock(start, 0));
    func.entry.end = jumpTo(this.atEntry.block);
    this.atEntry.block.end = jumpTo(this.builder.block);
    this.arithmetic = new Arithmetic(this.builder, language.strict, !unit.program.target.survivesMathFaults);
    this.strings = new StringVariables(this, { limit: settings.maxString ?? MAX_STRING_LENGTH, hasViews: false });

    if (frame) new Builder(func).set(frame, func.addParam(func.entry, 'i32'));
    this.session = inherits ? undefined : direct;
    this.depth = this.session ? unit.storage.variable('depth', 'i32') : { name: 'depth', type: 'i32' };
    if (inherits) this.atEntry.set(this.depth, func.addParam(func.entry, 'i32'));
    this.entryDepth = this.builder.get(this.depth);
  }

  memo<T>(key: string, make: () => T): T {
    if (!this.memos.has(key)) this.memos.set(key, make());
    return this.memos.get(key) as T;
  }

  /** The address of the unit's `UNIT` record. A subprogram that has none only ever finds a blank one's settings. */
  record(): Value {
    const { called, record, storage, program } = this.unit;
    if (record) return this.builder.get(record);
    return this.builder.i32(called ? program.target.memory.persistent('blank record', UNIT_BYTES) : storage.record());
  }

  /** The address of an offset in the unit's storage. */
  addressOf(offset: number, builder = this.builder): Value {
    const { storage } = this.unit;
    if (!storage.frame) return builder.i32(offset);
    storage.isAddressed = true;
    return offset === 0 ? builder.get(storage.frame) : builder.op('add', builder.get(storage.frame), offset);
  }

  /** The operands of a parameter's binding. */
  operandsOf({ parameter, operands }: BoundParameter): Value[] {
    return this.memo(`operands ${parameter.kind} ${parameter.name}`, () =>
      operands.map((each) => this.atEntry.get(each)),
    );
  }

  text(text: string): Value {
    return this.builder.i64(this.unit.program.target.text(text));
  }

  cause(text: string, numbers?: Value[]): Cause {
    return { text: this.unit.program.target.text(text), numbers };
  }

  call(routine: Routine, ...operands: Operand[]): Value {
    if (signatureOf(routine).temporaries) this.temporaryCalls++;
    return this.builder.call(routine, ...operands);
  }

  /** Raises the watermark, so that `releaseTemporaries` spares the temporaries that exist now. */
  keepTemporaries(): void {
    this.memos.set('watermark', loadControl(this.builder, 'temporaries'));
  }

  /** Frees the temporaries above the watermark, which by default are those made since this function was entered. */
  releaseTemporaries(builder = this.builder): void {
    builder.call(
      'releaseTemporaries',
      this.memo('watermark', () => loadControl(this.atEntry, 'temporaries')),
    );
  }

  /** Makes `block`, which starts a statement, begin by freeing the temporaries that earlier statements left. */
  releaseAtStartOf(block: Block): void {
    const rest = block.instructions.splice(0);
    this.releaseTemporaries(new Builder(this.func, block));
    block.instructions = block.instructions.concat(rest);
  }

  /** The depth to pass to a function or a subprogram, after checking that there is room for it. */
  deeper(): Value {
    const { builder } = this;
    const depth = builder.op('add', builder.get(this.depth), CALL_WEIGHT);
    builder.check(builder.op('le', depth, MAX_GOSUB_DEPTH), 'callsTooDeep');
    return depth;
  }

  /** Emits a poll for Ctrl-C or for the time limit, if either is needed. Every endless run must pass through one. */
  poll(): void {
    const { direct, isTimed } = this.unit.program;
    const { builder } = this;
    if (this.session?.polls) poll(builder, 'pollInterrupt');
    // This is a call and not a slow path, so that variables that the user sets during the pause are reloaded.
    else if (direct?.polls)
      builder.when(countPoll(builder, 'interruptCountdown'), () => builder.call('pauseInCall', 0));
    else if (isTimed) poll(builder, 'checkTime');
  }

  /** Formats a number as `print` does. The text is valid only until the next number is formatted. */
  formatNumber(value: Value): Value {
    const { format } = this.dialect.printing;
    return signatureOf(format).parameters.length > 1
      ? this.call(format, value, this.record())
      : this.call(format, value);
  }

  /** The generator's variable holds its distance from the first state, so that it starts as zero like any other. */
  private get randomState(): Variable {
    return this.unit.storage.variable('rnd', 'i64');
  }

  random(): Value {
    const { builder } = this;
    const scaled = builder.op('mul', builder.op('add', builder.get(this.randomState), RANDOM.first), RANDOM.multiplier);
    const state = builder.op('and', builder.op('add', scaled, RANDOM.increment), RANDOM.mask);
    builder.set(this.randomState, builder.op('sub', state, RANDOM.first));
    return builder.op('mul', builder.convert(state, 'f64'), 1 / (RANDOM.mask + 1));
  }

  randomize(): void {
    this.builder.set(this.randomState, this.call('clockSeed'));
  }
}
