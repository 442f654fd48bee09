/**
 * Entering and leaving program units: the main program and its subprograms. Each running unit has a frame on the heap,
 * which starts with a `UNIT`.
 */
import { ARGUMENT, ARRAY, SLOT_BYTES, UNIT } from '../../abi/layouts.js';
import {
  forRange,
  give,
  type I32,
  i32,
  i64,
  load,
  none,
  routine,
  select,
  staticBytes,
  store,
  view,
  when,
} from '../builder/index.js';
import { free } from '../core/blocks.js';
import { endIfOutputIsLost } from '../core/ending.js';
import { fail } from '../core/faults.js';
import { allocateZeroed, releaseTemporaries } from '../core/heap.js';
import { closeUnitFiles } from '../core/io/closing.js';
import { control, shared, unitAt } from '../core/state.js';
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

const outermostSlot = staticBytes(4);

/**
 * The address of a frame's `UNIT.slot`, or of a static word that stands in for it outside any unit. A unit uses its
 * caller's slots, and hands back any that it has added.
 */
const slotPlace = (frame: I32): I32 => select(frame, frame.add(UNIT.offsets.slot), outermostSlot);

/** Allocates the spare frame that this frame's fast calls use. */
export const addSlot = routine({ frame: i32 }, i32, ({ frame }) => {
  const slot = allocateZeroed({ bytes: SLOT_BYTES });
  unitAt(frame).slot = slot;
  give(slot);
});

/** Makes a zeroed frame of `bytes` the current one, and returns it. */
export const enterUnit = routine({ bytes: i32, name: i64 }, i32, ({ bytes, name }) => {
  const unit = unitAt(allocateZeroed({ bytes }));
  unit.caller = control.unit;
  unit.callerLine = shared.line;
  unit.name = name;
  unit.temporaries = control.temporaries;
  unit.deadline = select(control.unit, unitAt(control.unit).deadline, 0);
  unit.slot = load.i32(slotPlace(control.unit));
  control.unit = unit.self;
  give(unit.self);
});

/**
 * Closes the unit's files and frees its frame. This also ends the unwinding of a fatal fault, so the caller carries on.
 */
export const leaveUnit = routine({ frame: i32 }, none, ({ frame }) => {
  const unit = unitAt(frame);
  control.unwinding = i32(0);
  closeUnitFiles({ frame, andCallers: 0 });
  endIfOutputIsLost();
  releaseTemporaries({ watermark: unit.temporaries });
  control.unit = unit.caller;
  store.i32(slotPlace(unit.caller), unit.slot);
  shared.line = unit.callerLine;
  free({ block: frame });
});

export const describeArray = routine(
  { array: i32, data: i32, rank: i32, rows: i32, columns: i32 },
  none,
  ({ array, data, rank, rows, columns }) => {
    Object.assign(view(ARRAY, array), { data, rank, rows, columns, capacity: rows.add(1).mul(columns.add(1)) });
  },
);
