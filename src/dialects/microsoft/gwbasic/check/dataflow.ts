import { addTo } from '../../../../ir/graph.js';
import { emptiesStack, type Statement, targetsOf } from '../syntax/tree.js';
import type { Flow } from './flow.js';
import { HANDLER, type Subroutines } from './subroutines.js';

const CANNOT_FAIL = new Set<Statement['kind']>(['remark', 'data', 'common', 'deftype', 'def', 'else', 'end', 'stop']);

function canFail(statement: Statement, flow: Flow): boolean {
  if (statement.kind !== 'goto' && statement.kind !== 'onError') return !CANNOT_FAIL.has(statement.kind);
  return flow.linesOf(statement).length < targetsOf(statement).length;
}

/** Things that may be so at a statement, as the bits of a bigint. Some are so wherever a run can come. */
export interface Possibilities {
  readonly atStart: bigint;
  /** What a statement leaves as it was, and what it brings about. */
  effectOf(index: number, before: bigint): { kept: bigint; made: bigint };
  /** Where an error may be taken. */
  handlersIn(state: bigint): number[];
}

/**
 * What may be so before each statement. After a subroutine or a handler has come back, that is what may be so at its end,
 * less whatever was not so at the call and no such code brings about. So one caller's state does not reach another's.
 */
export function propagate(flow: Flow, subroutines: Subroutines, possibilities: Possibilities): bigint[] {
  const { listing } = flow;
  const { statements } = listing;
  const { owners, bits } = subroutines;
  const states = statements.map(() => 0n);
  const pending = new Set<number>();
  const add = (index: number, state: bigint): void => {
    if ((state & ~states[index]) === 0n) return;
    states[index] |= state;
    pending.add(index);
  };

  type Ending = number | 'retry' | 'skip';
  const endings = new Map<Ending, bigint>();
  const waiting = new Map<Ending, number[]>();
  const hasWaited = new Set<string>();
  let madeInside = 0n;
  const end = (ending: Ending, state: bigint): void => {
    const known = endings.get(ending) ?? 0n;
    endings.set(ending, known | state);
    if (state & ~known) waiting.get(ending)?.forEach((index) => pending.add(index));
  };
  const comeBack = (index: number, ending: Ending, state: bigint, arrive: (state: bigint) => void): void => {
    if (hasWaited.size < hasWaited.add(`${index} ${ending}`).size) addTo(waiting, ending, index);
    if (endings.has(ending)) arrive((endings.get(ending) as bigint) & (state | madeInside));
  };
  // A RESUME inside a subroutine leaves its call on the stack, for any RETURN to end.
  const abandoned = statements.reduce((all, { kind }, index) => (kind === 'resume' ? all | owners[index] : all), 0n);

  for (const entry of flow.entries) add(entry, possibilities.atStart);
  for (const index of pending) {
    pending.delete(index);
    const statement = statements[index];
    const before = states[index];
    const { kept, made } = possibilities.effectOf(index, before);
    const after = kept | made;
    if (owners[index] && made & ~madeInside && !emptiesStack(statement)) {
      madeInside |= made;
      for (const each of [...waiting.values()].flat()) pending.add(each);
    }
    if (statement.kind !== 'gosub') for (const next of flow.successors[index]) add(next, after);
    for (const callee of flow.calleesOf(index)) {
      add(callee, after);
      comeBack(index, callee, after, (state) =>
        statement.kind === 'resume' ? end('retry', state) : add(index + 1, state),
      );
    }
    if (statement.kind === 'return' && statement.target) flow.linesOf(statement).forEach((next) => add(next, after));
    else if (statement.kind === 'return')
      for (const entry of owners[index] & HANDLER ? bits.keys() : subroutines.entriesOf(owners[index] | abandoned))
        end(entry, after);
    if (statement.kind === 'resume' && !statement.target) end(statement.skips ? 'skip' : 'retry', after);

    const handlers = canFail(statement, flow) ? possibilities.handlersIn(before) : [];
    if (handlers.length === 0) continue;
    for (const handler of handlers) add(handler, before | after);
    comeBack(index, 'retry', before | after, (state) => add(listing.retry(index), state));
    comeBack(index, 'skip', before | after, (state) => add(listing.afterError(index), state));
  }
  return states;
}
