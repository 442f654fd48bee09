/** Lowers a main program or a subprogram: its prologue, its body, and a subprogram's entry function. */
import { ARGUMENT, ARRAY } from '../../../../../runtime/abi/layouts.js';
import { Builder } from '../../../../ir/builder.js';
import { Func, type Variable } from '../../../../ir/ir.js';
import { ARRAY_DATA_OFFSET, type StorageClass, Storage } from '../../../../lowering/storage.js';
import { loadControl, storeControl } from '../../../../lowering/target.js';
import { arrayBytes, type ArrayShape, largestArray, type Unit } from '../check/unit.js';
import type { BuiltinName } from '../syntax/builtins.js';
import { expressionsIn } from '../syntax/tree.js';
import { lowerBody } from './body.js';
import { kindCode } from './calls.js';
import { lowerDirectLines } from './direct-lines.js';
import { promotesArguments, isNumber, overlap } from './argument-promotion.js';
import { reloadBounds } from './lvalues.js';
import type { LinkedFile, ProgramLowering } from './program.js';
import { Scope } from './scope.js';
import { enterSlot, invokeFast } from './fast-calls.js';

/** The key of an array in a session's persistent storage. Without a shape, the prefix of all the keys for that name. */
export const arrayKey = (name: string, shape?: ArrayShape): string =>
  `array ${name} ${shape ? `${shape.bounds?.join()} ${shape.isDeclared}` : ''}`;

/** The state of lowering one main program or subprogram. */
export class UnitLowering {
  readonly storage: Storage;
  /** Whether calling a function can change variables, bounds or files. */
  readonly functionsHaveEffects: boolean;
  /** The arrays whose elements the library or a subprogram may reach: see `ArrayAccess.escape`. */
  readonly escapingArrays = new Set<string>();
  readonly promotedArguments: ReadonlyMap<string, Variable>;
  private readonly made = new Map<string, unknown>();

  constructor(
    readonly program: ProgramLowering,
    readonly file: LinkedFile,
    readonly tree: Unit,
    storageClass: StorageClass,
    readonly body: Func,
    /** Whether `body` has the convention of `fast-calls.ts`. */
    readonly isFastCalled = false,
    /** False for the copy that takes overlapping arguments: see `argument-promotion.ts`. */
    mayPromote = true,
  ) {
    this.promotedArguments = new Map(
      (mayPromote && !program.direct && promotesArguments(tree) ? tree.parameters.filter(isNumber) : []).map(
        ({ name }) => [name, promotedVariable(name)],
      ),
    );
    this.storage = new Storage(program.target.memory, storageClass, body);
    this.functionsHaveEffects =
      [...tree.functions.values()].some(({ definition }) => !definition.body) ||
      tree.parameters.some(({ kind }) => kind === 'function');
  }

  /**
   * Memoizes `make`. The result is recorded before `complete` runs, so that a recursive function can refer to itself.
   */
  once<T>(key: string, make: () => T, complete?: (made: T) => void): T {
    if (!this.made.has(key)) {
      const made = make();
      this.made.set(key, made);
      complete?.(made);
    }
    return this.made.get(key) as T;
  }

  /** A name for a message, in the letter case that the listing starts in. */
  spelling(name: string): string {
    const [{ source, at }] = this.tree.all;
    return /[A-Z]/.test(source.text[at]) ? name.toUpperCase() : name;
  }

  /** Whether the unit calls a built-in function, or passes it to a subprogram. */
  uses(builtin: BuiltinName): boolean {
    return this.once(`uses ${builtin}`, () =>
      this.tree.all
        .flatMap((statement) => [...expressionsIn(statement), ...(statement.kind === 'call' ? statement.args : [])])
        .some((each) => 'name' in each && each.name === builtin),
    );
  }

  arrayOffset(name: string, shape: ArrayShape): number {
    return this.storage.array(arrayKey(name, shape), arrayBytes(shape), name.endsWith('$'));
  }

  /** The offset in the frame that holds the address of the argument list. */
  argumentListOffset(): number {
    return this.storage.offsetOf('arguments', 8);
  }

  /** Lowers the body, to be entered at the statement with index `entry`. Returns a builder at the body's end. */
  lower(entry = 0, prologue?: (builder: Builder) => void): Builder {
    const scope = new Scope(this, this.body, this.storage.storageClass === 'frame');
    const { builder } = scope;
    const { tree } = this;
    builder.line = largestArray(tree)?.span.line ?? tree.all[0]?.line ?? 0;
    prologue?.(builder);
    if (!this.storage.frame) storeControl(builder, 'unit', scope.frame());
    this.setUpArrays(scope);
    if (this.storage.storageClass === 'session') reloadBounds(scope);
    const limits = tree.all.flatMap((statement) => (statement.kind === 'time' ? statement.seconds : []));
    if (limits.length > 0 && !this.program.direct)
      scope.call(
        'limitTime',
        scope.frame(),
        limits.reduce((a, b) => Math.min(a, b)),
      );
    if (this.uses('tim')) scope.call('startClock');
    if (this.isFastCalled) {
      // This room follows the `UNIT` record. A fast call stores the values of expressions in it.
      this.storage.offsetOf('waiting arguments', 8 * tree.parameters.length);
      enterSlot(builder, scope.frame(), scope.text(tree.name ?? ''));
    }
    if (this.program.isTyped) lowerDirectLines(scope, tree.statements);
    else lowerBody(scope, tree.statements, entry);
    // A reused frame still holds an earlier call's values, so variables that can be read through memory are zeroed.
    if (this.isFastCalled) for (const variable of this.storage.exposedVariables()) scope.atEntry.set(variable, 0);
    if (this.storage.storageClass === 'static' && !scope.dialect.detectsUnset) this.declareNonEscapingArrays();
    return builder;
  }

  /** Makes an entry function hand its call to a second copy of the unit, which promotes no arguments. */
  private divert(builder: Builder, name: string): void {
    const [entry, body] = [builder.func, this.body].map((func) => new Func(`${func.name}.overlapping`, 'none'));
    for (const { type } of builder.func.entry.params) entry.addParam(entry.entry, type);
    body.isRare = true;
    new UnitLowering(this.program, this.file, this.tree, 'frame', body, false, false).lowerEntry(entry, name);
    builder.invoke(entry, builder.func.entry.params);
    builder.return();
  }

  private declareNonEscapingArrays(): void {
    for (const [name, shape] of this.tree.arrays) {
      if (this.escapingArrays.has(name) || name.endsWith('$')) continue;
      const address = this.arrayOffset(name, shape) + ARRAY_DATA_OFFSET;
      this.body.nonEscapingArrays.set(`${name}()`, { address, count: arrayBytes(shape) / 8 });
    }
  }

  private setUpArrays(scope: Scope): void {
    const { builder } = scope;
    for (const [name, shape] of this.tree.arrays) {
      if (!shape.bounds) continue;
      const [rows, columns = 0] = shape.bounds;
      const descriptor = scope.addressOf(this.arrayOffset(name, shape));
      const data = builder.op('add', descriptor, ARRAY_DATA_OFFSET);
      const setUp = (): void => {
        scope.call('describeArray', descriptor, data, shape.rank, rows, columns);
        if (scope.dialect.detectsUnset) scope.call('unsetCells', data, arrayBytes(shape) / 8);
      };
      if (this.storage.storageClass !== 'session') setUp();
      else builder.when(builder.op('not', builder.load('i32', descriptor, { offset: ARRAY.offsets.rank })), setUp);
    }
  }

  /**
   * Lowers a subprogram, and fills in its entry function, which takes (arguments, count, depth). That checks the
   * arguments, makes the frame, runs the body and frees the frame. It catches a fatal fault in the body.
   */
  lowerEntry(entry: Func, name: string): void {
    const { target } = this.program;
    const { parameters } = this.tree;
    const listOffset = this.isFastCalled ? 0 : this.argumentListOffset();
    this.lower().return();

    const builder = new Builder(entry);
    const [list, count, depth] = entry.entry.params;
    entry.catches = true;
    builder.call(
      'checkArguments',
      target.text(name),
      list,
      count,
      target.text(String.fromCharCode(...parameters.map(kindCode))),
    );
    const addresses = parameters.map((_, index) =>
      builder.load('i32', list, { offset: index * ARGUMENT.size + ARGUMENT.offsets.address }),
    );
    if (this.isFastCalled) {
      invokeFast(builder, loadControl(builder, 'unit'), this.program.fastCallee(this.tree), addresses, depth, true);
      return builder.return();
    }
    const overlaps = this.promotedArguments.size > 0 && overlap(builder, this.tree, addresses);
    if (overlaps) builder.when(overlaps, () => this.divert(builder, name));
    const frame = builder.call('enterUnit', this.storage.frameBytes, target.text(this.tree.name ?? ''));
    builder.store(frame, list, { offset: listOffset });
    parameters.forEach((parameter, index) => {
      if (parameter.kind === 'file') builder.call('adoptFile', frame, parameter.number, addresses[index]);
    });
    builder.invoke(this.body, [frame, depth]);
    for (const { offset, count: cells } of this.storage.strings)
      builder.call('freeStrings', builder.op('add', frame, offset), cells);
    builder.call('leaveUnit', frame);
    builder.return();
  }
}

/** A variable whose memory slot is at the address that the caller passed. */
function promotedVariable(name: string): Variable {
  return {
    name,
    type: 'f64',
    memorySlot: { frame: { name: `${name}.address`, type: 'i32' }, offset: 0, exposed: true },
  };
}
