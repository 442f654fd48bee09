/**
 * The heap's blocks and their free lists. This is apart from `heap.ts` because freeing cannot fail, and so may be done
 * while a fault is handled.
 */
import { HEADER } from '../../abi/layouts.js';
import { type I32, i32, load, none, routine, staticBytes, store, type View, view, when } from '../builder/index.js';

export const header = (block: I32): View<typeof HEADER.fields> => view(HEADER, block.sub(HEADER.size));

/** There are four size classes to each doubling, so a block wastes at most a quarter. Each class has a free list. */
const STEP_BITS = 2;
const freeLists = staticBytes(4 * (32 << STEP_BITS));

/** The base-2 logarithm of the distance between the size classes near `size`. */
export const stepShift = (size: I32): I32 => i32(31 - STEP_BITS).sub(size.leadingZeros());
export const freeListOf = (size: I32): I32 => {
  const shift = stepShift(size);
  return shift.shl(STEP_BITS).add(size.shr(shift)).shl(2).add(freeLists);
};

/** Puts a block on its free list. A null block is ignored. */
export const free = routine({ block: i32 }, none, ({ block }) => {
  when(block, () => putBack(block));
});

/** Emits the freeing of a block that is not null. */
export function putBack(block: I32): void {
  const list = freeListOf(header(block).size);
  header(block).next = load.i32(list);
  store.i32(list, block);
}

export const capacityOf = (block: I32): I32 => header(block).size.sub(HEADER.size);
