/**
 * The library's views of the records that it shares with hosts and with compiled code. `abi/layouts.ts` defines them.
 */
import { CONTROL, CONTROL_ADDRESS, LOCATION, SHARED, SHARED_ADDRESS, UNIT } from '../../abi/layouts.js';
import { type I32, type I64, select, type View, view } from '../builder/index.js';

export const shared = view(SHARED, SHARED_ADDRESS);
export const control = view(CONTROL, CONTROL_ADDRESS);

export const unitAt = (frame: I32): View<typeof UNIT.fields> => view(UNIT, frame);

/** Whether the code that is running is a procedure's, whose caller goes on after a fatal fault. */
export const isInProcedure = (): I32 => select(control.location, view(LOCATION, control.location).isCalled, 0);

/** The name of the procedure that is running. It is `otherwise` where no location is known. */
export const procedureName = (otherwise: I64): I64 =>
  select(control.location, view(LOCATION, control.location).procedure, otherwise);
