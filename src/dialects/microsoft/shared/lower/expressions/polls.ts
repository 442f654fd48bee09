/** What a program does now and then between its own work: look for a key or an event, or have its picture shown. */
import { Polls } from '../../../../../../runtime/abi/microsoft/layouts.js';
import type { Value, Variable } from '../../../../../ir/ir.js';
import { lengthOf } from '../../../../../ir/strings.js';
import { between } from '../../../../../lowering/arithmetic.js';
import { countPoll } from '../../../../../lowering/target.js';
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

export function resetPolls(scope: Scope, makesProgress: boolean): void {
  const { builder } = scope;
  builder.set(pollsOf(scope), makesProgress ? 0 : atMost(scope, builder.get(pollsOf(scope)), Polls.idle));
}

/** In a user function it is never known to wait. */
export function lowerInkey(scope: Scope): Value {
  const { builder, environment } = scope;
  if (!environment.discardsKeys) return scope.call('gwInkey', 0, 0);
  const key = scope.call('gwInkey', addPoll(scope, Polls.forKey), Number(environment.discardsKeys()));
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
