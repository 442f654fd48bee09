import { Event } from '../../../../../runtime/abi/microsoft/layouts.js';
import { ATTENTION, ATTENTION_ADDRESS } from '../../../../../runtime/abi/microsoft/screen.js';
import type { Builder } from '../../../../ir/builder.js';
import type { Value } from '../../../../ir/ir.js';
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

/** RETURN from the GOSUB at this depth lets its event, if it had one, come again. */
export function leaveEvent({ builder, unit }: Scope<Unit>, depth: Value): void {
  if (unit.program.listing.eventHandlers.length === 0) return;
  builder.slowPath(builder.op('eq', attention(builder, 'trapDepth'), depth), 0, 'gwLeaveEvent');
}

export function showBeforeLoop(builder: Builder, site: number): void {
  builder.slowPath(attention(builder, 'hasChanged'), 0, 'gwShowBeforeLoop', site);
}
