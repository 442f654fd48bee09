/**
 * The stack of frames, for recursive procedures. Compiled code pushes and pops a frame by moving `CONTROL.stackTop`.
 * The stack cannot be given all its room beforehand, so it is a chain of segments from the heap, which are kept for
 * later calls. The word at a segment's limit has the address of the next.
 */
import { FRAME_ALIGNMENT, MAX_STACK_FRAME_BYTES } from '../../abi/layouts.js';
import { fillBytes, give, i32, load, none, routine, select, staticBytes, store, unless } from '../builder/index.js';
import { allocateZeroed } from './heap.js';
import { control } from './state.js';

/** This leaves room for the link, the alignment and the block's header within a size class of the heap. */
const SEGMENT_BYTES = 4 * MAX_STACK_FRAME_BYTES - 2 * FRAME_ALIGNMENT;

const firstSegment = staticBytes(4);

/** Moves on to the next segment, and returns its start. The caller restores the old limit when it pops its frame. */
export const growStack = routine({}, i32, () => {
  const link = select(control.stackLimit, control.stackLimit, firstSegment);
  unless(load.i32(link), () => store.i32(link, allocateZeroed({ bytes: SEGMENT_BYTES + FRAME_ALIGNMENT + 4 })));
  const segment = load
    .i32(link)
    .add(FRAME_ALIGNMENT - 1)
    .and(-FRAME_ALIGNMENT);
  control.stackLimit = segment.add(SEGMENT_BYTES);
  give(segment);
});

export const zeroBytes = routine({ address: i32, bytes: i32 }, none, ({ address, bytes }) => {
  fillBytes(address, 0, bytes);
});
