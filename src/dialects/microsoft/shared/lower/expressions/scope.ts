import { errorNumber, type GwError } from '../../../../../../runtime/abi/microsoft/errors.js';
import type { Builder, Operand } from '../../../../../ir/builder.js';
import type { Func, Value, Variable } from '../../../../../ir/ir.js';
import { needsScreen, type Routine, signatureOf } from '../../../../../ir/routines.js';
import type { Target } from '../../../../../lowering/target.js';
import { codesOf } from '../../syntax/characters.js';
import type { Call, DeferredError, Name } from '../../syntax/tree.js';
import { fullName, isMismatch, type TypeTable } from '../../syntax/types.js';
import type { Arrays } from './arrays.js';
import { type Num, Numbers, type Precision, type Trapping } from './numbers.js';
import type { Variables } from './variables.js';

export type TypedValue = Num | { readonly kind: 'string'; readonly value: Value };

export const string = (value: Value): TypedValue => ({ kind: 'string', value });

export interface UnitContext {
  readonly target: Target;
  readonly precision: Precision;
  readonly variables: Variables;
  readonly arrays: Arrays;
  /** OPTION BASE, the number of pending GOSUBs, ERR and ERL. */
  readonly state: Record<'base' | 'depth' | 'error' | 'errorLine', Variable>;
  /** Whether CHAIN may have passed variables to the program. */
  readonly inherits: boolean;
  /** Whether a WINDOW statement may be in force, so that coordinates must be scaled. */
  readonly mayHaveWindow: boolean;
  /** Whether the program needs the edition of the library that has the screen. Lowering sets this as it finds out. */
  usesScreen: boolean;
  /** The function that looks up variables for DRAW and PLAY, once one of them has needed it. */
  lookUp: Func | undefined;
  /** Leaves a gap at the builder's position, which `lower` fills once all the program's variables are known. */
  defer(builder: Builder, lower: (builder: Builder) => void): void;
  /** Lowers a call of a function that DEF FN defines. */
  lowerCall(scope: Scope, call: Call): TypedValue;
}

/** What is known where an expression is worked out. */
export interface Environment {
  readonly table: TypeTable;
  readonly trapping: Trapping;
  /** OPTION BASE, unless it may be either. */
  readonly base: number | undefined;
  mayBeAbsent(array: string): boolean;
  /** Whether the statement's INKEY$ only empties the keyboard's buffer. Absent inside a user function. */
  discardsKeys?(): boolean;
  /** Inside a user function: the parameters in force, by full name, and the functions that are running. */
  readonly parameters?: ReadonlyMap<string, Value>;
  readonly running?: readonly string[];
}

/** The lowering of one statement, or of one function's body. */
export class Scope<Unit extends UnitContext = UnitContext> {
  readonly numbers: Numbers;
  hasTemporaries = false;

  constructor(
    readonly unit: Unit,
    readonly builder: Builder,
    readonly environment: Environment,
  ) {
    this.numbers = new Numbers(builder, unit.precision, environment.trapping);
  }

  nameOf({ name }: Pick<Name, 'name'>): string {
    return fullName(name, this.environment.table);
  }

  text(text: string): Value {
    return this.builder.i64(this.unit.target.characters(codesOf(text)));
  }

  call(routine: Routine, ...operands: Operand[]): Value {
    this.hasTemporaries ||= signatureOf(routine).temporaries;
    this.unit.usesScreen ||= needsScreen(routine);
    return this.builder.call(routine, ...operands);
  }

  /** Frees the strings that the statement has made so far. */
  release(): void {
    if (this.hasTemporaries) this.builder.call('releaseTemporaries', 0);
    this.hasTemporaries = false;
  }

  /** What is lowered after this is never reached. */
  fail(error: GwError, cause?: string): void {
    this.builder.call('gwError', errorNumber(error), cause ? this.text(cause) : 0);
    this.builder.stop();
  }

  raise({ error, feature, constraints = [] }: DeferredError): void {
    this.fail(
      constraints.some((constraint) => isMismatch(constraint, this.environment.table)) ? 'typeMismatch' : error,
      feature,
    );
  }

  failUnless(condition: Value, error: GwError): void {
    this.builder.slowPath(this.builder.op('not', condition), 0, 'gwError', errorNumber(error), 0);
  }

  asNumber(typed: TypedValue): Num {
    if (typed.kind !== 'string') return typed;
    this.fail('typeMismatch');
    return this.numbers.of(this.builder.i32(0));
  }

  asText(typed: TypedValue): Value {
    if (typed.kind === 'string') return typed.value;
    this.fail('typeMismatch');
    return this.builder.i64(0);
  }

  /** As a variable or a parameter of this type would hold it. */
  converted(typed: TypedValue, type: Value['type']): Value {
    return type === 'i64' ? this.asText(typed) : this.numbers.toType(this.asNumber(typed), type);
  }

  typedValueOf(value: Value): TypedValue {
    return value.type === 'i64' ? string(value) : this.numbers.of(value);
  }
}
