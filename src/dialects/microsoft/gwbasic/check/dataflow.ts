/**
 * A solver for forward "may" dataflow problems over a program's statements. A state is a set of facts, held as the bits
 * of a bigint. States are joined by union, and a worklist runs to the fixed point.
 *
 * The graph has no edges for calls and errors, so the solver adds them, with an error handler treated as a subroutine
 * that any failing statement may call and that RESUME returns from. Simply joining at a subroutine's exit would let one
 * caller's facts reach another's:
 *
 *     10 GOSUB 40: DEFINT A: GOSUB 40   ' A is still single after the first GOSUB
 *     40 RETURN
 *
 * So a fact at the exit flows back to a call site only if it held at that call, or some subroutine or handler can
 * generate it.
 */
import { addTo } from '../../../../ir/graph.js';
import { emptiesStack, type Statement, targetsOf } from '../syntax/tree.js';
import type { ControlFlowGraph } from './flow.js';
import { HANDLER, type Subroutines } from './subroutines.js';

const CANNOT_FAIL = new Set<Statement['kind']>(['remark', 'data', 'common', 'deftype', 'def', 'else', 'end', 'stop']);

function mayFail(statement: Statement, flow: ControlFlowGraph): boolean {
  if (statement.kind !== 'goto' && statement.kind !== 'onError') return !CANNOT_FAIL.has(statement.kind);
  return flow.linesOf(statement).length < targetsOf(statement).length;
}

/** At least one fact must hold at every reachable statement, since a state of 0 means "not reached". */
export interface DataflowProblem {
  readonly atStart: bigint;
  /** The facts of `before` that survive a statement, and those that the statement generates. */
  transfer(index: number, before: bigint): { preserved: bigint; generated: bigint };
  /** The first statements of the handlers that may be in force in a state. */
  handlersIn(state: bigint): number[];
}

/** The facts that may hold before each statement. */
export function solveDataflow(flow: ControlFlowGraph, subroutines: Subroutines, problem: DataflowProblem): bigint[] {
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

  // An exit is the RETURN of the subroutine that starts at this index, a RESUME (`retry`) or a RESUME NEXT (`skip`).
  type Exit = number | 'retry' | 'skip';
  const exitStates = new Map<Exit, bigint>();
  // The call sites to visit again when the state at an exit grows.
  const waiting = new Map<Exit, number[]>();
  const hasWaited = new Set<string>();
  let generatedInCallees = 0n;
  const end = (exit: Exit, state: bigint): void => {
    const known = exitStates.get(exit) ?? 0n;
    exitStates.set(exit, known | state);
    if (state & ~known) waiting.get(exit)?.forEach((index) => pending.add(index));
  };
  const returnTo = (index: number, exit: Exit, state: bigint, arrive: (state: bigint) => void): void => {
    if (hasWaited.size < hasWaited.add(`${index} ${exit}`).size) addTo(waiting, exit, index);
    if (exitStates.has(exit)) arrive((exitStates.get(exit) as bigint) & (state | generatedInCallees));
  };
  // A RESUME inside a subroutine leaves its call on the stack, for any RETURN to end.
  const abandoned = statements.reduce((all, { kind }, index) => (kind === 'resume' ? all | owners[index] : all), 0n);

  for (const entry of flow.entries) add(entry, problem.atStart);
  for (const index of pending) {
    pending.delete(index);
    const statement = statements[index];
    const before = states[index];
    const { preserved, generated } = problem.transfer(index, before);
    const after = preserved | generated;
    if (owners[index] && generated & ~generatedInCallees && !emptiesStack(statement)) {
      generatedInCallees |= generated;
      for (const each of [...waiting.values()].flat()) pending.add(each);
    }
    if (statement.kind !== 'gosub') for (const next of flow.successors[index]) add(next, after);
    for (const callee of flow.calleesOf(index)) {
      add(callee, after);
      returnTo(index, callee, after, (state) =>
        statement.kind === 'resume' ? end('retry', state) : add(index + 1, state),
      );
    }
    if (statement.kind === 'return' && statement.target) flow.linesOf(statement).forEach((next) => add(next, after));
    else if (statement.kind === 'return')
      for (const entry of owners[index] & HANDLER ? bits.keys() : subroutines.entriesOf(owners[index] | abandoned))
        end(entry, after);
    if (statement.kind === 'resume' && !statement.target) end(statement.skips ? 'skip' : 'retry', after);

    const handlers = mayFail(statement, flow) ? problem.handlersIn(before) : [];
    if (handlers.length === 0) continue;
    for (const handler of handlers) add(handler, before | after);
    returnTo(index, 'retry', before | after, (state) => add(listing.retry(index), state));
    returnTo(index, 'skip', before | after, (state) => add(listing.afterError(index), state));
  }
  return states;
}
