/**
 * Which instructions may unwind? A fatal fault in a procedure, or one that the program traps, does not end the run. It
 * sets `CONTROL.unwinding`, and each function returns at once, up to a call that is caught. The emitter tests for that
 * after each such instruction, and inlining gives each an edge to the caller's landing block.
 */
import type { Program, Value } from '../ir/ir.js';
import { isMathematical, signatureOf } from '../ir/routines.js';

export type Unwinding = Pick<Program, 'unwinds' | 'survivesMathFaults'>;

export function mayUnwind({ op, routine, location, isCaught }: Value, program: Unwinding): boolean {
  if (!program.unwinds || isCaught || location.procedure?.isCalled === false) return false;
  if (op === 'check' || op === 'index' || op === 'invoke') return true;
  if (!routine || op === 'lookup') return false;
  return signatureOf(routine).fallible && !(program.survivesMathFaults && isMathematical(routine));
}
