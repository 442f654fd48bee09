/**
 * Lowers `def` functions and their calls. A function is lowered at its first use. It takes its unit's frame, if there
 * is one, then the call depth, and then its arguments by value. A function that is passed to a subprogram is wrapped in
 * a thunk, which is called directly if it needs no frame, and otherwise through the table.
 */
import { STRING_CELL } from '../../../../../runtime/abi/layouts.js';
import { Func, type Value } from '../../../../ir/ir.js';
import { CALLERS_LINE } from '../../../../ir/location.js';
import type { Type } from '../../../../ir/types.js';
import { loadControl } from '../../../../lowering/target.js';
import { fitsDefinition } from '../check/functions.js';
import type { UserFunction } from '../check/unit.js';
import { type BuiltinName, BUILTINS } from '../syntax/builtins.js';
import { type FunctionCall, typeOf, typeOfName, type ValueType } from '../syntax/tree.js';
import type { KnownFunction } from '../check/bindings.js';
import { lowerBody } from './body.js';
import { BUILTIN_LOWERINGS } from './builtins.js';
import { lowerExpression } from './expressions.js';
import { mayAnyChangeStrings, mayBeReentered, mayChangeStrings } from './function-effects.js';
import { assign, read, reloadBounds, variableOf } from './lvalues.js';
import { Scope } from './scope.js';
import type { UnitLowering } from './unit.js';

const irType = (type: ValueType): Type => (type === 'string' ? 'i64' : 'f64');

/** A hash of a list of parameter types, the same in every module. A call through the table checks it first. */
const signatureOf = (types: ValueType[]): number =>
  types.reduce((hash, type) => (Math.imul(hash, 3) + (type === 'string' ? 2 : 1)) | 0, 0);

export function lowerFunctionCall(scope: Scope, call: FunctionCall): Value {
  const { builder, unit } = scope;
  const type = irType(typeOfName(call.name));
  const args = call.args.map((arg) => lowerExpression(scope, arg));
  const passed = unit.parameter('function', call.name);
  const defined = unit.tree.functions.get(call.name);
  let result: Value;
  if (passed) {
    const [wanted, known] = [signatureOf(call.args.map(typeOf)), knownFunction(scope, call.name)];
    const [code, frame, signature] = scope.operandsOf(passed);
    builder.check(
      known ? Number(known.signature === wanted) : builder.op('eq', signature, wanted),
      'functionArguments',
    );
    if (known && known.signature !== wanted) return builder.operand(type, 0);
    result = known
      ? builder.invoke(known.thunk, [builder.i32(0), scope.deeper(), ...args])
      : builder.append('invoke', type, [code, frame, scope.deeper(), ...args]);
  } else if (defined && fitsDefinition(call, defined.definition)) {
    result = invokeDefined(scope, defined, scope.deeper(), args);
  } else {
    builder.check(0, defined ? 'functionArguments' : 'undefinedFunction');
    return builder.operand(type, 0);
  }
  if (type === 'i64') scope.temporaryCalls++;
  if (unit.functionsHaveEffects) reloadBounds(scope);
  return result;
}

function invokeDefined(scope: Scope, defined: UserFunction, depth: Value, args: Value[]): Value {
  const { unit } = scope;
  const { name } = defined.definition.name;
  const func = unit.once(
    name,
    () => new Func(name, irType(typeOfName(name))),
    (made) => lowerFunction(unit, made, defined),
  );
  return scope.builder.invoke(func, [...(unit.storage.frame ? [scope.addressOf(0)] : []), depth, ...args]);
}

function lowerFunction(unit: UnitLowering, func: Func, defined: UserFunction): void {
  const scope = new Scope(unit, func, true, { inside: defined });
  const { builder } = scope;
  const { definition } = defined;
  const declare = (name: string, type: Type, initial: Value | number): void => {
    const variable = { name, type };
    scope.locals.set(name, variable);
    builder.set(variable, initial);
  };
  const args = definition.parameters.map(({ name }) => func.addParam(func.entry, irType(typeOfName(name))));
  builder.line = scope.dialect.functionFaults === 'caller' ? CALLERS_LINE : definition.line;
  if (!unit.program.direct || !definition.body) scope.poll();

  if (definition.body) {
    unit.program.target.countLine(builder, definition.source);
    definition.parameters.forEach(({ name }, index) => declare(name, args[index].type, args[index]));
    // A string result may be a view of a variable, which another function in the caller's statement could change.
    scope.stringsMayChange =
      func.result === 'i64' ? mayAnyChangeStrings(unit) : mayChangeStrings(unit, definition.body);
    const value = lowerExpression(scope, definition.body);
    if (value.type === 'f64' && scope.temporaryCalls > 0) scope.releaseTemporaries();
    return builder.return(value);
  }

  // The string variables of a recursive function are temporaries, so that they are freed even if a fatal fault ends it.
  // Those of any other are static, and keep their blocks for the next call.
  const watermark = loadControl(builder, 'temporaries');
  const isStatic = !mayBeReentered(unit, defined);
  const own = (name: string, value?: Value): void => {
    if (typeOfName(name) === 'number') return declare(name, 'f64', value ?? 0);
    const address = isStatic
      ? builder.i32(unit.program.target.memory.reserve(STRING_CELL.size))
      : scope.call('temporaryVariable');
    scope.localStrings.set(name, address);
    if (value || isStatic) assign(scope, variableOf(scope, name), value ?? scope.text(''));
  };
  definition.parameters.forEach(({ name }, index) => own(name, args[index]));
  for (const { name } of [...definition.locals, definition.name]) own(name);
  if (scope.localStrings.size > 0) scope.keepTemporaries();
  lowerBody(scope, defined.statements);

  const { name } = definition.name;
  const variable = variableOf(scope, name);
  const isSurrendered = typeOfName(name) === 'string' && !isStatic;
  scope.stringsMayChange = false;
  const result = isSurrendered ? variable.load() : read(scope, name, variable);
  if (isSurrendered) variable.store(builder.i32(0));
  if (scope.temporaryCalls > 0) builder.call('releaseTemporaries', watermark);
  builder.return(
    typeOfName(name) === 'number' ? result : scope.call(isSurrendered ? 'surrenderString' : 'snapshot', result),
  );
}

/** The function that `name` stands for as an argument, if that is known here and needs no frame. */
export function knownFunction(scope: Scope, name: string): KnownFunction | undefined {
  const { unit } = scope;
  const binding = unit.parameter('function', name)?.binding;
  if (binding?.kind === 'function') return binding.known;
  return unit.storage.frame ? undefined : thunkOf(unit, name);
}

/**
 * The closure to pass for `name`, which is a parameter, a `def` or a built-in function: its table index, the frame that
 * it closes over, and its signature.
 */
export function closureOf(scope: Scope, name: string): Value[] {
  const { builder, unit } = scope;
  const [passed, known] = [unit.parameter('function', name), knownFunction(scope, name)];
  if (passed && !known) return scope.operandsOf(passed);
  const { thunk, signature } = known ?? thunkOf(unit, name);
  const frame = known ? builder.i32(0) : scope.addressOf(0);
  return [builder.i32(unit.program.tableIndexOf(thunk)), frame, builder.i32(signature)];
}

function thunkOf(unit: UnitLowering, name: string): KnownFunction {
  const defined = unit.tree.functions.get(name);
  const builtin = BUILTINS[name as BuiltinName];
  const types = defined
    ? defined.definition.parameters.map((parameter) => typeOfName(parameter.name))
    : [...builtin.parameters.repeat(builtin.repeats ? 2 : 1)].map((letter) => (letter === 's' ? 'string' : 'number'));

  const lowerThunk = (thunk: Func): void => {
    // Every closure is called with a frame, whether its unit needs one or not.
    if (!unit.storage.frame) thunk.addParam(thunk.entry, 'i32');
    const inner = new Scope(unit, thunk, true);
    const args = types.map((type) => thunk.addParam(thunk.entry, irType(type)));
    const result = defined
      ? invokeDefined(inner, defined, inner.entryDepth, args)
      : BUILTIN_LOWERINGS[name as BuiltinName](inner, args);
    // A function of one line may give a view of a variable, which the subprogram's own functions could then change.
    const mayBeView = result.type === 'i64' && defined?.definition.body;
    inner.builder.return(mayBeView ? inner.call('snapshot', result) : result);
  };
  const thunk = unit.once(`${name}.passed`, () => new Func(`${name}.passed`, irType(typeOfName(name))), lowerThunk);
  return { thunk, signature: signatureOf(types) };
}
