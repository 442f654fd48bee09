/**
 * INKEY$, and the polls for events. A counter holds the number of polls since the program last made progress, so that
 * the library can tell a program that only waits, and let it sleep. See `Polls`.
 */
import { Polls } from '../../../../../../runtime/abi/microsoft/layouts.js';
import type { Value, Variable } from '../../../../../ir/ir.js';
import { lengthOf } from '../../../../../ir/strings.js';
import { between } from '../../../../../lowering/arithmetic.js';
import { countPoll } from '../../../../../lowering/target.js';
import { bounded, type Num, truth, whole } from './numbers.js';
import type { Scope } from './scope.js';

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

/** Zeroes the count after a statement that makes progress. One that only watches a clock holds it at `Polls.idle`. */
export function resetPolls(scope: Scope, makesProgress: boolean): void {
  const { builder } = scope;
  builder.set(pollsOf(scope), makesProgress ? 0 : atMost(scope, builder.get(pollsOf(scope)), Polls.idle));
}

/** INKEY$. Inside a user function it is not counted, since the program is never known to be waiting there. */
export function lowerInkey(scope: Scope): Value {
  const { builder, environment } = scope;
  if (!environment.discardsKeys) return scope.call('gwInkey', 0, 0);
  const key = scope.call('gwInkey', addPoll(scope, Polls.forKey), Number(environment.discardsKeys()));
  builder.set(pollsOf(scope), builder.select(lengthOf(builder, key), builder.i32(0), builder.get(pollsOf(scope))));
  return key;
}

/** Whether an event is due or, with `starts`, takes that event and gives the number of its handler. */
export function lowerEvent(scope: Scope, starts: boolean): Num {
  const { builder, unit } = scope;
  if (starts) return whole(scope.call('gwTakeEvent', builder.get(unit.state.depth)));
  return truth(bounded(isEventDue(scope), between(0, 1, true)));
}

export const isEventDue = (scope: Scope): Value =>
  scope.builder.slowPath(countPoll(scope.builder, 'pollCountdown'), 0, 'gwIsEventDue', addPoll(scope, 1));
