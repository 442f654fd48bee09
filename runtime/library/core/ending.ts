/** Ends a run. Faults end runs too, so nothing here may raise one. */
import { Tidying, Trap } from '../../abi/layouts.js';
import { give, i32, none, routine, select, when } from '../builder/index.js';
import { closeAbandonedFiles, closeUnitFiles } from './io/closing.js';
import { endLine, errors, sendStream, terminal } from './io/streams.js';
import { wasi } from './io/wasi.js';
import { deliverOutput, status, summarizeRepeats } from './reporting.js';
import { control } from './state.js';

/** Closes every file, sends all output, and returns the exit status. Hosts also call it after an interrupt. */
export const finishRun = routine({}, i32, () => {
  closeUnitFiles({ frame: control.unit, andCallers: 1 });
  closeAbandonedFiles();
  control.unit = control.location = i32(0);
  control.unwinding = i32(0);
  control.trap = i32(Trap.off);
  when(select(control.tidyLines.eq(Tidying.fatalOnly), terminal.isTerminal, control.tidyLines), () =>
    endLine({ channel: terminal.self }),
  );
  deliverOutput({});
  summarizeRepeats({});
  const failed = status.failed;
  status.failed = status.exhaustions = status.isOutputLost = i32(0);
  give(failed);
});

export const exitProgram = routine({}, none, () => {
  wasi.exit({ status: finishRun({}) });
});

/** Ends the run if output could not be delivered. Call it after anything that may send output, such as a message. */
export function endIfOutputIsLost(): void {
  when(status.isOutputLost, () => exitProgram({}));
}

/** Sends what waits for standard error if that is the channel, and otherwise what waits for standard output. */
export const flushStream = routine({ channel: i32 }, none, ({ channel }) => {
  when(
    channel.eq(errors.self),
    () => sendStream({ channel }),
    () => deliverOutput({}),
  );
  endIfOutputIsLost();
});
