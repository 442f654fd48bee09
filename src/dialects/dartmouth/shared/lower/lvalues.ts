/**
 * Lvalues: how variables and array elements are read, written and passed by reference. A numeric variable is an IR
 * variable. Strings, elements and unpromoted parameters are in memory, each access tagged with its alias class.
 */
import { ARGUMENT, ARRAY, UNSET_HIGH_WORD } from '../../../../../runtime/abi/layouts.js';
import { MAX_ARRAY_BYTES } from '../../../../../runtime/abi/limits.js';
import type { Access, Builder } from '../../../../ir/builder.js';
import type { Value, Variable } from '../../../../ir/ir.js';
import { between } from '../../../../lowering/arithmetic.js';
import { subscriptCause, SUBSCRIPTS } from '../../../../lowering/messages.js';
import { ARRAY_DATA_OFFSET } from '../../../../lowering/storage.js';
import type { StringCell } from '../../../../lowering/string-variables.js';
import { arrayBytes, type ArrayShape } from '../check/unit.js';
import { type Parameter, type Reference, typeOfName } from '../syntax/tree.js';
import { lowerExpression } from './expressions.js';
import type { Scope } from './scope.js';

/** A variable, or an element whose subscripts have been evaluated. A string's lvalue holds the address of its block. */
export interface Lvalue {
  load(): Value;
  store(value: Value): void;
  /** The address, for passing by reference. Absent for a number that is local to a `def`. */
  address?(): Value;
  /** Present if the lvalue is in memory. */
  readonly aliasClass?: string;
}

/** Any two arguments of one type may be the same memory, so they all share an alias class. */
const argumentAliasClass = (name: string): string => (typeOfName(name) === 'string' ? 'arguments$' : 'arguments');

export function lvalueOf(scope: Scope, reference: Reference): Lvalue {
  const { name } = reference;
  if (reference.kind === 'element') {
    const array = arrayOf(scope, name);
    return array.element(
      reference.subscripts
        .map((subscript) => lowerExpression(scope, subscript))
        .map((value, axis) => array.index(value, axis)),
    );
  }
  const { builder } = scope;
  const { storage } = scope.unit;
  const local = scope.locals.get(name);
  if (local) return variableLvalue(builder, local);
  const localString = scope.localStrings.get(name);
  if (localString) return memoryLvalue(scope, name, localString, { aliasClass: name });
  const argument = argumentField(scope, 'scalar', name, 'address');
  const promoted = scope.unit.promotedArguments.get(name);
  if (argument && promoted) return { ...variableLvalue(builder, promoted), address: () => argument };
  if (argument) return memoryLvalue(scope, name, argument, { aliasClass: argumentAliasClass(name) });
  if (typeOfName(name) === 'string')
    return memoryLvalue(scope, name, scope.addressOf(storage.stringCell(name)), { aliasClass: name });

  const variable = storage.variable(name, 'f64');
  // Taking the address exposes the variable, so that it is stored at each assignment and reloaded after calls.
  const address = (): Value =>
    scope.addressOf(
      Object.assign(variable.memorySlot as object, { exposed: true } as { exposed: boolean; offset: number }).offset,
    );
  if (!scope.dialect.detectsUnset) return { ...variableLvalue(builder, variable), address };
  const isSet = storage.variable(`${name}.set`, 'i32');
  return {
    load() {
      builder.check(builder.get(isSet), 'unsetVariable', scope.cause(scope.unit.spelling(name)));
      return builder.get(variable);
    },
    store(value) {
      builder.set(variable, value);
      builder.set(isSet, 1);
    },
  };
}

function variableLvalue(builder: Builder, variable: Variable): Lvalue {
  return { load: () => builder.get(variable), store: (value) => builder.set(variable, value) };
}

function memoryLvalue({ builder }: Scope, name: string, base: Value, access: Access): Required<Lvalue> {
  const type = typeOfName(name) === 'string' ? 'i32' : 'f64';
  return {
    load: () => builder.load(type, base, access),
    store: (value) => builder.store(base, value, access),
    address: () => builder.op('add', base, access.offset ?? 0),
    aliasClass: access.aliasClass as string,
  };
}

/** A field of the `ARGUMENT` record for the parameter `name`. Undefined if the unit has no such parameter. */
export function argumentField(
  scope: Scope,
  kind: Parameter['kind'],
  name: string,
  field: 'address' | 'code' | 'signature',
): Value | undefined {
  const index = scope.unit.tree.parameters.findIndex((parameter) => parameter.kind === kind && parameter.name === name);
  if (index < 0) return undefined;
  if (scope.argumentAddresses) return scope.argumentAddresses[index];
  const { atEntry } = scope;
  return scope.memo(`argument ${index} ${field}`, () => {
    const list = atEntry.load('i32', scope.addressOf(scope.unit.argumentListOffset(), atEntry));
    return atEntry.load('i32', list, { offset: index * ARGUMENT.size + ARGUMENT.offsets[field] });
  });
}

/** Reads an lvalue. A string is a view of its block, or a copy if the statement may change the string meanwhile. */
export function read(scope: Scope, name: string, lvalue: Lvalue): Value {
  if (typeOfName(name) === 'number' || !lvalue.aliasClass) return lvalue.load();
  const text = scope.strings.read(cellOf(lvalue));
  return scope.stringsMayChange ? scope.call('snapshot', text) : text;
}

/** Assigns a number, or a string that is given in one or more parts. */
export function assign(scope: Scope, lvalue: Lvalue, ...parts: Value[]): void {
  if (parts[0].type === 'i64') scope.strings.assign(cellOf(lvalue), parts);
  else lvalue.store(parts[0]);
}

const cellOf = ({ address, aliasClass }: Lvalue): StringCell => ({ address: address?.(), aliasClass }) as StringCell;

export function arrayOf(scope: Scope, name: string): ArrayAccess {
  return scope.memo(
    `array ${name}`,
    () => new ArrayAccess(scope, name, scope.unit.tree.arrays.get(name) as ArrayShape),
  );
}

/** Reloads the bounds of each resizable array from its descriptor, after something that may have changed them. */
export function reloadBounds(scope: Scope): void {
  for (const [name, { isResized }] of scope.unit.tree.arrays) if (isResized) arrayOf(scope, name).reload(scope.builder);
}

/** How one IR function reaches an array. Bounds that can change are cached in IR variables. */
export class ArrayAccess {
  /** The descriptor's address, for code that touches only the bounds. Other code must use `escape`. */
  readonly descriptor: Value;
  private readonly data: Value;
  private readonly access: Access;
  private readonly bounds: Variable[];

  constructor(
    private readonly scope: Scope,
    readonly name: string,
    readonly shape: ArrayShape,
  ) {
    const { atEntry } = scope;
    const argument = argumentField(scope, 'array', name, 'address');
    if (argument) {
      this.descriptor = argument;
      this.data = atEntry.load('i32', argument, { offset: ARRAY.offsets.data });
      this.access = { aliasClass: argumentAliasClass(name) };
    } else {
      const offset = scope.unit.arrayOffset(name, shape);
      const isFixed = !scope.unit.storage.frame;
      this.descriptor = scope.addressOf(offset, atEntry);
      this.data = isFixed ? atEntry.i32(0) : scope.addressOf(offset + ARRAY_DATA_OFFSET, atEntry);
      this.access = { aliasClass: `${name}()`, offset: isFixed ? offset + ARRAY_DATA_OFFSET : 0 };
    }
    this.bounds = ['rows', 'columns'].slice(0, shape.rank).map((axis) => ({ name: `${name}.${axis}`, type: 'i32' }));
    if (shape.isResized && (argument || scope.func !== scope.unit.body)) this.reload(atEntry);
    else this.bounds.forEach((variable, axis) => atEntry.set(variable, shape.bounds?.[axis] ?? 0));
  }

  /**
   * The descriptor's address, for a routine or a subprogram that reaches the elements. This records that the array
   * escapes, since the optimizer may store a non-escaping array as integers, which other code could not read.
   */
  escape(): Value {
    this.scope.unit.escapingArrays.add(this.name);
    return this.descriptor;
  }

  reload(builder: Builder): void {
    const bounds = between(0, (this.shape.bounds ? arrayBytes(this.shape) : MAX_ARRAY_BYTES) / 8 - 1, true);
    this.bounds.forEach((variable, axis) =>
      builder.set(
        variable,
        builder.load('i32', this.descriptor, { offset: ARRAY.offsets[axis === 0 ? 'rows' : 'columns'], bounds }),
      ),
    );
  }

  /** The current upper bound. */
  bound(axis: number): Value {
    const { builder } = this.scope;
    return this.shape.isResized ? builder.get(this.bounds[axis]) : builder.i32(this.shape.bounds?.[axis] ?? 0);
  }

  /** Converts a subscript to an i32, and checks it against the bounds. */
  index(subscript: Value, axis: number): Value {
    const { builder, dialect, unit } = this.scope;
    const whole = builder.op(dialect.subscripts, subscript);
    const { base } = unit.tree;
    const bound = this.bound(axis);
    const count = builder.op('add', bound, 1 - base);
    const fixed = bound.op === 'const' ? bound.number : undefined;
    const text = subscriptCause(unit.spelling(this.name), axis, this.shape.rank, base, fixed);
    const cause = this.scope.cause(text, fixed === undefined ? [whole, bound] : [whole]);
    return base === 0
      ? builder.index(whole, count, 'subscript', cause)
      : builder.op('add', builder.index(builder.op('sub', whole, base), count, 'subscript', cause), base);
  }

  element(indices: Value[]): Lvalue {
    const { builder, dialect, unit } = this.scope;
    const [row, column] = indices;
    const position = column
      ? builder.op('add', builder.op('mul', row, builder.op('add', this.bound(1), 1)), column)
      : row;
    const address = builder.op('add', this.data, builder.op('shl', position, 3));
    const inMemory = memoryLvalue(this.scope, this.name, address, this.access);
    const lvalue = { ...inMemory, address: () => (this.escape(), inMemory.address()) };
    if (!dialect.detectsUnset) return lvalue;
    const load = (): Value => {
      const highWord = builder.load('i32', address, { ...this.access, offset: (this.access.offset ?? 0) + 4 });
      const cause = this.scope.cause(`${unit.spelling(this.name)}(${SUBSCRIPTS.slice(0, indices.length)})`, indices);
      builder.check(builder.op('ne', highWord, UNSET_HIGH_WORD), 'unsetElement', cause);
      return lvalue.load();
    };
    return { ...lvalue, load };
  }
}
