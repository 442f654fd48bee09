/** What a program does now and then between its own work: look for a key or an event, or have its picture shown. */
import { Event, Polls } from '../../../../../../runtime/abi/microsoft/layouts.js';
import { ATTENTION, ATTENTION_ADDRESS } from '../../../../../../runtime/abi/microsoft/screen.js';
import type { Builder } from '../../../../../ir/builder.js';
import type { Value, Variable } from '../../../../../ir/ir.js';
import { lengthOf } from '../../../../../ir/strings.js';
import { between } from '../../../../../lowering/arithmetic.js';
import { countPoll } from '../../../../../lowering/target.js';
import { type Activity, discardsKeys } from '../../../gwbasic/check/waiting.js';
import type { Statement } from '../../syntax/tree.js';
import { lowerSingle } from './arguments.js';
import { lowerInteger } from './expressions.js';
import { bounded, type Num, truth, whole } from './numbers.js';
import type { Scope } from './scope.js';

/** The count of `Polls`. */
const pollsOf = ({ unit }: Scope): Variable => unit.variables.state('polls', { bounds: between(0, Polls.stuck, true) });

function atMost({ builder }: Scope, count: Value, limit: number): Value {
  return builder.select(builder.op('lt', count, limit), count, limit);
}

/** Counts a poll, and gives the count before it. */
function addPoll(scope: Scope, weight: number): Value {
  const before = scope.builder.get(pollsOf(scope));
  scope.builder.set(pollsOf(scope), atMost(scope, scope.builder.op('add', before, weight), Polls.stuck));
  return before;
}

export function resetPolls(scope: Scope, activity: Activity): void {
  const { builder } = scope;
  builder.set(pollsOf(scope), activity === 'works' ? 0 : atMost(scope, builder.get(pollsOf(scope)), Polls.idle));
}

/** In a user function it is never known to wait. */
export function lowerInkey(scope: Scope): Value {
  const { builder, unit } = scope;
  const { index } = scope.situation;
  if (index === undefined) return scope.call('gwInkey', 0, 0);
  const key = scope.call('gwInkey', addPoll(scope, Polls.forKey), Number(discardsKeys(unit.program, index)));
  builder.set(pollsOf(scope), builder.select(lengthOf(builder, key), builder.i32(0), builder.get(pollsOf(scope))));
  return key;
}

export function lowerEvent(scope: Scope, starts: boolean): Num {
  const { builder, unit } = scope;
  if (starts) return whole(scope.call('gwTakeEvent', builder.get(unit.state.depth)));
  return truth(bounded(isEventDue(scope), between(0, 1, true)));
}

export const isEventDue = (scope: Scope): Value =>
  scope.builder.slowPath(countPoll(scope.builder, 'pollCountdown'), 0, 'gwIsEventDue', addPoll(scope, 1));

export function lowerOnEvent(scope: Scope, { event, argument, target }: Statement<'onEvent'>): void {
  const { listing } = scope.unit.program;
  if (target.line > 0 && listing.indexOf(target) === undefined) return scope.fail('undefinedLine');
  const lower = event === Event.timer ? lowerSingle : lowerInteger;
  const given = argument ? scope.builder.convert(lower(scope, argument), 'f64') : 0;
  if (event !== Event.absent) scope.call('gwSetTrap', event, given, listing.eventHandlers.indexOf(target.line) + 1);
}

const attention = (builder: Builder, field: keyof typeof ATTENTION.fields): Value =>
  builder.load('i32', ATTENTION_ADDRESS + ATTENTION.offsets[field]);

/** RETURN from the GOSUB at this depth lets its event, if it had one, come again. */
export function leaveEvent({ builder, unit }: Scope, depth: Value): void {
  if (unit.program.listing.eventHandlers.length === 0) return;
  builder.slowPath(builder.op('eq', attention(builder, 'trapDepth'), depth), 0, 'gwLeaveEvent');
}

export function showBeforeLoop(builder: Builder, site: number): void {
  builder.slowPath(attention(builder, 'hasChanged'), 0, 'gwShowBeforeLoop', site);
}
