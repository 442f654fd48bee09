import { MAX_GW_STRING, STRING_CELL } from '../../../../../../runtime/abi/microsoft/layouts.js';
import type { Access, Builder } from '../../../../../ir/builder.js';
import type { Range, Type, Value } from '../../../../../ir/ir.js';
import type { Routine } from '../../../../../ir/routines.js';
import { textOf } from '../../../../../ir/strings.js';
import { between } from '../../../../../lowering/arithmetic.js';
import type { Expression, Reference } from '../../syntax/tree.js';
import { suffixOf } from '../../syntax/types.js';
import { lowerNumber } from './expressions.js';
import { INTEGERS, typeOf } from './numbers.js';
import type { Scope, Term } from './scope.js';

/** A variable or an element, whose subscripts have been worked out. */
export interface Place {
  readonly type: Type;
  /** For a string, the address of its `STRING_CELL`. */
  readonly cell?: Value;
  /** The region of that cell. */
  readonly aliasClass?: string;
  load(): Value;
  store(value: Value): void;
}

export function placeOf(scope: Scope, reference: Reference): Place {
  const { builder, unit } = scope;
  const name = scope.nameOf(reference);
  const type = typeOf(suffixOf(name), unit.precision);
  if (reference.kind === 'element')
    return elementAt(
      scope,
      name,
      reference.subscripts.map((each) => lowerSubscript(scope, each)),
    );
  const parameter = scope.situation.parameters?.get(name);
  // An expression assigns nothing.
  if (parameter) return { type, load: () => parameter, store: () => undefined };
  if (type === 'i64') return stringAt(scope, builder.i32(unit.variables.cellOf(name)), name);
  const variable = unit.variables.scalar(name);
  return { type, load: () => builder.get(variable), store: (value) => builder.set(variable, value) };
}

/** The subscripts are whole f64s. */
export function elementAt(scope: Scope, name: string, subscripts: Value[]): Place {
  const { builder, unit } = scope;
  const type = typeOf(suffixOf(name), unit.precision);
  const { address, offset } = unit.arrays.addressOf(scope, name, subscripts);
  if (type === 'i64') return stringAt(scope, builder.op('add', address, offset), `${name}()`);
  const access: Access = { aliasClass: name, offset, ...(type === 'i32' && { bytes: 2, bounds: INTEGERS }) };
  return {
    type,
    load: () => builder.load(type, address, access),
    store: (value) => builder.store(address, value, access),
  };
}

/** A whole f64. Only the original's 16 bits are allowed under `--strict`. */
export function lowerSubscript(scope: Scope, expression: Expression): Value {
  const { numbers } = scope;
  const number = lowerNumber(scope, expression);
  return numbers.rounded(scope.unit.precision.isStrict ? numbers.toInteger(number) : number);
}

function stringAt({ builder }: Scope, cell: Value, aliasClass: string): Required<Place> {
  const word = (offset: number, bounds?: Range): Value =>
    builder.load('i32', cell, { offset: STRING_CELL.offsets.text + offset, aliasClass, bounds });
  const place: Required<Place> = {
    type: 'i64',
    cell,
    aliasClass,
    load: () => textOf(builder, word(0), word(4, between(0, MAX_GW_STRING, true))),
    store: (text) => assignBy(builder, 'gwAssign', place, [text]),
  };
  return place;
}

/** Has a routine that leaves no temporary make a string's new value of `texts`. */
export function assignBy(builder: Builder, routine: Routine, { cell, aliasClass }: Place, texts: Value[]): void {
  builder.call(routine, cell as Value, ...texts).aliasClass = aliasClass;
}

export function assign(scope: Scope, place: Place, term: Term): void {
  place.store(scope.converted(term, place.type));
}

/** The place of what must be a string. */
export function stringPlaceOf(scope: Scope, reference: Reference): Required<Place> {
  const place = placeOf(scope, reference);
  if (!place.cell) scope.fail('typeMismatch');
  return stringAt(scope, place.cell ?? scope.builder.i32(0), place.aliasClass ?? '');
}
