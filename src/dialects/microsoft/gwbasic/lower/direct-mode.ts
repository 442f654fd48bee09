/**
 * What a session asks of the code. A module is made for one way in, with the types and the handler that are then in force.
 * So it hands over to the session, which makes another, wherever it would go on from what an earlier module began: at the
 * RETURN from an earlier GOSUB, and the RESUME after an earlier error. `CONTROL.statementId` says at which statement.
 */
import { Departure } from '../../../../../runtime/abi/host-calls.js';
import type { Builder, Operand } from '../../../../ir/builder.js';
import type { Memory, Value, Variable } from '../../../../ir/ir.js';
import { poll, storeControl } from '../../../../lowering/target.js';
import type { ArrayStorages } from '../../shared/lower/expressions/arrays.js';
import type { Scope } from '../../shared/lower/expressions/scope.js';
import type { Variables } from '../../shared/lower/expressions/variables.js';
import { isForSession } from '../check/direct-line.js';
import type { CheckedProgram } from '../check/program.js';
import type { Statement } from '../syntax/tree.js';
import type { Body } from './body.js';
import type { Unit } from './unit.js';

export interface SessionContext {
  /** These three last until the program changes, and each module adds what it names to them. */
  readonly memory: Memory;
  readonly variables: Variables;
  readonly storages: ArrayStorages;
  /** Those of the stored program, as a RUN finds them. */
  readonly stackedLoops: ReadonlySet<number>;
  /** Whether the user can interrupt it. */
  readonly polls: boolean;
  readonly isTracing: boolean;
  /** Whether CHAIN has left variables in the library, for the modules that name them to take up. */
  readonly inherits: boolean;
}

/** The GOSUBs up to this depth were pending when the module was entered. */
const inheritedDepth = ({ variables }: Unit): Variable => variables.state('inherited');
const hasOwnError = ({ variables }: Unit): Variable => variables.state('ownError');

export function enterFromSession({ builder, unit }: Scope<Unit>): void {
  builder.set(inheritedDepth(unit), builder.get(unit.state.depth));
  builder.set(hasOwnError(unit), 0);
}

/** Every endless run passes one of these again and again. */
export function pollingPoints({ listing, flow }: CheckedProgram): Set<number> {
  const { statements, directStart } = listing;
  const backFrom = (statement: Statement, index: number): number[] =>
    [...flow.successors[index], ...flow.linesOf(statement)].filter(
      (next) => next <= index && next < directStart === index < directStart,
    );
  return new Set([...statements.flatMap(backFrom), ...flow.handlers]);
}

const QUICK_COMMANDS = ['PSET', 'POKE', 'DEF SEG', 'noOp'];

/** It comes before anything that the statement does, so that CONT can start the statement afresh. */
export function lookForInterrupt({ builder, unit, index }: Body, statement: Statement): void {
  if (unit.pollingPoints.has(index)) poll(builder, 'pollInterrupt');
  // One of these may take as long as many loops.
  if (unit.context.session?.polls && statement.kind === 'command' && !QUICK_COMMANDS.includes(statement.name))
    storeControl(builder, 'interruptCountdown', 0);
}

export function depart(builder: Builder, departure: number = Departure.stopped): void {
  builder.call('depart', departure);
  builder.stop();
}

/** Leaves a statement to the session, if there is one and the statement is for it. Says whether it has. */
export function leavesForSession({ builder, unit, index }: Body, statement: Statement): boolean {
  const endsDirectLine = statement.kind === 'endOfText' && index >= unit.program.listing.directStart;
  const isLeft = endsDirectLine || statement.kind === 'stop' || statement.kind === 'end' || isForSession(statement);
  if (!unit.context.session || !isLeft) return false;
  depart(builder);
  return true;
}

/** `pop` ends the GOSUB at `depth`, and gives the index of the statement to go on at. */
export function returnThroughSession({ builder, unit }: Scope<Unit>, depth: Value, pop: () => Operand): void {
  if (!unit.context.session) return;
  builder.when(builder.op('below', builder.op('sub', depth, 1), builder.get(inheritedDepth(unit))), () => {
    storeControl(builder, 'resumeLine', pop());
    depart(builder, Departure.resumeAfter);
  });
}

export function noteOwnError(builder: Builder, unit: Unit): void {
  if (unit.context.session) builder.set(hasOwnError(unit), 1);
}

export function resumeThroughSession({ builder, unit }: Scope<Unit>): void {
  if (unit.context.session) builder.when(builder.op('not', builder.get(hasOwnError(unit))), () => depart(builder));
}
