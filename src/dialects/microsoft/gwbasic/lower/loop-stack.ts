/**
 * The run-time stack of FOR and WHILE loops.
 *
 * The original interpreter pushes an entry at each FOR or WHILE, and NEXT or WEND searches the stack for it. Programs
 * can observe that, by jumping into a loop, by ending one loop at several NEXTs, or by recursing with GOSUB:
 *
 *     10 FOR I = 1 TO N: IF X THEN NEXT I
 *     20 NEXT I
 *
 * `check/stacked-loops.ts` finds the loops for which the stack can matter. Only these stacked loops use this file. All
 * others are static loops, which keep their limit and step in ordinary variables.
 *
 * The stack is an array of `LOOP` records that grows upwards, and a variable points to the newest. An entry has the
 * loop's id, its counter, limit and step, and the GOSUB depth at which it was pushed. A search sees only the entries of
 * the present GOSUB, and RETURN drops those. An entry's address is never 0, so 0 means "not found".
 *
 * Two more variables cache the id and depth of the newest entry, or an id of 0. While they name a FOR, its limit and
 * step are also in the variables that a static loop would have. The test at its NEXT then usually folds away, and
 * leaves a counted loop like any other.
 */
import { MAX_STACKED_LOOPS } from '../../../../../runtime/abi/limits.js';
import { ANY_VARIABLE, LOOP } from '../../../../../runtime/abi/microsoft/layouts.js';
import type { Value, Variable } from '../../../../ir/ir.js';
import type { Scope } from '../../shared/lower/expressions/scope.js';
import type { Scalar } from '../../shared/syntax/tree.js';
import { stemOf } from '../../shared/syntax/types.js';
import type { Unit } from './unit.js';

type Field = keyof typeof LOOP.fields;

/** The bottom entry is a sentinel of zeros, which ends every search. */
const bottomOf = ({ unit }: Scope): number =>
  unit.target.memory.persistent('loop stack', (MAX_STACKED_LOOPS + 1) * LOOP.size);
const topOf = (scope: Scope): Variable => scope.unit.variables.state('loops', { initial: bottomOf(scope) });
/** Entries count the GOSUB depth from 1, so that none has the sentinel's. */
const depthOf = ({ builder, unit }: Scope): Value => builder.op('add', builder.get(unit.state.depth), 1);

const cachedIdOf = ({ unit }: Scope): Variable => unit.variables.state('topLoop');
const cachedDepthOf = ({ unit }: Scope): Variable => unit.variables.state('topLoopDepth');

/** A loop's id comes from the index of its FOR or WHILE statement. */
const idOf = (start: number): number => start + 1;

/** A number that stands for a counter's name: the index of the first FOR that uses the name, plus one. */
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

/**
 * The entry of the loop that starts at statement `start`, or 0. For a NEXT without a variable (`isBare`), the entry of
 * the newest FOR. The fast path is that the wanted loop is on top.
 */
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

/** Makes an entry the top of the stack, which drops the loops that were opened after it. */
export function keepEntry(scope: Scope, entry: Value): void {
  scope.builder.set(topOf(scope), entry);
  scope.builder.set(cachedIdOf(scope), 0);
}

export const topEntry = (scope: Scope): Value => scope.builder.get(topOf(scope));

/** Notes that the newest entry is that of the FOR at `start`, whose variables hold the entry's limit and step. */
export function cacheLoop(scope: Scope, start: number): void {
  scope.builder.set(cachedIdOf(scope), idOf(start));
  scope.builder.set(cachedDepthOf(scope), scope.builder.get(scope.unit.state.depth));
}

export function isCached(scope: Scope, start: number): Value {
  const { builder, unit } = scope;
  return builder.op(
    'and',
    builder.op('eq', builder.get(cachedIdOf(scope)), idOf(start)),
    builder.op('eq', builder.get(cachedDepthOf(scope)), builder.get(unit.state.depth)),
  );
}

export const dropEntry = (scope: Scope, entry: Value): void =>
  keepEntry(scope, scope.builder.op('sub', entry, LOOP.size));

/** A loop that starts again drops its old entry, so that leaving it by GOTO does not fill the stack. */
export function dropIfActive(scope: Scope, start: number): void {
  const entry = findLoop(scope, start);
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
export function dropLoops(scope: Scope): void {
  const { builder } = scope;
  const [top, depth] = [builder.get(topOf(scope)), depthOf(scope)];
  keepEntry(
    scope,
    builder.slowPath(builder.op('le', depth, fieldOf(scope, top, 'depth')), top, 'gwDropLoops', top, depth),
  );
}
