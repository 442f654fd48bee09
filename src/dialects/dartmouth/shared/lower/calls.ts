/**
 * Lowers Multics's `call`, in the general calling convention.
 *
 *     call "solve": a(,), x, n + 1
 *
 * Arguments are passed by reference, and the name is a string that may be computed, or may lead to another file or to
 * JavaScript. So the caller cannot know the callee's parameters. It builds a list of `ARGUMENT` records, each with a
 * kind and an address, and calls the callee's entry function with (list, count, depth). The value of an expression such
 * as `n + 1` is put in a temporary. `depth` counts pending calls and `gosub`s, to bound recursion.
 *
 * The entry function (`UnitLowering.lowerEntry`) checks the kinds, allocates a frame on the heap, runs the body and
 * frees the frame. A fatal fault ends only the subprogram: it sets `CONTROL.unwinding`, functions return until the
 * entry function clears that, and the caller goes on.
 *
 * A constant name of a linked subprogram is a direct call to its entry function. Any other name goes through a
 * dispatcher, which compares strings. Two optimizations cut the cost: `fast-calls.ts` avoids the list and the
 * allocation, and `argument-promotion.ts` keeps numeric arguments in registers.
 */
import { faultCode } from '../../../../../runtime/abi/faults.js';
import { ARGUMENT, ARGUMENT_KINDS, type ArgumentKind } from '../../../../../runtime/abi/layouts.js';
import { Use } from '../../../../../runtime/abi/options.js';
import type { Value } from '../../../../ir/ir.js';
import { type Argument, isReference, type Parameter, type Statement, typeOf, typeOfName } from '../syntax/tree.js';
import { channelOf, lowerExpression } from './expressions.js';
import { closureOf } from './functions.js';
import { arrayOf, lvalueOf, reloadBounds } from './lvalues.js';
import type { Scope } from './scope.js';
import { invokeFast } from './fast-calls.js';

/** The kind of an argument or a parameter, as its index in `ARGUMENT_KINDS`. */
export function kindCode(item: Argument | Parameter): number {
  const kind = (): ArgumentKind => {
    if (item.kind === 'file') return 'file';
    if (!('name' in item)) return typeOf(item.value);
    const type = typeOfName(item.name);
    return item.kind === 'array'
      ? `${type}${item.rank === 1 ? 'Vector' : 'Matrix'}`
      : item.kind === 'function'
        ? `${type}Function`
        : type;
  };
  return ARGUMENT_KINDS.indexOf(kind());
}

export function lowerCall(scope: Scope, { name: nameExpression, args }: Statement<'call'>): void {
  const { builder, unit } = scope;
  // The numeric locals of a `def` have no address to pass, so a call inside one uses the general convention.
  const fast =
    nameExpression.kind === 'string' &&
    !scope.inside &&
    unit.program.findFastCallee(unit.file, nameExpression.value, args.map(kindCode));
  if (fast) {
    const passed = args.map((arg) => addressOrValue(scope, arg));
    invokeFast(builder, scope.frame(), fast, passed, scope.deeper(), mayOverlap(scope, args));
    return reloadBounds(scope);
  }
  const written = lowerExpression(scope, nameExpression);
  const name = nameExpression.kind === 'string' ? written : scope.call('snapshot', written);
  const list = args.length > 0 ? scope.call('temporary', args.length * ARGUMENT.size) : builder.i32(0);
  const spilled = new Map<string, Value>();
  const afterwards = args.map((arg, index) =>
    storeArgument(scope, arg, builder.op('add', list, index * ARGUMENT.size), spilled),
  );
  const operands = [list, builder.i32(args.length), scope.deeper()];
  // Resuming a session's main program here would evaluate the arguments again, and its loops poll anyway.
  if (!scope.session) scope.poll();

  const callee = nameExpression.kind === 'string' ? unit.program.linked(unit.file, nameExpression.value) : undefined;
  if (callee) {
    builder.invoke(callee, operands);
  } else {
    const isMissing = builder.op('not', builder.invoke(unit.program.dispatcher(unit.file), [name, ...operands]));
    builder.slowPath(isMissing, 0, 'raiseFaultAbout', faultCode('missingSubprogram'), name);
  }
  for (const tidy of afterwards) tidy?.();
  reloadBounds(scope);
}

/**
 * Whether two arguments may be the same memory. They may if one is an array element, if a variable is passed twice, or
 * if one is a parameter of the caller. A temporary or the caller's own variable aliases nothing else.
 */
function mayOverlap({ unit }: Scope, args: readonly Argument[]): boolean {
  const references = args.flatMap((arg) => ('value' in arg && isReference(arg.value) ? arg.value : []));
  const names = [
    ...references.map(({ name }) => name),
    ...unit.tree.parameters.flatMap(({ kind, name }) => (kind === 'scalar' ? name : [])),
  ];
  return references.some(({ kind }) => kind === 'element') || new Set(names).size < names.length;
}

/** An argument of a fast call: the address of an array or an lvalue, or else the value of an expression. */
function addressOrValue(scope: Scope, arg: Argument): Value {
  if ('name' in arg) return arrayOf(scope, arg.name).escape();
  const { value } = arg;
  const address = isReference(value) ? lvalueOf(scope, value).address?.() : undefined;
  return address ?? lowerExpression(scope, value);
}

/**
 * Fills in one `ARGUMENT` record. A numeric local of a `def` has no address, so it is spilled to the record, and the
 * function that is returned copies it back after the call. `spilled` has the addresses of such locals, so that one that
 * is passed twice is still one variable.
 */
function storeArgument(
  scope: Scope,
  arg: Argument,
  record: Value,
  spilled: Map<string, Value>,
): (() => void) | undefined {
  const { builder } = scope;
  const put = (field: keyof typeof ARGUMENT.fields, value: Value): undefined =>
    void builder.store(record, value, { offset: ARGUMENT.offsets[field] });
  put('kind', builder.i32(kindCode(arg)));
  if (arg.kind === 'array') return put('address', arrayOf(scope, arg.name).escape());
  if (arg.kind === 'function') {
    const closure = closureOf(scope, arg.name);
    for (const field of ['code', 'address', 'signature'] as const) put(field, closure[field]);
    return undefined;
  }
  if (arg.kind === 'file') return put('address', channelOf(scope, arg.value, Use.any)());

  const lvalue = isReference(arg.value) ? lvalueOf(scope, arg.value) : undefined;
  if (lvalue?.address) return put('address', lvalue.address());
  if (typeOf(arg.value) === 'string') {
    const [text, variable] = [lowerExpression(scope, arg.value), scope.call('temporaryVariable')];
    builder.store(variable, scope.call('assignString', 0, text));
    return put('address', variable);
  }
  const local = arg.value.kind === 'variable' ? arg.value.name : undefined;
  const shared = local && spilled.get(local);
  if (shared) return put('address', shared);
  // The value of an expression, or of a spilled local, is stored in the record itself.
  const address = builder.op('add', record, ARGUMENT.offsets.value);
  if (local) spilled.set(local, address);
  put('value', lvalue ? lvalue.load() : lowerExpression(scope, arg.value));
  put('address', address);
  return lvalue && (() => lvalue.store(builder.load('f64', record, { offset: ARGUMENT.offsets.value })));
}
