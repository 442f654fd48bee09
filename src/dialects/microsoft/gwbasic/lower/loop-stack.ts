/** The run-time stack of those loops that are not plain: see `stackedLoops`. */
import { MAX_STACKED_LOOPS } from '../../../../../runtime/abi/limits.js';
import { ANY_VARIABLE, LOOP } from '../../../../../runtime/abi/microsoft/layouts.js';
import type { Value, Variable } from '../../../../ir/ir.js';
import type { Scope } from '../../shared/lower/expressions/scope.js';
import type { Scalar } from '../../shared/syntax/tree.js';
import { stemOf } from '../../shared/syntax/types.js';
import type { Unit } from './unit.js';

type Field = keyof typeof LOOP.fields;

/** Its first entry stays zero. */
const bottomOf = ({ unit }: Scope): number =>
  unit.target.memory.persistent('loop stack', (MAX_STACKED_LOOPS + 1) * LOOP.size);
const topOf = (scope: Scope): Variable => scope.unit.variables.state('loops', { initial: bottomOf(scope) });
const depthOf = ({ builder, unit }: Scope): Value => builder.op('add', builder.get(unit.state.depth), 1);

const idOf = (start: number): number => start + 1;

/** The index of the first FOR with that variable, plus one. */
function counterKey({ unit }: Scope<Unit>, variable: Scalar | undefined): number {
  if (!variable) return ANY_VARIABLE;
  const isOwn = (name: string): boolean => stemOf(name) === stemOf(variable.name);
  return 1 + unit.program.listing.statements.findIndex((each) => each.kind === 'for' && isOwn(each.variable.name));
}

export const fieldOf = (
  { builder }: Scope,
  entry: Value,
  field: Field,
  type = LOOP.fields[field] as Value['type'],
): Value => builder.load(type, entry, { offset: LOOP.offsets[field] });

export const isEntryOf = (scope: Scope, entry: Value, start: number): Value =>
  scope.builder.op('eq', fieldOf(scope, entry, 'id'), idOf(start));

/** The entry of the loop that starts at a statement, or 0. For a bare NEXT, whichever FOR is on top. */
export function findLoop(scope: Scope, start: number, isBare = false): Value {
  const { builder } = scope;
  const [top, depth] = [builder.get(topOf(scope)), depthOf(scope)];
  const isOnTop = builder.op(
    'and',
    isEntryOf(scope, top, start),
    builder.op('eq', fieldOf(scope, top, 'depth'), depth),
  );
  const [routine, wanted] = isBare ? (['gwFindLoopOf', ANY_VARIABLE] as const) : (['gwFindLoop', idOf(start)] as const);
  return builder.slowPath(builder.op('not', isOnTop), top, routine, top, depth, wanted);
}

/** The entry of the newest loop of a variable, or 0. */
export const findLoopOf = (scope: Scope<Unit>, variable: Scalar | undefined): Value =>
  scope.call('gwFindLoopOf', scope.builder.get(topOf(scope)), depthOf(scope), counterKey(scope, variable));

/** Drops the loops above an entry. */
export const keepEntry = (scope: Scope, entry: Value): void => scope.builder.set(topOf(scope), entry);
export const dropEntry = (scope: Scope, entry: Value): void =>
  keepEntry(scope, scope.builder.op('sub', entry, LOOP.size));

/** A loop that starts again drops its old entry, so that GOTO leaks none. */
export function dropIfActive(scope: Scope, start: number): void {
  const entry = scope.call('gwFindLoop', scope.builder.get(topOf(scope)), depthOf(scope), idOf(start));
  scope.builder.when(entry, () => dropEntry(scope, entry));
}

export function pushLoop(
  scope: Scope<Unit>,
  start: number,
  counted?: { variable: Scalar; limit: Value; step: Value },
): void {
  const { builder } = scope;
  const entry = builder.op('add', builder.get(topOf(scope)), LOOP.size);
  builder.check(builder.op('le', entry, bottomOf(scope) + MAX_STACKED_LOOPS * LOOP.size), 'loopsTooDeep');
  const { variable, ...numbers } = counted ?? {};
  const fields = {
    id: builder.i32(idOf(start)),
    depth: depthOf(scope),
    variable: builder.i32(variable ? counterKey(scope, variable) : 0),
    ...numbers,
  };
  for (const [field, value] of Object.entries(fields))
    builder.store(entry, value, { offset: LOOP.offsets[field as Field] });
  keepEntry(scope, entry);
}

/** RETURN drops the loops that were opened since its GOSUB. */
export function dropLoops(scope: Scope<Unit>): void {
  const { builder } = scope;
  const { program, context } = scope.unit;
  if ((context.session ?? program).stackedLoops.size === 0) return;
  const [top, depth] = [builder.get(topOf(scope)), depthOf(scope)];
  keepEntry(
    scope,
    builder.slowPath(builder.op('le', depth, fieldOf(scope, top, 'depth')), top, 'gwDropLoops', top, depth),
  );
}
