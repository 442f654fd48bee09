import { i32, none, routine } from '../builder/index.js';
import { flushOpenFiles } from './io/buffering.js';
import { status, summarizeRepeats } from './reporting.js';
import { control } from './state.js';

/** Direct mode calls this before its prompt. Files stay open, but all that was written to them goes to the disk. */
export const pauseRun = routine({}, none, () => {
  control.unwinding = status.failed = status.exhaustions = i32(0);
  summarizeRepeats({});
  flushOpenFiles({});
});
