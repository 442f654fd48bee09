/**
 * Lvalues: how variables and array elements are read, written and passed by reference. A numeric variable is an IR
 * variable. Strings, elements and parameters that are bound by reference are in memory, each access tagged with its
 * alias class.
 */
import { ARRAY, UNSET_HIGH_WORD } from '../../../../../runtime/abi/layouts.js';
import { MAX_ARRAY_BYTES } from '../../../../../runtime/abi/limits.js';
import type { Access, Builder } from '../../../../ir/builder.js';
import type { Block, Value, Variable } from '../../../../ir/ir.js';
import { between } from '../../../../lowering/arithmetic.js';
import { subscriptCause, SUBSCRIPTS } from '../../../../lowering/messages.js';
import { ARRAY_DATA_OFFSET } from '../../../../lowering/storage.js';
import type { StringCell } from '../../../../lowering/string-variables.js';
import { arrayBytes, type ArrayShape } from '../check/unit.js';
import { type Reference, typeOfName } from '../syntax/tree.js';
import type { ArrayBinding } from '../check/bindings.js';
import { lowerExpression } from './expressions.js';
import type { Scope } from './scope.js';

/** A variable, or an element whose subscripts have been evaluated. A string's lvalue holds the address of its block. */
export interface Lvalue {
  load(): Value;
  store(value: Value): void;
  /** The address, for code that knows nothing of the lvalue. Absent for a number that is local to a `def`. */
  address?(): Value;
  /** Present if the lvalue is an IR variable. */
  readonly variable?: Variable;
  /** These three are present if the lvalue is in memory, at `base + offset`. */
  readonly aliasClass?: string;
  readonly base?: Value;
  readonly offset?: number;
}

export type MemoryLvalue = Required<Omit<Lvalue, 'variable'>>;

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
  return variableOf(scope, name);
}

export function variableOf(scope: Scope, name: string): Lvalue {
  const { builder, unit } = scope;
  const { storage } = unit;
  const local = scope.locals.get(name);
  if (local) return variableLvalue(builder, local);
  const localString = scope.localStrings.get(name);
  if (localString) return memoryLvalue(scope, name, localString, { aliasClass: name });
  const parameter = unit.parameter('scalar', name);
  if (parameter?.binding.kind === 'reference')
    return memoryLvalue(scope, name, scope.operandsOf(parameter)[0] ?? builder.i32(0), parameter.binding);
  if (typeOfName(name) === 'string')
    return memoryLvalue(scope, name, scope.addressOf(storage.stringCell(name)), {
      aliasClass: unit.aliasClassOf(name),
    });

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
  return { load: () => builder.get(variable), store: (value) => builder.set(variable, value), variable };
}

function memoryLvalue(scope: Scope, name: string, base: Value, { offset = 0, aliasClass = '' }: Access): MemoryLvalue {
  const { builder, unit } = scope;
  const type = typeOfName(name) === 'string' ? 'i32' : 'f64';
  return {
    load: () => builder.load(type, base, { offset, aliasClass }),
    store: (value) => builder.store(base, value, { offset, aliasClass }),
    address() {
      unit.program.escaping.add(aliasClass);
      return builder.op('add', base, offset);
    },
    aliasClass,
    base,
    offset,
  };
}

/** Memory for a value that is passed by reference. Inside a `def`, which may recurse, it is a temporary. */
export function scratchCell(scope: Scope, name: string): MemoryLvalue {
  const { unit } = scope;
  const access = { aliasClass: unit.aliasClassOf(name) };
  const isString = typeOfName(name) === 'string';
  if (scope.inside || unit.storage.storageClass === 'session')
    return memoryLvalue(scope, name, isString ? scope.call('temporaryVariable') : scope.call('temporary', 8), access);
  const offset = isString ? unit.storage.stringCell(name) : unit.storage.offsetOf(name, 8);
  return memoryLvalue(scope, name, scope.addressOf(offset), access);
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
  /** How the array is passed on to a subprogram. */
  readonly binding: ArrayBinding;
  /** The blocks in which the elements are reached. */
  readonly uses = new Set<Block>();
  private readonly address: Value;
  private readonly data: Value;
  private readonly access: Access;
  private readonly bounds: Variable[];

  constructor(
    private readonly scope: Scope,
    readonly name: string,
    readonly shape: ArrayShape,
  ) {
    const { atEntry, unit } = scope;
    const parameter = unit.parameter('array', name);
    const { bounds, isResized } = shape;
    if (parameter?.binding.kind === 'array') {
      this.binding = { ...parameter.binding, isResized };
      this.address = scope.operandsOf(parameter)[0] ?? atEntry.i32(parameter.binding.address as number);
    } else {
      const offset = unit.arrayOffset(name, shape);
      const address = unit.storage.frame ? undefined : offset;
      this.binding = { kind: 'array', aliasClass: unit.aliasClassOf(`${name}()`), address, bounds, isResized };
      this.address = scope.addressOf(offset, atEntry);
    }
    const { aliasClass, address } = this.binding;
    // Only an array that JavaScript has made may have its elements elsewhere than after its descriptor.
    if (!bounds) this.data = atEntry.load('i32', this.address, { offset: ARRAY.offsets.data });
    else this.data = address === undefined ? atEntry.op('add', this.address, ARRAY_DATA_OFFSET) : atEntry.i32(0);
    this.access = { aliasClass, offset: address === undefined ? 0 : address + ARRAY_DATA_OFFSET };
    this.bounds = ['rows', 'columns'].slice(0, shape.rank).map((axis) => ({ name: `${name}.${axis}`, type: 'i32' }));
    if (shape.isResized && (parameter || scope.func !== scope.unit.body)) this.reload(atEntry);
    else this.bounds.forEach((variable, axis) => atEntry.set(variable, shape.bounds?.[axis] ?? 0));
  }

  /** The operands of `binding`. */
  operands(): Value[] {
    this.uses.add(this.scope.builder.block);
    return this.binding.address === undefined ? [this.address] : [];
  }

  /** The descriptor's address, for code that touches only the bounds. Other code must use `escape`. */
  get descriptor(): Value {
    this.scope.unit.program.described.add(this.binding.aliasClass);
    return this.address;
  }

  /**
   * The descriptor's address, for a routine or unknown code that reaches the elements. This records that the array
   * escapes, since the optimizer may store a non-escaping array as integers, which other code could not read.
   */
  escape(): Value {
    this.uses.add(this.scope.builder.block);
    this.scope.unit.program.escaping.add(this.binding.aliasClass);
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
    this.uses.add(builder.block);
    const [row, column] = indices;
    const position = column
      ? builder.op('add', builder.op('mul', row, builder.op('add', this.bound(1), 1)), column)
      : row;
    const address = builder.op('add', this.data, builder.op('shl', position, 3));
    const lvalue = memoryLvalue(this.scope, this.name, address, this.access);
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
