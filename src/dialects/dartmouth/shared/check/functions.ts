import { type BuiltinName, BUILTINS } from '../syntax/builtins.js';
import { partOf, type SourceSpan, type Problem, type Problems } from '../syntax/problems.js';
import {
  expressionsIn,
  type FunctionCall,
  spanOfName,
  type Statement,
  targetsOf,
  typeOf,
  typeOfName,
} from '../syntax/tree.js';
import type { Unit, UserFunction } from './unit.js';

/** Checks each use of a function's name. `faulty` names the functions whose `def` did not parse. */
export function checkFunctions(unit: Unit, problems: Problems, faulty: ReadonlySet<string>): void {
  const { lateErrors } = problems.language.dialect;
  const isKnown = (name: string): boolean =>
    unit.functions.has(name) || faulty.has(name) || unit.parameters.some((each) => each.name === name);
  const report = (span: SourceSpan, problem: Problem & { code: 'function-arguments' | 'undefined-function' }): void =>
    lateErrors.has(problem.code) ? problems.warning(span, problem) : problems.error(span, problem);
  const undefinedFunction = (span: SourceSpan, name: string): void =>
    report(span, {
      code: 'undefined-function',
      message: `Undefined function "${name}"`,
      hint: `define it, as in: def ${name}(x) = …`,
    });

  const check = (statement: Statement, inside?: UserFunction): void => {
    const own = inside?.definition.name.name;
    for (const target of targetsOf(statement)) {
      const { name } = target;
      if (name.startsWith('fn') && name !== own && !faulty.has(name))
        problems.error(partOf(statement, target), {
          code: 'invalid-target',
          message: `"${name}" can be assigned only in its own body`,
          hint: 'use a variable',
        });
    }
    for (const call of expressionsIn(statement).filter((each) => each.kind === 'function')) {
      const [span, definition] = [partOf(statement, call), unit.functions.get(call.name)?.definition];
      if (!isKnown(call.name)) undefinedFunction(partOf(statement, spanOfName(call)), call.name);
      if (!definition || isResultVariable(call, inside)) continue;
      if (definition.line >= statement.line)
        problems.require(span, definition === statement ? 'recursion' : 'lateDeclarations');
      if (fitsDefinition(call, definition)) continue;
      const related = { span: definition, message: 'it is defined here' };
      report(span, {
        code: 'function-arguments',
        message: `The arguments do not match the parameters of "${call.name}"`,
        hint: 'they must agree in number and type',
        related,
      });
    }
    for (const arg of statement.kind === 'call' ? statement.args.filter((each) => each.kind === 'function') : []) {
      const [span, builtin] = [partOf(statement, arg), arg.name in BUILTINS && BUILTINS[arg.name as BuiltinName]];
      if (!builtin && !isKnown(arg.name)) undefinedFunction(span, arg.name);
      if (builtin && (arg.name === 'asc' || builtin.parameters.includes('#')))
        problems.error(span, {
          code: 'function-arguments',
          message: `Function "${arg.name}" cannot be passed`,
          hint: 'pass a "def" that uses it',
        });
    }
  };
  for (const statement of unit.statements) check(statement);
  for (const inside of unit.functions.values()) for (const statement of inside.statements) check(statement, inside);
}

/** In its own body, a function's bare name is the value that it will return. */
export function isResultVariable(call: FunctionCall, inside: UserFunction | undefined): boolean {
  return call.args.length === 0 && call.name === inside?.definition.name.name && !inside.definition.body;
}

export function fitsDefinition({ args }: FunctionCall, { parameters }: Statement<'def'>): boolean {
  return (
    args.length === parameters.length && args.every((arg, index) => typeOf(arg) === typeOfName(parameters[index].name))
  );
}
