import { STRING_CELL } from '../../../../runtime/abi/gw.js';
import type { Access } from '../../../ir/builder.js';
import type { Type, Value } from '../../../ir/ir.js';
import { suffixOf } from '../check/types.js';
import type { Expression, Reference } from '../syntax/tree.js';
import { lowerNumber } from './expressions.js';
import { INTEGERS, typeOf } from './numbers.js';
import type { Scope, Term } from './scope.js';

/** A variable or an element, whose subscripts have been worked out. */
export interface Place {
  readonly type: Type;
  /** For a string, the address of its `STRING_CELL`. */
  readonly cell?: Value;
  load(): Value;
  store(value: Value): void;
}

export function placeOf(scope: Scope, reference: Reference): Place {
  const { builder, unit } = scope;
  const name = scope.nameOf(reference);
  const type = typeOf(suffixOf(name), unit.precision);
  if (reference.kind === 'element') {
    const subscripts = reference.subscripts.map((each) => lowerSubscript(scope, each));
    const { address, offset } = unit.arrays.addressOf(scope, name, subscripts);
    if (type === 'i64') return stringAt(scope, builder.op('add', address, offset));
    const access: Access = { region: name, offset, ...(type === 'i32' && { bytes: 2, bounds: INTEGERS }) };
    return {
      type,
      load: () => builder.load(type, address, access),
      store: (value) => builder.store(address, value, access),
    };
  }
  const parameter = scope.situation.parameters?.get(name);
  // An expression assigns nothing.
  if (parameter) return { type, load: () => parameter, store: () => undefined };
  if (type === 'i64') return stringAt(scope, builder.i32(unit.variables.cellOf(name)));
  const variable = unit.variables.scalar(name);
  return { type, load: () => builder.get(variable), store: (value) => builder.set(variable, value) };
}

/** A whole f64. Only the original's 16 bits are allowed under `--strict`. */
export function lowerSubscript(scope: Scope, expression: Expression): Value {
  const { numbers } = scope;
  const number = lowerNumber(scope, expression);
  return numbers.rounded(scope.unit.precision.isStrict ? numbers.toInteger(number) : number);
}

const stringAt = (scope: Scope, cell: Value): Required<Place> => ({
  type: 'i64',
  cell,
  load: () => scope.builder.load('i64', cell, { offset: STRING_CELL.offsets.text }),
  store: (text) => scope.call('gwAssign', cell, text),
});

export function assign(scope: Scope, place: Place, term: Term): void {
  place.store(scope.converted(term, place.type));
}

/** The place of what must be a string. */
export function stringPlaceOf(scope: Scope, reference: Reference): Required<Place> {
  const place = placeOf(scope, reference);
  if (!place.cell) scope.fail('typeMismatch');
  return stringAt(scope, place.cell ?? scope.builder.i32(0));
}
