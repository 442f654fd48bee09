/**
 * Calls that are bound as the program runs: those by a computed name, those to a file that is not linked, and those
 * between BASIC and JavaScript. The caller cannot know the callee's parameters. So it builds a list of `ARGUMENT`
 * records, each with a kind and an address, and passes (list, count, depth):
 *
 *     call n$: a(), x    →    dispatcher: compare the name with each that is linked, or else ask the host
 *                             entry function: check the kinds, unpack the list, and call the procedure
 */
import { faultCode } from '../../../../../runtime/abi/faults.js';
import { ARGUMENT, ARRAY } from '../../../../../runtime/abi/layouts.js';
import { COMPILER_SUBPROGRAM } from '../../../../../runtime/abi/module-format.js';
import { Use } from '../../../../../runtime/abi/options.js';
import { Builder } from '../../../../ir/builder.js';
import { Func, type Value, type Variable } from '../../../../ir/ir.js';
import type { Type } from '../../../../ir/types.js';
import type { Target } from '../../../../lowering/target.js';
import { kindCode, type LinkedFile, type LinkedUnit, namedCallee } from '../check/linked-file.js';
import type { Unit } from '../check/unit.js';
import { type Argument, isReference, jumpsOf, type Statement, typeOf, typeOfName } from '../syntax/tree.js';
import { type Binding, generalBinding } from '../check/bindings.js';
import { channelOf, lowerExpression } from './expressions.js';
import { closureOf } from './functions.js';
import { arrayOf, assign, lvalueOf, scratchCell } from './lvalues.js';
import type { ProgramLowering } from './program.js';
import type { Scope } from './scope.js';

const CLOSURE_FIELDS = ['code', 'address', 'signature'] as const;

export function lowerDynamicCall(scope: Scope, call: Statement<'call'>): void {
  const { builder, unit } = scope;
  const { args } = call;
  const written = lowerExpression(scope, call.name);
  const name = call.name.kind === 'string' ? written : scope.call('snapshot', written);
  const list = args.length > 0 ? scope.call('temporary', args.length * ARGUMENT.size) : builder.i32(0);
  const spilled = new Map<Variable, Value>();
  args.forEach((arg, at) => storeArgument(scope, arg, at, builder.op('add', list, at * ARGUMENT.size), spilled));
  const [count, depth] = [builder.i32(args.length), scope.deeper()];
  if (!scope.session) scope.poll();

  const unfit = namedCallee(unit.file, call)?.unit;
  if (unfit) return checkArguments(builder, unit.program.target, unfit, name, list, count);
  const isFound = builder.invoke(unit.program.dispatcher(unit.file), [name, list, count, depth]);
  builder.slowPath(builder.op('not', isFound), 0, 'raiseFaultAbout', faultCode('missingSubprogram'), name);
  for (const [variable, address] of spilled) builder.set(variable, builder.load('f64', address));
}

/**
 * Fills in one `ARGUMENT` record. A numeric local of a `def` has no address, so it is copied to the record, and added
 * to `spilled`. One that is passed twice is then still one variable.
 */
function storeArgument(scope: Scope, arg: Argument, at: number, record: Value, spilled: Map<Variable, Value>): void {
  const { builder } = scope;
  const put = (field: keyof typeof ARGUMENT.fields, value: Value): void =>
    builder.store(record, value, { offset: ARGUMENT.offsets[field] });
  put('kind', builder.i32(kindCode(arg)));
  if (arg.kind === 'array') return put('address', arrayOf(scope, arg.name).escape());
  if (arg.kind === 'function') return closureOf(scope, arg.name).forEach((part, at) => put(CLOSURE_FIELDS[at], part));
  if (arg.kind === 'file') return put('address', channelOf(scope, arg.value, Use.any)());

  const lvalue = isReference(arg.value) ? lvalueOf(scope, arg.value) : undefined;
  if (lvalue?.address) return put('address', lvalue.address());
  if (typeOf(arg.value) === 'string') {
    const [text, cell] = [lowerExpression(scope, arg.value), scratchCell(scope, `argument${at}$`)];
    assign(scope, cell, text);
    return put('address', cell.address());
  }
  const shared = lvalue?.variable && spilled.get(lvalue.variable);
  if (shared) return put('address', shared);
  const address = builder.op('add', record, ARGUMENT.offsets.value);
  if (lvalue?.variable) spilled.set(lvalue.variable, address);
  put('value', lvalue ? lvalue.load() : lowerExpression(scope, arg.value));
  put('address', address);
}

/** A mismatch is a fatal fault in the caller. */
function checkArguments(builder: Builder, target: Target, unit: Unit, name: Value, list: Value, count: Value): void {
  const kinds = target.text(String.fromCharCode(...unit.parameters.map(kindCode)));
  builder.call('checkArguments', unit.name === undefined ? name : target.text(unit.name), list, count, kinds);
}

/** The parameters of an entry function, and of a dispatcher: the name, the list, its length, and the call depth. */
const CALL_PARAMETERS: Type[] = ['i64', 'i32', 'i32', 'i32'];

function newCallFunction(name: string, result: Type): Builder {
  const builder = new Builder(Object.assign(new Func(name, result), { isRare: true }));
  for (const type of CALL_PARAMETERS) builder.func.addParam(builder.func.entry, type);
  builder.enter(builder.newBlock());
  return builder;
}

/**
 * Makes the function that calls a subprogram by name, and returns 0 if there is none. `unlinked` says what becomes of a
 * name that is not linked: it is passed to the host, or it is `refused` if it needs the compiler, or it is `missing`.
 */
export function makeDispatcher(
  program: ProgramLowering,
  file: LinkedFile,
  unlinked: 'host' | 'refused' | 'missing',
): Func {
  const { target } = program;
  const builder = newCallFunction('call', 'i32');
  const [name, ...operands] = builder.func.entry.params;
  const isNamed = (wanted: string): Value =>
    builder.op('not', builder.call('compareStrings', name, target.text(wanted), 1));
  for (const [known, callee] of file.callable) {
    builder.when(isNamed(known), () => {
      builder.invoke(program.entryOf(callee), [builder.i64(target.text(known)), ...operands]);
      builder.return(builder.i32(1));
    });
  }
  if (unlinked === 'host') {
    target.unwinds = true;
    builder.return(builder.call('callExternal', name, target.text(file.file), ...operands));
  }
  if (unlinked === 'refused')
    builder.slowPath(isNamed(COMPILER_SUBPROGRAM), 0, 'raiseFault', faultCode('needsCompiler'));
  builder.return(builder.i32(0));
  return builder.func;
}

/**
 * Makes a subprogram's entry function. Where that pays, it tests once that no number is the same memory as another
 * argument, and then passes the numbers by value. A call that fails the test goes to a copy that takes addresses.
 */
export function makeEntry(program: ProgramLowering, callee: LinkedUnit): Func {
  const { unit } = callee;
  const { parameters } = unit;
  const builder = newCallFunction(`${unit.name ?? 'main'}.entry`, 'none');
  const [name, list, count, depth] = builder.func.entry.params;
  checkArguments(builder, program.target, unit, name, list, count);
  const fieldOf = (at: number, field: keyof typeof ARGUMENT.fields): Value =>
    builder.load('i32', list, { offset: at * ARGUMENT.size + ARGUMENT.offsets[field] });
  const addresses = parameters.map((_, at) => fieldOf(at, 'address'));
  const uses = parameters.map((parameter) => program.summaries.useOf(unit, parameter));

  const callWith = (isCopied: readonly boolean[]): void => {
    const bindings = parameters.map((each, at): Binding => (isCopied[at] ? { kind: 'value' } : generalBinding(each)));
    const operands = parameters.flatMap(({ kind }, at) => {
      if (kind === 'function') return CLOSURE_FIELDS.map((field) => fieldOf(at, field));
      return isCopied[at] ? builder.load('f64', addresses[at]) : addresses[at];
    });
    const outputs = uses.map(({ isWritten }, at): Variable | undefined =>
      isCopied[at] && isWritten ? { name: 'output', type: 'f64' } : undefined,
    );
    program.procedureOf(callee, { bindings, isOpaque: true }).call(builder, operands, outputs, depth);
    outputs.forEach((output, at) => output && builder.store(addresses[at], builder.get(output)));
    builder.return();
  };

  const mayCopy = !program.direct && repeats(unit) && parameters.every(({ kind }) => kind !== 'function');
  const isNumeric = parameters.map(({ kind, name }) => kind !== 'file' && typeOfName(name) === 'number');
  const isCopied = parameters.map(
    ({ kind }, at) => mayCopy && isNumeric[at] && kind === 'scalar' && !uses[at].needsAddress,
  );
  const overlaps = parameters.flatMap((_, at) =>
    parameters.flatMap((other, otherAt) => {
      const isNewPair = isCopied[at] && isNumeric[otherAt] && !(isCopied[otherAt] && otherAt <= at);
      if (!isNewPair || !(uses[at].isWritten || uses[otherAt].isWritten)) return [];
      const [one, another] = [addresses[at], addresses[otherAt]];
      return other.kind === 'array' ? isElementOf(builder, one, another) : builder.op('eq', one, another);
    }),
  );
  if (overlaps.length > 0)
    builder.when(
      overlaps.reduce((a, b) => builder.op('or', a, b)),
      () => callWith([]),
    );
  callWith(isCopied);
  return builder.func;
}

/** Whether a unit has a loop or a call, and so may use a number often enough for a second copy of it to pay. */
const repeats = ({ all }: Unit): boolean =>
  all.some(
    (each) => each.kind === 'for' || each.kind === 'call' || jumpsOf(each).some(({ line }) => line <= each.line),
  );

function isElementOf(builder: Builder, address: Value, array: Value): Value {
  const [data, capacity] = [ARRAY.offsets.data, ARRAY.offsets.capacity].map((offset) =>
    builder.load('i32', array, { offset }),
  );
  return builder.op('below', builder.op('sub', address, data), builder.op('shl', capacity, 3));
}
