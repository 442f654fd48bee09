/** The heap's blocks and their free lists. Freeing cannot fail, so it may be done while a fault is handled. */
import { HEADER } from '../../abi/layouts.js';
import {
  give,
  type I32,
  i32,
  load,
  none,
  routine,
  staticBytes,
  store,
  unless,
  type View,
  view,
} from '../builder/index.js';

export const header = (block: I32): View<typeof HEADER.fields> => view(HEADER, block.sub(HEADER.size));

/** Sizes come in four steps to each doubling, so a block wastes at most a quarter. Each has a free list. */
const STEP_BITS = 2;
const freeLists = staticBytes(4 * (32 << STEP_BITS));

export const stepShift = (size: I32): I32 => i32(31 - STEP_BITS).sub(size.leadingZeros());
export const freeListOf = (size: I32): I32 => {
  const shift = stepShift(size);
  return shift.shl(STEP_BITS).add(size.shr(shift)).shl(2).add(freeLists);
};

/** Null is ignored. */
export const free = routine({ block: i32 }, none, ({ block }) => {
  unless(block, give);
  const list = freeListOf(header(block).size);
  header(block).next = load.i32(list);
  store.i32(list, block);
});

export const capacityOf = (block: I32): I32 => header(block).size.sub(HEADER.size);
