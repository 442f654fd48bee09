/** What the library does for Multics's `call`: checking a list of arguments, and keeping a unit's own `UNIT` record. */
import { ARGUMENT, ARRAY } from '../../abi/layouts.js';
import { forRange, give, i32, i64, none, returnIfUnwinding, routine, select, view, when } from '../builder/index.js';
import { free } from '../core/blocks.js';
import { endIfOutputIsLost } from '../core/ending.js';
import { fail } from '../core/faults.js';
import { allocateZeroed, releaseTemporaries } from '../core/heap.js';
import { closeUnitFiles } from '../core/io/closing.js';
import { control, unitAt } from '../core/state.js';
import { charAt, length } from '../core/text/text.js';

/**
 * Checks a call's arguments against the parameters. `kinds` has a character for each parameter, whose code is its index
 * in `ARGUMENT_KINDS`. A mismatch ends the caller.
 */
export const checkArguments = routine(
  { name: i64, list: i32, count: i32, kinds: i64 },
  none,
  ({ name, list, count, kinds }) => {
    when(count.ne(length(kinds)), () => fail('parameterCount', name));
    forRange(0, count, (index) => {
      when(view(ARGUMENT, list.add(index.mul(ARGUMENT.size))).kind.ne(charAt(kinds, index)), () =>
        fail('parameterType', name),
      );
    });
  },
);

/** Makes a new record of `bytes` the current one, and returns it. */
export const enterUnit = routine({ bytes: i32 }, i32, ({ bytes }) => {
  const unit = unitAt(allocateZeroed({ bytes }));
  const { temporaries, stackTop, stackLimit } = control;
  Object.assign(unit, { caller: control.unit, temporaries, stackTop, stackLimit });
  unit.deadline = select(control.unit, unitAt(control.unit).deadline, 0);
  control.unit = unit.self;
  give(unit.self);
});

/** Closes the unit's files, and frees its record and all that was made since. A session may abandon a call this way. */
export const leaveUnit = routine({ frame: i32 }, none, ({ frame }) => {
  const { caller, temporaries, stackTop, stackLimit } = unitAt(frame);
  control.unwinding = i32(0);
  closeUnitFiles({ frame, andCallers: 0 });
  endIfOutputIsLost();
  releaseTemporaries({ watermark: temporaries });
  Object.assign(control, { unit: caller, stackTop, stackLimit });
  free({ block: frame });
  // Closing may report a fault, and compiled code notes its location only before a routine that may unwind.
  returnIfUnwinding();
});

export const describeArray = routine(
  { array: i32, data: i32, rank: i32, rows: i32, columns: i32 },
  none,
  ({ array, data, rank, rows, columns }) => {
    Object.assign(view(ARRAY, array), { data, rank, rows, columns, capacity: rows.add(1).mul(columns.add(1)) });
  },
);
