/**
 * Variables and array elements, as things that can be loaded and stored. A numeric scalar is a variable of the IR. A
 * string is a `STRING_CELL` in memory, which `lowering/string-variables.ts` reads and assigns.
 */
import type { Access } from '../../../../../ir/builder.js';
import type { Value } from '../../../../../ir/ir.js';
import type { Type } from '../../../../../ir/types.js';
import type { StringCell } from '../../../../../lowering/string-variables.js';
import type { Expression, Reference } from '../../syntax/tree.js';
import { suffixOf } from '../../syntax/types.js';
import { lowerNumber } from './expressions.js';
import { INTEGERS, typeOf } from './numbers.js';
import type { Scope, TypedValue } from './scope.js';

/** A variable, or an element whose subscripts have been evaluated and checked. */
export interface Lvalue {
  readonly type: Type;
  /** Present for a string, unless that is a function's parameter. */
  readonly cell?: StringCell;
  load(): Value;
  store(value: Value): void;
}

export function lvalueOf(scope: Scope, reference: Reference): Lvalue {
  const { builder, unit } = scope;
  const name = scope.nameOf(reference);
  const type = typeOf(suffixOf(name), unit.precision);
  if (reference.kind === 'element')
    return elementAt(
      scope,
      name,
      reference.subscripts.map((each) => lowerSubscript(scope, each)),
    );
  const parameter = scope.environment.parameters?.get(name);
  // A function's body is an expression, so nothing ever stores to a parameter.
  if (parameter) return { type, load: () => parameter, store: () => undefined };
  if (suffixOf(name) === '$') return stringAt(scope, builder.i32(unit.variables.cellOf(name)), name);
  const variable = unit.variables.scalar(name);
  return { type, load: () => builder.get(variable), store: (value) => builder.set(variable, value) };
}

/** The element at `subscripts`, which are whole f64s. */
export function elementAt(scope: Scope, name: string, subscripts: Value[]): Lvalue {
  const { builder, unit } = scope;
  const type = typeOf(suffixOf(name), unit.precision);
  const { address, offset } = unit.arrays.addressOf(scope, name, subscripts);
  if (suffixOf(name) === '$') return stringAt(scope, builder.op('add', address, offset), `${name}()`);
  const access: Access = { aliasClass: name, offset, ...(type === 'i32' && { bytes: 2, bounds: INTEGERS }) };
  return {
    type,
    load: () => builder.load(type, address, access),
    store: (value) => builder.store(address, value, access),
  };
}

/** Lowers a subscript to a whole f64. Under `--strict` it must fit in 16 bits, as in the original. */
export function lowerSubscript(scope: Scope, expression: Expression): Value {
  const { numbers } = scope;
  const number = lowerNumber(scope, expression);
  return numbers.rounded(scope.unit.precision.isStrict ? numbers.toInteger(number) : number);
}

function stringAt({ strings }: Scope, address: Value, aliasClass: string): Required<Lvalue> {
  const cell = { address, aliasClass };
  return { type: 'i64', cell, load: () => strings.read(cell), store: (text) => strings.assign(cell, [text]) };
}

export function assign(scope: Scope, lvalue: Lvalue, typed: TypedValue): void {
  lvalue.store(scope.converted(typed, lvalue.type));
}

/** The lvalue of a reference that must be a string, or else is a type mismatch. */
export function stringLvalueOf(scope: Scope, reference: Reference): Required<Lvalue> {
  const lvalue = lvalueOf(scope, reference);
  if (!lvalue.cell) scope.fail('typeMismatch');
  return stringAt(scope, lvalue.cell?.address ?? scope.builder.i32(0), lvalue.cell?.aliasClass ?? '');
}
