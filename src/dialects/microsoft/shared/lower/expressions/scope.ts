/** The context in which expressions and I/O statements are lowered. Start here to read this folder. */
import { errorNumber, type GwError } from '../../../../../../runtime/abi/microsoft/errors.js';
import type { Builder, Operand } from '../../../../../ir/builder.js';
import type { Func, Value, Variable } from '../../../../../ir/ir.js';
import { needsScreen, type Routine, signatureOf } from '../../../../../ir/routines.js';
import { type StringSettings, StringVariables } from '../../../../../lowering/string-variables.js';
import type { Target } from '../../../../../lowering/target.js';
import { codesOf } from '../../syntax/characters.js';
import type { Call, DeferredError, Name } from '../../syntax/tree.js';
import { fullName, isMismatch, type TypeTable } from '../../syntax/types.js';
import type { Arrays } from './arrays.js';
import { type Num, Numbers, type Precision, type Trapping } from './numbers.js';
import type { Variables } from './variables.js';

/** An IR value together with its BASIC type. */
export type TypedValue = Num | { readonly kind: 'string'; readonly value: Value };

export const string = (value: Value): TypedValue => ({ kind: 'string', value });

/** What the code in `shared/lower/` needs from the program that is being lowered. It has no list of statements. */
export interface UnitContext {
  readonly target: Target;
  readonly precision: Precision;
  readonly strings: StringSettings;
  readonly variables: Variables;
  readonly arrays: Arrays;
  /** OPTION BASE, the number of pending GOSUBs, ERR and ERL. */
  readonly state: Record<'base' | 'depth' | 'error' | 'errorLine', Variable>;
  /** Whether CHAIN may have passed variables to the program. */
  readonly inherits: boolean;
  /** Whether a WINDOW statement may be in force, so that coordinates must be scaled. */
  readonly mayHaveWindow: boolean;
  /** Whether the program needs the variant of the library that has the screen. Lowering sets this as it finds out. */
  usesScreen: boolean;
  /** The function that looks up variables for DRAW and PLAY, once one of them has needed it. */
  lookUp: Func | undefined;
  /** Leaves a gap at the builder's position, which `lower` fills once all the program's variables are known. */
  defer(builder: Builder, lower: (builder: Builder) => void): void;
  /** Lowers a call of a function that DEF FN defines. */
  lowerCall(scope: Scope, call: Call): TypedValue;
}

/** What is known at compile time about the point where an expression is evaluated. */
export interface Environment {
  readonly table: TypeTable;
  readonly trapping: Trapping;
  /** The OPTION BASE in force, or undefined if it may be either 0 or 1. */
  readonly base: number | undefined;
  /** Whether the array of this full name may not exist yet, so that using it must create it. */
  mayBeAbsent(array: string): boolean;
  /** Whether the statement's INKEY$ only empties the keyboard's buffer. Absent inside a user function. */
  discardsKeys?(): boolean;
  /** Inside a user function: the parameters in force, by full name. */
  readonly parameters?: ReadonlyMap<string, Value>;
  /** Inside a user function: the full names of the functions that are running, outermost first. */
  readonly running?: readonly string[];
}

/** The state of lowering one statement, or the body of one user function. */
export class Scope<Unit extends UnitContext = UnitContext> {
  readonly numbers: Numbers;
  readonly strings: StringVariables;
  /** Whether the code so far may have made temporary strings, which `release` frees. */
  hasTemporaries = false;

  constructor(
    readonly unit: Unit,
    readonly builder: Builder,
    readonly environment: Environment,
  ) {
    this.numbers = new Numbers(builder, unit.precision, environment.trapping);
    this.strings = new StringVariables(this, unit.strings);
  }

  nameOf({ name }: Pick<Name, 'name'>): string {
    return fullName(name, this.environment.table);
  }

  text(text: string): Value {
    return this.builder.i64(this.unit.target.characters(codesOf(text)));
  }

  /** Calls a library routine, and notes whether it makes temporaries or needs the screen. */
  call(routine: Routine, ...operands: Operand[]): Value {
    this.hasTemporaries ||= signatureOf(routine).temporaries;
    this.unit.usesScreen ||= needsScreen(routine);
    return this.builder.call(routine, ...operands);
  }

  /** Frees the temporary strings that the statement has made so far. */
  release(): void {
    if (this.hasTemporaries) this.builder.call('releaseTemporaries', 0);
    this.hasTemporaries = false;
  }

  /** Raises a BASIC error. Lowering may carry on, but the code that follows is unreachable. */
  fail(error: GwError, cause?: string): void {
    this.builder.call('gwError', errorNumber(error), cause ? this.text(cause) : 0);
    this.builder.stop();
  }

  /** Raises an error that the parser found, unless the original would have met a type mismatch before it. */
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

  /** Converts a value as assigning it to a variable or a parameter of this type would. */
  converted(typed: TypedValue, type: Value['type']): Value {
    return type === 'i64' ? this.asText(typed) : this.numbers.toType(this.asNumber(typed), type);
  }

  typedValueOf(value: Value): TypedValue {
    return value.type === 'i64' ? string(value) : this.numbers.of(value);
  }
}
