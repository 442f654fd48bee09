/** Lowers `read`, `input` and `linput`, their `mat` forms, and `restore`. */
import { ARRAY, TERMINAL_ADDRESS, UNIT } from '../../../../../runtime/abi/layouts.js';
import { Leftovers, Use } from '../../../../../runtime/abi/options.js';
import { bytesOf } from '../../../../../runtime/abi/text.js';
import { finiteRange, type Value, type Variable } from '../../../../ir/ir.js';
import type { Routine } from '../../../../ir/routines.js';
import { type Datum, type Reference, type Statement, typeOfName, type ValueType } from '../syntax/tree.js';
import { putLine } from './body.js';
import { channelOf, lowerExpression } from './expressions.js';
import { forEachElement } from './matrices.js';
import { type ArrayAccess, assign, lvalueOf, reloadBounds } from './lvalues.js';
import { resized } from './resizing.js';
import type { Scope } from './scope.js';

/** Emits the code that gets the next value, from `data`, a file or the keyboard. */
type Supplier = (type: ValueType) => Value;
type InputStatement = Statement<'read' | 'input' | 'linput' | 'matRead' | 'matInput' | 'matLinput'>;

export function lowerInput(scope: Scope, statement: InputStatement): void {
  switch (statement.kind) {
    case 'read':
    case 'matRead': {
      const [{ name }] = statement.kind === 'read' ? statement.targets : statement.arrays;
      if (!statement.file) return fill(scope, statement, (type) => nextDatum(scope, type));
      const channel = channelOf(
        scope,
        statement.file,
        typeOfName(name) === 'string' ? Use.readStrings : Use.readNumbers,
      );
      return fill(scope, statement, (type) =>
        receive(scope, type === 'string' ? 'readString' : 'readNumber', channel()),
      );
    }
    case 'linput':
    case 'matLinput': {
      const channel = channelOf(scope, statement.file, Use.input);
      return fill(scope, statement, () => scope.call('inputLine', channel()));
    }
    case 'matInput':
      return lowerMatrixInput(scope, statement);
    case 'input':
      return { byValue: inputByValue, whole: inputWhole, unprompted: inputUnprompted }[scope.dialect.input](
        scope,
        statement,
      );
  }
}

function fill(scope: Scope, statement: Statement<'read' | 'linput' | 'matRead' | 'matLinput'>, supply: Supplier): void {
  if ('targets' in statement) for (const target of statement.targets) fillOne(scope, target, supply);
  else for (const array of statement.arrays) fillArray(scope, resized(scope, array), supply);
}

function fillOne(scope: Scope, target: Reference, supply: Supplier): void {
  assign(scope, lvalueOf(scope, target), supply(typeOfName(target.name)));
}

function fillArray(scope: Scope, array: ArrayAccess, supply: Supplier): void {
  forEachElement(scope, array, (lvalue) => {
    const callsBefore = scope.temporaryCalls;
    assign(scope, lvalue, supply(typeOfName(array.name)));
    if (scope.temporaryCalls > callsBefore) scope.releaseTemporaries();
  });
}

/**
 * Calls a routine that reads a value. The library refuses a number that is too large, so the result is known finite.
 */
function receive(scope: Scope, routine: Routine, ...channel: Value[]): Value {
  const value = scope.call(routine, ...channel);
  return value.type === 'f64' ? Object.assign(value, { bounds: finiteRange('f64') }) : value;
}

const typedValue =
  (scope: Scope, channel: () => Value): Supplier =>
  (type) =>
    receive(scope, type === 'string' ? 'inputString' : 'inputNumber', channel());
const referencesOf = ({ items }: Statement<'input'>): Reference[] => items.filter((item) => typeof item !== 'string');

/** Describes a statement's targets to the library: `$` for each string, and `#` for each number. */
const kindsOf = (scope: Scope, items: readonly { name: string }[]): Value =>
  scope.text(items.map(({ name }) => (typeOfName(name) === 'string' ? '$' : '#')).join(''));

function inputByValue(scope: Scope, statement: Statement<'input'>): void {
  const channel = channelOf(scope, statement.file, Use.input);
  const [targets, leftovers] = [referencesOf(statement), statement.keepsRest ? Leftovers.keep : Leftovers.report];
  scope.call('beginInput', channel(), kindsOf(scope, targets), leftovers, scope.builder.position + 1);
  for (const target of targets) fillOne(scope, target, typedValue(scope, channel));
  scope.call('endInput', channel(), leftovers);
}

function inputWhole(scope: Scope, statement: Statement<'input'>): void {
  const targets = referencesOf(statement);
  scope.call('awaitWholeReply', kindsOf(scope, targets));
  for (const target of targets)
    fillOne(scope, target, (type) => receive(scope, type === 'string' ? 'replyString' : 'replyNumber'));
}

function inputUnprompted(scope: Scope, statement: Statement<'input'>): void {
  // An earlier `INPUT` that ended in an error may have left part of its reply, which this discards.
  scope.call('endPrint', TERMINAL_ADDRESS);
  scope.call(
    'beginInput',
    TERMINAL_ADDRESS,
    kindsOf(scope, referencesOf(statement)),
    Leftovers.report,
    scope.builder.position + 1,
  );
  for (const item of statement.items) {
    if (typeof item === 'string') putLine(scope, item);
    else fillOne(scope, item, () => receive(scope, 'unpromptedNumber'));
  }
  scope.call('endInput', TERMINAL_ADDRESS, Leftovers.report);
  scope.call('endPrint', TERMINAL_ADDRESS);
}

function lowerMatrixInput(scope: Scope, { file, arrays, keepsRest }: Statement<'matInput'>): void {
  const { builder } = scope;
  const channel = channelOf(scope, file, Use.input);
  const supply = typedValue(scope, channel);
  const leftovers = keepsRest ? Leftovers.keep : Leftovers.drop;
  scope.call('beginInput', channel(), kindsOf(scope, []), leftovers, scope.builder.position + 1);
  arrays.forEach((reference, index) => {
    const array = resized(scope, reference);
    if (index === arrays.length - 1 && array.shape.rank === 1 && !reference.bounds)
      return fillOpenVector(scope, array, channel, supply);
    fillArray(scope, array, supply);
    const count = array.shape.rank === 1 ? array.bound(0) : builder.op('mul', array.bound(0), array.bound(1));
    builder.store(scope.record(), builder.convert(count, 'f64'), { offset: UNIT.offsets.inputCount });
  });
  scope.call('endInput', channel(), leftovers);
}

/** `mat input v` with no bounds takes as many values as the reply has, up to the vector's declared size. */
function fillOpenVector(scope: Scope, vector: ArrayAccess, channel: () => Value, supply: Supplier): void {
  const { builder } = scope;
  const count = { name: 'count', type: 'i32' } as const;
  const done = builder.newBlock();
  builder.set(count, 0);
  scope.call('beginOpenVector', channel(), kindsOf(scope, [vector]));
  builder.count(
    1,
    builder.op('sub', builder.load('i32', vector.descriptor, { offset: ARRAY.offsets.capacity }), 1),
    (at) => {
      builder.jumpIf(builder.op('not', scope.call('moreValues', channel())), done);
      assign(scope, vector.element([at]), supply(typeOfName(vector.name)));
      builder.set(count, at);
    },
  );
  builder.enter(done);
  scope.call('endOpenVector', vector.descriptor, builder.get(count), scope.record());
  reloadBounds(scope);
}

/** The `data` items that a `read` of this type draws on, and the variable that indexes the next one. */
function poolOf(scope: Scope, type: ValueType): { items: Datum[]; pointer: Variable } {
  const { unit, dialect } = scope;
  const name = dialect.data === 'byType' ? `data.${type}` : 'data';
  const items = unit.once(name, () => {
    const all = unit.tree.all.flatMap((statement) => (statement.kind === 'data' ? statement.items : []));
    return dialect.data === 'byType' ? all.filter((item) => (item.number === undefined) === (type === 'string')) : all;
  });
  return { items, pointer: unit.storage.variable(name, 'i32') };
}

function nextDatum(scope: Scope, type: ValueType): Value {
  const { builder, unit, dialect } = scope;
  const { target } = unit.program;
  const { items, pointer } = poolOf(scope, type);
  const position = builder.get(pointer);
  const isInside = builder.op('lt', position, items.length);
  const index = dialect.data === 'cyclic' ? builder.select(isInside, position, 0) : position;
  builder.check(dialect.data === 'cyclic' ? items.length : isInside, 'outOfData');
  builder.set(pointer, builder.op('add', index, 1));
  if (type === 'string') {
    const address = unit.once('data.texts', () =>
      target.memory.constant(bytesOf(BigInt64Array.from(items, ({ text }) => BigInt(target.text(text ?? ''))))),
    );
    return builder.load('i64', builder.op('shl', index, 3), { offset: address });
  }
  const numbers = unit.once('data.numbers', () => {
    const table = Float64Array.from(items, ({ number }) => number ?? NaN);
    return { table, number: target.memory.constant(bytesOf(table)) };
  });
  const value = builder.append('datum', 'f64', [index], numbers);
  if (dialect.data !== 'single') return value;
  builder.check(builder.op('eq', value, value), 'datumType');
  return scope.arithmetic.finite(value);
}

export function lowerRestore(scope: Scope, { position }: Statement<'restore'>): void {
  const { builder } = scope;
  for (const type of ['number', 'string'] as const) {
    const { items, pointer } = poolOf(scope, type);
    if (!position) builder.set(pointer, 0);
    else if (type === 'number')
      builder.set(
        pointer,
        builder.index(
          builder.op('sub', builder.op('round', lowerExpression(scope, position)), 1),
          items.length,
          'outOfData',
        ),
      );
  }
}
