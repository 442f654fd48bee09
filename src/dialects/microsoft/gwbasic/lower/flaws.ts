/** A faulty statement fails when it is reached, with the first error that the original would meet in reading it. */
import { isMismatch } from '../../shared/syntax/types.js';
import type { Flaw, Statement } from '../../shared/syntax/tree.js';
import type { Scope } from '../../shared/lower/expressions/scope.js';

/** These look at the screen's mode before they read an argument. */
const NEED_GRAPHICS = new Set(['CIRCLE', 'PRESET', 'PSET', 'WINDOW']);

export function lowerFlaw(scope: Scope, { error, feature, demands = [] }: Flaw): void {
  scope.fail(demands.some((demand) => isMismatch(demand, scope.situation.table)) ? 'typeMismatch' : error, feature);
}

export function lowerFaultyStatement(scope: Scope, { flaw, keyword }: Statement<'flaw'>): void {
  const { builder, unit } = scope;
  if (NEED_GRAPHICS.has(keyword)) scope.call('gwDemandGraphics');
  if (keyword === 'RETURN') builder.check(builder.op('lt', 0, builder.get(unit.state.depth)), 'returnWithoutGosub');
  lowerFlaw(scope, flaw);
}
