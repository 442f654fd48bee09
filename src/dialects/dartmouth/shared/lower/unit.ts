/** The state of lowering a main program, or one copy of a subprogram (`procedure.ts`). */
import { ARRAY } from '../../../../../runtime/abi/layouts.js';
import type { Builder } from '../../../../ir/builder.js';
import type { Func, Variable } from '../../../../ir/ir.js';
import type { Location, ProcedureInfo } from '../../../../ir/location.js';
import { ARRAY_DATA_OFFSET, type Storage } from '../../../../lowering/storage.js';
import { storeControl } from '../../../../lowering/target.js';
import type { LinkedFile, LinkedUnit } from '../check/linked-file.js';
import { arrayBytes, type ArrayShape, largestArray, type Unit } from '../check/unit.js';
import type { BuiltinName } from '../syntax/builtins.js';
import { expressionsIn, type Parameter, type Statement } from '../syntax/tree.js';
import type { Binding } from '../check/bindings.js';
import { lowerBody } from './body.js';
import { lowerDirectLines } from './direct-lines.js';
import { reloadBounds } from './lvalues.js';
import type { ProgramLowering } from './program.js';
import { Scope } from './scope.js';

/** The key of an array in a session's persistent storage. Without a shape, the prefix of all the keys for that name. */
export const arrayKey = (name: string, shape?: ArrayShape): string =>
  `array ${name} ${shape ? `${shape.bounds?.join()} ${shape.isDeclared}` : ''}`;

export interface BoundParameter {
  readonly parameter: Parameter;
  readonly binding: Binding;
  /** The variables that hold the binding's operands. */
  readonly operands: readonly Variable[];
}

/** What a unit that is called has, and a main program lacks. */
interface Called {
  readonly parameters: readonly BoundParameter[];
  /** What sets its alias classes apart from those of other units. */
  readonly prefix: string;
}

export class UnitLowering {
  readonly file: LinkedFile;
  /** The unit as it was checked. `tree` has the shapes that linking reveals. */
  readonly original: Unit;
  readonly tree: Unit;
  readonly parameters: readonly BoundParameter[];
  /** The arrays that are not parameters. */
  readonly ownArrays: readonly (readonly [string, ArrayShape])[];
  /** What the locations of the body name. A main program that calls nothing needs no name. */
  readonly procedure: ProcedureInfo | undefined;
  /** Whether calling a function can change variables, bounds or files. */
  readonly functionsHaveEffects: boolean;
  /** In a procedure that has a `UNIT` record, the variable with its address. */
  record: Variable | undefined;
  readonly scopes: Scope[] = [];
  private readonly made = new Map<string, unknown>();

  constructor(
    readonly program: ProgramLowering,
    { file, unit }: LinkedUnit,
    readonly storage: Storage,
    readonly body: Func,
    readonly called?: Called,
  ) {
    const makesCalls = unit.all.some(({ kind }) => kind === 'call');
    this.file = file;
    this.original = unit;
    this.parameters = called?.parameters ?? [];
    const given = this.parameters.map(({ binding }) => (binding.kind === 'array' ? binding : undefined));
    this.tree = (called || makesCalls) && !program.direct ? program.shapes.of({ file, unit }, given) : unit;
    this.ownArrays = [...this.tree.arrays].filter(([name]) => !this.parameter('array', name));
    this.procedure = called || makesCalls ? { name: unit.name ?? '', isCalled: !!called } : undefined;
    this.functionsHaveEffects =
      [...unit.functions.values()].some(({ definition }) => !definition.body) ||
      unit.parameters.some(({ kind }) => kind === 'function');
  }

  parameter(kind: Parameter['kind'], name: string): BoundParameter | undefined {
    return this.parameters.find(({ parameter }) => parameter.kind === kind && parameter.name === name);
  }

  /** The alias class of one of the unit's own variables, or of an array if `name` ends in `()`. */
  aliasClassOf(name: string): string {
    return (this.called?.prefix ?? '') + name;
  }

  locationOf({ line, source, at }: Statement, procedure: ProcedureInfo | undefined): Location {
    return { line, file: source.file, column: at + 1, procedure };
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
    const { storage, program } = this;
    const isOfStrings = name.endsWith('$');
    const offset = storage.array(arrayKey(name, shape), arrayBytes(shape), isOfStrings);
    if (storage.storageClass !== 'session' && !isOfStrings && !program.language.dialect.detectsUnset) {
      const array = storage.frame
        ? { address: 0, count: 0, isInFrame: true }
        : { address: offset + ARRAY_DATA_OFFSET, count: arrayBytes(shape) / 8 };
      program.numericArrays.set(this.aliasClassOf(`${name}()`), array);
    }
    return offset;
  }

  /** Makes the scope of the body. If memory runs out at its start, the message names the line of the largest array. */
  openBody(): Scope {
    const { tree } = this;
    const scope = new Scope(this, this.body, !!this.called, { procedure: this.procedure });
    scope.builder.line = largestArray(tree)?.span.line ?? tree.all[0]?.line ?? 0;
    return scope;
  }

  /** Lowers a main program, to be entered at the statement with index `entry`. Returns a builder at its end. */
  lower(entry = 0, prologue?: (builder: Builder) => void): Builder {
    const scope = this.openBody();
    const { builder } = scope;
    const isInSession = this.storage.storageClass === 'session';
    prologue?.(builder);
    storeControl(builder, 'unit', scope.record());
    if (isInSession) storeControl(builder, 'location', 0);
    for (const [name, shape] of this.ownArrays) {
      const describe = (): void => this.describeArray(scope, name, shape);
      const rank = (): number => this.arrayOffset(name, shape) + ARRAY.offsets.rank;
      if (isInSession) builder.when(builder.op('not', builder.load('i32', rank())), describe);
      else describe();
    }
    if (isInSession) reloadBounds(scope);
    this.startClocks(scope);
    if (this.program.isTyped) lowerDirectLines(scope, this.tree.statements);
    else lowerBody(scope, this.tree.statements, entry);
    return builder;
  }

  describeArray(scope: Scope, name: string, shape: ArrayShape): void {
    const [rows, columns = 0] = shape.bounds as number[];
    const descriptor = scope.addressOf(this.arrayOffset(name, shape));
    const data = scope.builder.op('add', descriptor, ARRAY_DATA_OFFSET);
    scope.call('describeArray', descriptor, data, shape.rank, rows, columns);
    if (scope.dialect.detectsUnset) scope.call('unsetCells', data, arrayBytes(shape) / 8);
  }

  startClocks(scope: Scope): void {
    const limits = this.tree.all.flatMap((statement) => (statement.kind === 'time' ? statement.seconds : []));
    if (limits.length > 0 && !this.program.direct)
      scope.call(
        'limitTime',
        scope.record(),
        limits.reduce((a, b) => Math.min(a, b)),
      );
    if (this.uses('tim')) scope.call('startClock');
  }
}
