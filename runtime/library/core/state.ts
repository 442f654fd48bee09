/**
 * The library's views of the records that it shares with hosts and with compiled code. `abi/layouts.ts` defines them.
 */
import { CONTROL, CONTROL_ADDRESS, SHARED, SHARED_ADDRESS, UNIT } from '../../abi/layouts.js';
import { type I32, type View, view } from '../builder/index.js';

export const shared = view(SHARED, SHARED_ADDRESS);
export const control = view(CONTROL, CONTROL_ADDRESS);

export const unitAt = (frame: I32): View<typeof UNIT.fields> => view(UNIT, frame);
