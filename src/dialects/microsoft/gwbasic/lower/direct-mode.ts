/**
 * The code that direct mode needs in a module.
 *
 * A session compiles a module for one entry point, given the types and the error handler that are in force at that
 * moment. The module therefore cannot finish what an earlier module began. At the RETURN from an earlier module's
 * GOSUB, and at the RESUME after an earlier module's error, it departs to the session, which compiles another module
 * that starts at the right statement. `CONTROL.statementId` tells the session which statement departed.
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
  /** `memory`, `variables` and `storages` last until the program changes. Each module adds the names that it uses. */
  readonly memory: Memory;
  readonly variables: Variables;
  readonly storages: ArrayStorages;
  /** The stacked loops of the stored program, as they are found for RUN, so that all modules agree on them. */
  readonly stackedLoops: ReadonlySet<number>;
  /** Whether the user can interrupt the run, so that the code must poll for Ctrl-C. */
  readonly polls: boolean;
  readonly isTracing: boolean;
  /** Whether CHAIN has left variables in the library, which each module that names them must take. */
  readonly inherits: boolean;
}

/** The GOSUBs up to this depth were pending when the module was entered. */
const inheritedDepth = ({ variables }: Unit): Variable => variables.state('inherited');
/** Whether the error that is being handled occurred in this module. */
const hasOwnError = ({ variables }: Unit): Variable => variables.state('ownError');

export function enterFromSession({ builder, unit }: Scope<Unit>): void {
  builder.set(inheritedDepth(unit), builder.get(unit.state.depth));
  builder.set(hasOwnError(unit), 0);
}

/** The statements that poll for Ctrl-C: the targets of backward jumps, and the handlers. Every endless run has one. */
export function pollingPoints({ listing, flow }: CheckedProgram): Set<number> {
  const { statements, directStart } = listing;
  const backFrom = (statement: Statement, index: number): number[] =>
    [...flow.successors[index], ...flow.linesOf(statement)].filter(
      (next) => next <= index && next < directStart === index < directStart,
    );
  return new Set([...statements.flatMap(backFrom), ...flow.handlers]);
}

const QUICK_COMMANDS = ['PSET', 'POKE', 'DEF SEG', 'noOp'];

/** Polls for Ctrl-C before the statement does anything, so that CONT can start the statement afresh. */
export function lookForInterrupt({ builder, unit, index }: Body, statement: Statement): void {
  if (unit.pollingPoints.has(index)) poll(builder, 'pollInterrupt');
  // A command may take as long as many iterations of a loop, so the next poll must look at once.
  if (unit.context.session?.polls && statement.kind === 'command' && !QUICK_COMMANDS.includes(statement.name))
    storeControl(builder, 'interruptCountdown', 0);
}

export function depart(builder: Builder, departure: number = Departure.stopped): void {
  builder.call('depart', departure);
  builder.stop();
}

/** If there is a session and the statement is one that it carries out, lowers the departure to it and gives true. */
export function leavesForSession({ builder, unit, index }: Body, statement: Statement): boolean {
  const endsDirectLine = statement.kind === 'endOfText' && index >= unit.program.listing.directStart;
  const isLeft = endsDirectLine || statement.kind === 'stop' || statement.kind === 'end' || isForSession(statement);
  if (!unit.context.session || !isLeft) return false;
  depart(builder);
  return true;
}

/**
 * Departs to the session if the GOSUB at `depth` belongs to an earlier module. `pop` ends that GOSUB, and gives the
 * index of the statement to continue at.
 */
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
