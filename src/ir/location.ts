/** Source locations. Every instruction and block has one, so that a fault is reported where the program has it. */

/** Immutable, and shared by all the instructions of a statement. */
export interface Location {
  /** The BASIC line number, or `CALLERS_LINE`. */
  readonly line: number;
  readonly file?: string;
  /** Where the statement starts in its line, counted from 1. */
  readonly column?: number;
  /** For a program that can resume after a fault, an id above 0. A fault leaves it in `CONTROL.statementId`. */
  readonly statementId?: number;
  /**
   * The procedure that a fatal fault here ends. Code that has none, such as a `DEF` function, runs as a part of
   * whichever called it. So does all the code of a program that calls no procedure.
   */
  readonly procedure?: ProcedureInfo;
  /** The call that this code was inlined into. */
  readonly inlinedAt?: Location;
}

export interface ProcedureInfo {
  /** As messages give it. Empty for a main program. */
  readonly name: string;
  /** Whether it has a caller, which goes on after a fatal fault. Otherwise such a fault ends the run. */
  readonly isCalled: boolean;
}

/** The `line` of code that has no line of its own. Its faults are reported at the line that called it. */
export const CALLERS_LINE = -2;

export const NO_LOCATION: Location = { line: CALLERS_LINE };

/** The location of a callee's instruction in a copy at `call`. What it inherited at run time, it now has itself. */
export function inlinedInto(call: Location, own: Location): Location {
  const { line, file, column, statementId } = own.line === CALLERS_LINE ? call : own;
  const inlinedAt = own.inlinedAt ? inlinedInto(call, own.inlinedAt) : call;
  return { line, file, column, statementId, procedure: own.procedure ?? call.procedure, inlinedAt };
}
