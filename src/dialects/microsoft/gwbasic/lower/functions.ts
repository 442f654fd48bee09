/**
 * DEF FN. A definition is an executed statement, and the original evaluates its text afresh at each call, with the
 * types that are then in force. Parameters are scoped dynamically, so a function sees those of its callers:
 *
 *     10 DEF FNA(X) = FNB(1): DEF FNB(Y) = X + Y
 *     20 PRINT FNA(5)   ' prints 6
 *
 * So a definition is specialized into one IR function, an instance, for each environment that it is called in. The
 * callers' parameters that it may read become further parameters of the instance.
 */
import { Builder } from '../../../../ir/builder.js';
import { Func, type Value, type Variable } from '../../../../ir/ir.js';
import { lowerExpression } from '../../shared/lower/expressions/expressions.js';
import { typeOf } from '../../shared/lower/expressions/numbers.js';
import { Scope, type TypedValue } from '../../shared/lower/expressions/scope.js';
import type { Call } from '../../shared/syntax/tree.js';
import { fullName, stemOf, suffixOf } from '../../shared/syntax/types.js';
import { reachedFrom } from '../check/graph.js';
import type { CheckedProgram } from '../check/program.js';
import type { Statement } from '../syntax/tree.js';
import { absenceInFunctions } from './array-plans.js';

/** Functions that call one another in many ways could need any number of instances. */
const MAX_INSTANCES = 5000;
const MAX_NESTING = 100;

export class Definitions {
  readonly instances = new Map<string, { func: Func; hasTemporaries: boolean }>();
  readonly mayBeAbsent: (array: string) => boolean;
  private readonly indices: number[];
  private readonly reaches = new Map<string, Set<string>>();

  /** `mayHaveRun` says that any DEF may have been executed before this module was made, as in a session. */
  constructor(
    private readonly program: CheckedProgram,
    private readonly mayHaveRun: boolean,
  ) {
    const { statements } = program.listing;
    this.indices = [...statements.keys()].filter((index) => statements[index].kind === 'def');
    this.mayBeAbsent = absenceInFunctions(program);
  }

  at = (index: number): Statement<'def'> => this.program.listing.statements[index] as Statement<'def'>;

  /** The indices of the statements that may define the function of this full name. */
  of(name: string): number[] {
    if (this.mayHaveRun) return this.indices.filter((index) => [name, stemOf(name)].includes(this.at(index).name.name));
    return this.indices.filter((index) =>
      this.program.facts.tablesAt(index).some((table) => fullName(this.at(index).name.name, table) === name),
    );
  }

  /**
   * The names, without suffixes, of the variables that a call may read and, prefixed by `FN`, the functions it may run.
   */
  reachedBy(name: string): Set<string> {
    const key = `FN${stemOf(name)}`;
    const usedBy = (each: string): string[] =>
      this.indices
        .map(this.at)
        .filter((def) => `FN${stemOf(def.name.name)}` === each)
        .flatMap(({ uses }) => uses.map((use) => (use.kind === 'call' ? 'FN' : '') + stemOf(use.name)));
    const reached = this.reaches.get(key) ?? reachedFrom([key], usedBy);
    this.reaches.set(key, reached);
    return reached;
  }
}

/** The variable that holds the index of a function's DEF in force plus one, or 0 while the function is undefined. */
const definitionOf = (scope: Scope, name: string): Variable => scope.unit.variables.state(`FN${name}`);

export function lowerDefinition(scope: Scope, { name }: Statement<'def'>, index: number): void {
  scope.builder.set(definitionOf(scope, scope.nameOf(name)), index + 1);
}

export function lowerCall(definitions: Definitions, scope: Scope, call: Call): TypedValue {
  const { builder, unit } = scope;
  const name = scope.nameOf(call);
  const result: Variable = { name: 'result', type: typeOf(suffixOf(name), unit.precision) };
  const current = builder.get(definitionOf(scope, name));
  builder.check(builder.op('ne', current, 0), 'undefinedFunction');
  const args = call.args.map((arg) => lowerExpression(scope, arg));
  const after = builder.newBlock();
  definitions.of(name).forEach((index, position, { length }) => {
    const invoke = (): void => {
      const value = invokeDefinition(definitions, scope, name, index, args);
      if (value) builder.set(result, value);
      builder.jump(after);
    };
    if (position === length - 1) invoke();
    else builder.when(builder.op('eq', current, index + 1), invoke);
  });
  builder.enter(after);
  return scope.typedValueOf(builder.get(result));
}

function invokeDefinition(
  definitions: Definitions,
  scope: Scope,
  name: string,
  index: number,
  args: TypedValue[],
): Value | void {
  const { unit, environment } = scope;
  const { precision } = unit;
  const { parameters: names, body } = definitions.at(index);
  if (names.length !== args.length) return scope.fail('syntax');
  const { running = [], table, trapping, base } = environment;
  if (running.includes(name) || running.length > MAX_NESTING || definitions.instances.size > MAX_INSTANCES)
    return scope.fail('outOfMemory');

  const reached = definitions.reachedBy(name);
  const passed = new Map([...(environment.parameters ?? [])].filter(([each]) => reached.has(stemOf(each))));
  names.forEach((each, at) => {
    const parameter = scope.nameOf(each);
    passed.set(parameter, scope.converted(args[at], typeOf(suffixOf(parameter), precision)));
  });
  const around = running.filter((each) => reached.has(`FN${stemOf(each)}`));
  const key = JSON.stringify([name, index, table, trapping, base, [...passed.keys()], around]);
  let instance = definitions.instances.get(key);
  if (!instance) {
    const func = new Func(`FN${name}`, typeOf(suffixOf(name), precision));
    const parameters = new Map([...passed].map(([each, { type }]) => [each, func.addParam(func.entry, type)]));
    const { mayBeAbsent } = definitions;
    const inner = new Scope(unit, new Builder(func), {
      table,
      trapping,
      base,
      mayBeAbsent,
      parameters,
      running: [...running, name],
    });
    inner.builder.enter(inner.builder.newBlock());
    inner.builder.return(inner.converted(lowerExpression(inner, body), func.result));
    definitions.instances.set(key, (instance = { func, hasTemporaries: inner.hasTemporaries }));
  }
  scope.hasTemporaries ||= instance.hasTemporaries;
  return scope.builder.invoke(instance.func, [...passed.values()]);
}
