/**
 * The statements' side of ON KEY, ON TIMER and ON PLAY, and of showing the picture. `check/events.ts` inserts the
 * polls.
 */
import { Event } from '../../../../../runtime/abi/microsoft/layouts.js';
import { ATTENTION, ATTENTION_ADDRESS } from '../../../../../runtime/abi/microsoft/screen.js';
import type { Builder } from '../../../../ir/builder.js';
import type { Value } from '../../../../ir/ir.js';
import { loadControl, storeControl } from '../../../../lowering/target.js';
import { lowerSingle } from '../../shared/lower/expressions/arguments.js';
import { lowerInteger } from '../../shared/lower/expressions/expressions.js';
import type { Scope } from '../../shared/lower/expressions/scope.js';
import type { Statement } from '../syntax/tree.js';
import type { Unit } from './unit.js';

export function lowerOnEvent(scope: Scope<Unit>, { event, argument, target }: Statement<'onEvent'>): void {
  const { listing } = scope.unit.program;
  if (target.line > 0 && listing.indexOf(target) === undefined) return scope.fail('undefinedLine');
  const lower = event === Event.timer ? lowerSingle : lowerInteger;
  const given = argument ? scope.builder.convert(lower(scope, argument), 'f64') : 0;
  if (event !== Event.absent) scope.call('gwSetTrap', event, given, listing.eventHandlers.indexOf(target.line) + 1);
}

const attention = (builder: Builder, field: keyof typeof ATTENTION.fields): Value =>
  builder.load('i32', ATTENTION_ADDRESS + ATTENTION.offsets[field]);

/** If the GOSUB at this depth was started by an event, its RETURN lets that event come again. */
export function leaveEvent({ builder, unit }: Scope<Unit>, depth: Value): void {
  if (unit.program.listing.eventHandlers.length === 0) return;
  builder.slowPath(builder.op('eq', attention(builder, 'trapDepth'), depth), 0, 'gwLeaveEvent');
}

/** More than the countdown ever is. */
const MANY_POLLS = 2 ** 16;

/** Counts down for each iteration of a loop that has no poll, so that events are looked for as often as ever. */
export function countAsPolls({ builder }: Scope, first: Value, limit: Value): void {
  const span = builder.op('abs', builder.op('sub', builder.convert(limit, 'f64'), builder.convert(first, 'f64')));
  const count = builder.op('floor', builder.select(builder.op('lt', span, MANY_POLLS), span, MANY_POLLS));
  const left = builder.op('sub', loadControl(builder, 'pollCountdown'), builder.convert(count, 'i32'));
  storeControl(builder, 'pollCountdown', builder.select(builder.op('lt', 0, left), left, 0));
}

/** Has the picture shown if it has changed. See `check/non-drawing-loops.ts`. */
export function showBeforeLoop(builder: Builder, site: number): void {
  builder.slowPath(attention(builder, 'hasChanged'), 0, 'gwShowBeforeLoop', site);
}
