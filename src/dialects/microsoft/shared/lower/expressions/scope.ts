import { errorNumber, type GwError } from '../../../../../../runtime/abi/microsoft/errors.js';
import type { Builder, Operand } from '../../../../../ir/builder.js';
import type { Value } from '../../../../../ir/ir.js';
import { needsScreen, type Routine, signatureOf } from '../../../../../ir/routines.js';
import type { Trapping } from '../../../gwbasic/check/facts.js';
import { fullName, type TypeTable } from '../../syntax/types.js';
import { codesOf } from '../../syntax/characters.js';
import type { Name } from '../../syntax/tree.js';
import { type Num, Numbers } from './numbers.js';
import type { Unit } from '../../../gwbasic/lower/unit.js';

export type Term = Num | { readonly kind: 'string'; readonly value: Value };

export const string = (value: Value): Term => ({ kind: 'string', value });

/** What is known where an expression is worked out. */
export interface Situation {
  readonly table: TypeTable;
  readonly trapping: Trapping;
  /** OPTION BASE, unless it may be either. */
  readonly base: number | undefined;
  mayBeAbsent(array: string): boolean;
  /** The statement, outside a function. */
  readonly index?: number;
  /** Inside a user function: the parameters in force, by full name, and the functions that are running. */
  readonly parameters?: ReadonlyMap<string, Value>;
  readonly running?: readonly string[];
}

/** The lowering of one statement, or of one function's body. */
export class Scope {
  readonly numbers: Numbers;
  hasTemporaries = false;

  constructor(
    readonly unit: Unit,
    readonly builder: Builder,
    readonly situation: Situation,
  ) {
    this.numbers = new Numbers(builder, unit.precision, situation.trapping);
  }

  nameOf({ name }: Pick<Name, 'name'>): string {
    return fullName(name, this.situation.table);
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

  failUnless(condition: Value, error: GwError): void {
    this.builder.slowPath(this.builder.op('not', condition), 0, 'gwError', errorNumber(error), 0);
  }

  asNumber(term: Term): Num {
    if (term.kind !== 'string') return term;
    this.fail('typeMismatch');
    return this.numbers.of(this.builder.i32(0));
  }

  asText(term: Term): Value {
    if (term.kind === 'string') return term.value;
    this.fail('typeMismatch');
    return this.builder.i64(0);
  }

  /** As a variable or a parameter of this type would hold it. */
  converted(term: Term, type: Value['type']): Value {
    return type === 'i64' ? this.asText(term) : this.numbers.toType(this.asNumber(term), type);
  }

  termOf(value: Value): Term {
    return value.type === 'i64' ? string(value) : this.numbers.of(value);
  }
}
