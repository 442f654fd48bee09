/**
 * FOR, NEXT, WHILE and WEND. A static loop keeps its limit and step in variables of its own, or as constants in its
 * NEXT. A stacked loop also keeps them in its entry on the run-time stack: see `loop-stack.ts`. In both, `start` is the
 * index of the FOR or WHILE statement.
 */
import { errorNumber } from '../../../../../runtime/abi/microsoft/errors.js';
import type { Block, Value, Variable } from '../../../../ir/ir.js';
import type { Type } from '../../../../ir/types.js';
import { leaveIfPast } from '../../../../lowering/loops.js';
import { lowerNumber } from '../../shared/lower/expressions/expressions.js';
import { lvalueOf } from '../../shared/lower/expressions/lvalues.js';
import { float, INTEGERS, typeOf, whole } from '../../shared/lower/expressions/numbers.js';
import type { Scope } from '../../shared/lower/expressions/scope.js';
import { constantOf, type Expression, type Scalar } from '../../shared/syntax/tree.js';
import { fullName, suffixOf } from '../../shared/syntax/types.js';
import { isPoll } from '../check/events.js';
import type { Statement } from '../syntax/tree.js';
import type { Body } from './body.js';
import { countAsPolls } from './events.js';
import { lowerCondition } from './jumps.js';
import {
  cacheLoop,
  dropEntry,
  dropIfActive,
  fieldOf,
  findLoop,
  findLoopOf,
  isCached,
  isEntryOf,
  keepEntry,
  pushLoop,
  topEntry,
} from './loop-stack.js';
import { skipTrace } from './trace.js';
import type { Unit } from './unit.js';

interface Extent {
  readonly limit: Value;
  readonly step: Value;
}

const isStacked = ({ unit }: Scope<Unit>, start: number): boolean => unit.isStacked(start);

/**
 * RESUME, or a GOTO typed in direct mode, can enter a static loop that is not active. Where that may happen, each
 * static loop has a flag, so that its NEXT or WEND can fail as the original's would.
 */
const needsActiveFlags = ({ errorHandling, context }: Unit): boolean => !!errorHandling || !!context.session;

function setActive({ unit, builder }: Scope<Unit>, start: number, active: boolean): void {
  if (needsActiveFlags(unit)) builder.set(unit.variables.state(`active${start}`), Number(active));
}

function isLoopActive({ unit, builder }: Scope<Unit>, start: number): Value {
  return needsActiveFlags(unit) ? builder.get(unit.variables.state(`active${start}`)) : builder.i32(1);
}

/** The type of a FOR's variable. Undefined for a double or a string, which cannot count. */
function counterType(scope: Scope, variable: Scalar): Type | undefined {
  const suffix = suffixOf(scope.nameOf(variable));
  return suffix === '%' || suffix === '!' ? typeOf(suffix, scope.unit.precision) : undefined;
}

/** The variable of the FOR at `start`, with the type that it had there: DEFINT and its kin may have run since. */
function counterOf(scope: Scope<Unit>, start: number, { variable }: Statement<'for'>): Scalar {
  const { facts, entrance } = scope.unit.program;
  // A session that continues inside the loop does not know what the types were at the FOR.
  if (!facts.isReached(start) || typeof entrance.at === 'number') return variable;
  const names = facts.tablesAt(start).map((table) => fullName(variable.name, table));
  return names.includes(scope.nameOf(variable)) ? variable : { ...variable, name: names[0] };
}

const savedPartOf = (scope: Scope, start: number, part: keyof Extent, type: Type): Variable =>
  scope.unit.variables.state(`${part}${start}.${type}`, {
    type,
    bounds: type === 'i32' ? INTEGERS : undefined,
    survivesClear: true,
  });

/** A constant start, limit or step in the counter's type. Undefined if it is no constant, or converting could fail. */
function constantPart({ builder }: Scope, expression: Expression, type: Type): Value | undefined {
  const number = constantOf(expression) ?? NaN;
  const isExact =
    type === 'i32' ? Number.isInteger(number) && Math.abs(number) <= INTEGERS.high : Math.abs(number) < 1e30;
  return isExact ? builder.operand(type, number) : undefined;
}

const constantStep = (scope: Scope, { step }: Statement<'for'>, type: Type): Value | undefined =>
  step ? constantPart(scope, step, type) : scope.builder.operand(type, 1);

/** Jumps to `done` if the counter has passed the limit, which with a step of 0 it never has. */
function exitIfPast({ builder }: Scope, counter: Value, { limit, step }: Extent, done: Block): void {
  const { type } = counter;
  const known = step.op === 'const' ? step.number : undefined;
  if (known === 0) return;
  const state = { limit: { name: 'limit', type }, step: { name: 'step', type } };
  builder.set(state.limit, limit);
  builder.set(state.step, step);
  leaveIfPast(builder, counter, state, known, done);
}

export function lowerFor(body: Body, scope: Scope<Unit>, statement: Statement<'for'>): void {
  const { builder, numbers, unit } = scope;
  const { flow, listing } = unit.program;
  const { index } = body;
  const type = counterType(scope, statement.variable);
  setActive(scope, index, false);
  if (!type) return scope.fail('typeMismatch');
  const part = (expression: Expression): Value =>
    constantPart(scope, expression, type) ?? numbers.noticed(numbers.toType(lowerNumber(scope, expression), type));
  const [first, last] = [part(statement.start), part(statement.limit)];
  const knownStep = constantStep(scope, statement, type);
  const step = knownStep ?? part(statement.step as Expression);
  const limit = knownStep
    ? last
    : builder.select(builder.op('ne', step, 0), last, type === 'i32' ? INTEGERS.high : Infinity);
  scope.release();
  if (flow.isStrict && !flow.pairing.partners.has(index)) {
    const mismatch = listing.statements[flow.pairing.mismatches.get(index) ?? -1];
    if (mismatch) builder.call('gwErrorAt', errorNumber('nextWithoutFor'), mismatch.line);
    return scope.fail('forWithoutNext');
  }
  lvalueOf(scope, statement.variable).store(first);
  const past = flow.pastLoop(index);
  if (isStacked(scope, index)) dropIfActive(scope, index);
  exitIfPast(
    scope,
    first,
    { limit, step },
    past === undefined ? body.sideBlock(() => scope.fail('forWithoutNext')) : body.label(past),
  );
  if (!knownStep || !constantPart(scope, statement.limit, type))
    builder.set(savedPartOf(scope, index, 'limit', type), limit);
  if (!knownStep) builder.set(savedPartOf(scope, index, 'step', type), step);
  if (isStacked(scope, index)) {
    pushLoop(scope, index, { variable: statement.variable, limit, step });
    cacheLoop(scope, index);
  } else setActive(scope, index, true);
  if (listing.eventHandlers.length > 0 && !isPoll(listing.statements[index + 1])) countAsPolls(scope, first, limit);
  builder.jump(body.loopHead(index));
}

/** A NEXT that pairs with no FOR in the text takes whichever loop of its variable is newest on the stack. */
export function lowerNext(body: Body, scope: Scope<Unit>, { variable }: Statement<'next'>): void {
  const { builder, unit } = scope;
  const { flow } = unit.program;
  const partner = flow.pairing.partners.get(body.index);
  if (partner !== undefined && !isStacked(scope, partner)) {
    builder.check(isLoopActive(scope, partner), 'nextWithoutFor');
    return stepLoop(body, scope, partner);
  }
  const starts = partner === undefined ? (flow.strayNexts.get(body.index) ?? []) : [partner];
  if (starts.length === 0) return scope.fail('nextWithoutFor');
  const steps = starts.map((start) => body.sideBlock(() => stepLoop(body, scope, start)));
  starts.forEach((start, at) => builder.jumpIf(isCached(scope, start), steps[at]));
  const entry = partner === undefined ? findLoopOf(scope, variable) : findLoop(scope, partner, !variable);
  starts.forEach((start, at) =>
    builder.when(isEntryOf(scope, entry, start), () => {
      resumeLoop(scope, start, entry);
      builder.jump(steps[at]);
    }),
  );
  scope.fail('nextWithoutFor');
}

/** Drops the loops that were opened after a stacked one, and takes that one's limit and step from its entry. */
function resumeLoop(scope: Scope<Unit>, start: number, entry: Value): void {
  const loop = scope.unit.program.listing.statements[start];
  const type = loop.kind === 'for' && counterType(scope, counterOf(scope, start, loop));
  if (!type) return scope.fail('nextWithoutFor');
  for (const part of ['limit', 'step'] as const)
    scope.builder.set(savedPartOf(scope, start, part, type), fieldOf(scope, entry, part, type));
  keepEntry(scope, entry);
  cacheLoop(scope, start);
}

/** Adds the step to the counter, and then starts the next iteration or leaves. A stacked loop must be cached. */
function stepLoop(body: Body, scope: Scope<Unit>, start: number): void {
  const { builder, numbers } = scope;
  const { statements } = scope.unit.program.listing;
  const [loop, named] = [statements[start], (statements[body.index] as Statement<'next'>).variable];
  if (loop.kind !== 'for') return scope.fail('nextWithoutFor');
  const variable = counterOf(scope, start, loop);
  const namesAnother = variable !== loop.variable && named && scope.nameOf(named) !== variable.name;
  const type = counterType(scope, variable);
  if (!type || namesAnother) return scope.fail('nextWithoutFor');
  const saved = (part: keyof Extent): Value => builder.get(savedPartOf(scope, start, part, type));
  const knownStep = constantStep(scope, loop, type);
  const extent = {
    step: knownStep ?? saved('step'),
    limit: (knownStep && constantPart(scope, loop.limit, type)) ?? saved('limit'),
  };
  const counter = lvalueOf(scope, variable);
  const sum = builder.op('add', counter.load(), extent.step);
  const next = type === 'i32' || knownStep ? sum : numbers.overflowChecked(float(sum, true)).value;
  // An integer that has not passed its limit cannot have overflowed.
  const done = body.sideBlock(() => {
    const unbounded = { low: -Infinity, high: Infinity };
    counter.store(type === 'i32' ? numbers.toInteger(whole(next, unbounded)).value : numbers.noticed(next));
    if (isStacked(scope, start)) dropEntry(scope, topEntry(scope));
    else setActive(scope, start, false);
    builder.jump(body.label(body.index + 1));
  });
  exitIfPast(scope, next, extent, done);
  counter.store(next);
  builder.jump(body.loopHead(start));
}

export function lowerWhile(body: Body, scope: Scope<Unit>, statement: Statement<'while'>): void {
  const { builder } = scope;
  const { index } = body;
  const past = scope.unit.program.flow.pastLoop(index);
  if (past === undefined) return scope.fail('whileWithoutWend');
  setActive(scope, index, false);
  if (isStacked(scope, index)) dropIfActive(scope, index);
  builder.jumpIf(builder.op('not', lowerCondition(scope, statement)), body.label(past));
  if (isStacked(scope, index)) pushLoop(scope, index);
  else setActive(scope, index, true);
}

export function lowerWend(body: Body, scope: Scope<Unit>): void {
  const start = scope.unit.program.flow.pairing.partners.get(body.index);
  if (start === undefined) return scope.fail('wendWithoutWhile');
  scope.failUnless(isStacked(scope, start) ? findLoop(scope, start) : isLoopActive(scope, start), 'wendWithoutWhile');
  skipTrace(scope, start);
  scope.builder.jump(body.label(start));
}
