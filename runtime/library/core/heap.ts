/**
 * The allocator, and temporaries. A block comes from the free list of its size class, or else from the top of the heap.
 *
 * A temporary is a block for an intermediate result, as in `PRINT A$ + B$`. Temporaries form a stack: whoever is about
 * to make some notes the top as a watermark, and later frees all that lies above it.
 */
import { HEADER, MAX_STRAY, STRING_CELL, STRING_SLACK } from '../../abi/layouts.js';
import { MAX_MEMORY_BYTES, PAGE_BYTES } from '../../abi/limits.js';
import {
  fillBytes,
  give,
  growMemory,
  type I32,
  i32,
  leavesTemporaries,
  load,
  loopWhile,
  memoryPages,
  none,
  routine,
  select,
  statics,
  store,
  unless,
  when,
  withEffects,
} from '../builder/index.js';
import { free, freeListOf, header, putBack, stepShift } from './blocks.js';
import { fail } from './faults.js';
import { control, shared } from './state.js';

const SMALLEST = 64;

/** Memory goes on this far past the last block, since strings are read past their ends. */
const SLACK = 2 * (MAX_STRAY + STRING_SLACK);

/** Grows the memory until `top` is inside it. Returns whether that could be done. */
const growTo = routine({ top: i32 }, i32, ({ top }) => {
  const missing = top
    .add(SLACK + PAGE_BYTES - 1)
    .divUnsigned(PAGE_BYTES)
    .sub(memoryPages());
  when(missing.le(0), () => give(1));
  // Each growth is costly, so first try to grow by half of the present size.
  when(growMemory(missing.max(memoryPages().shr(1))).ge(0), () => give(1));
  give(growMemory(missing).ge(0));
});

export const reserveMemory = routine({ top: i32 }, none, ({ top }) => unless(growTo({ top }), () => fail('outOfRoom')));

/** The size of the block that holds `bytes`. */
function sizeFor(bytes: I32): I32 {
  const wanted = bytes.add(HEADER.size).max(SMALLEST);
  const step = i32(1).shl(stepShift(wanted));
  return wanted.add(step).sub(1).and(step.neg());
}

export const allocate = routine({ bytes: i32 }, i32, ({ bytes }) => {
  unless(bytes.below(MAX_MEMORY_BYTES / 1.25), () => fail('outOfRoom'));
  const size = sizeFor(bytes);
  const list = freeListOf(size);
  const used = load.i32(list);
  when(used, () => {
    store.i32(list, header(used).next);
    give(used);
  });
  give(extendHeap({ size }));
});

const extendHeap = routine({ size: i32 }, i32, ({ size }) => {
  const top = control.heapTop.add(size);
  unless(top.below(MAX_MEMORY_BYTES), () => fail('outOfRoom'));
  reserveMemory({ top });
  const block = control.heapTop.add(HEADER.size);
  control.heapTop = top;
  header(block).size = size;
  give(block);
});

/** What `allocateSpare` may take in all: these bytes, or under a memory limit this share of it. */
const [SPARE_BYTES, SPARE_SHARE] = [384 * 2 ** 20, 1 / 32];
const spare = statics({ taken: 'i32' });

/**
 * Allocates a block that the program can do without, such as a larger cache. `held` is the size of those of its kind
 * that will be in use besides. Returns 0 if memory is scarce.
 */
export const allocateSpare = routine({ bytes: i32, held: i32 }, i32, ({ bytes, held }) => {
  const [size, { pageLimit }] = [sizeFor(bytes), shared];
  const allowed = select(pageLimit, pageLimit.mul(PAGE_BYTES * SPARE_SHARE), SPARE_BYTES);
  // Even a free block is not to be had for nothing: it may be an erased array's, which the program will want again.
  when(held.add(size).gt(allowed), () => give(0));
  unless(load.i32(freeListOf(size)), () => {
    const [taken, top] = [spare.taken.add(size), control.heapTop.add(size)];
    unless(taken.le(allowed).and(top.below(MAX_MEMORY_BYTES - SPARE_BYTES)), () => give(0));
    const hasGrown = growTo({ top });
    spare.taken = select(hasGrown, taken, SPARE_BYTES);
    unless(hasGrown, () => give(0));
  });
  give(allocate({ bytes }));
});

export const allocateZeroed = routine({ bytes: i32 }, i32, ({ bytes }) => {
  const untouched = control.heapTop;
  const block = allocate({ bytes });
  when(block.lt(untouched), () => fillBytes(block, 0, bytes));
  give(block);
});

/** Allocates a block that lives until `releaseTemporaries` frees it: in effect, to the end of the statement. */
export const temporary = routine({ bytes: i32 }, i32, ({ bytes }) => {
  const block = allocate({ bytes });
  makeTemporary({ block });
  give(block);
});

export const makeTemporary = routine({ block: i32 }, none, ({ block }) => {
  unless(block, give);
  leavesTemporaries();
  header(block).next = control.temporaries;
  control.temporaries = block;
});

/** Sizes are even, so this bit of a size is free to flag a temporary that is a string variable. */
const HOLDS_STRING = 1;

/** Returns the address of a string variable that is freed with the temporaries, and so also after a fatal fault. */
export const temporaryVariable = routine({}, i32, () => {
  const cell = temporary({ bytes: STRING_CELL.size });
  store.i64(cell, 0);
  header(cell).size = header(cell).size.or(HOLDS_STRING);
  give(cell);
});

/** Frees the temporaries that have been made since `control.temporaries` was `watermark`. */
export const releaseTemporaries = withEffects(
  'textual',
  routine({ watermark: i32 }, none, ({ watermark }) => {
    loopWhile(
      () => control.temporaries.ne(watermark),
      () => {
        const block = control.temporaries;
        const { size, next } = header(block);
        control.temporaries = next;
        when(size.and(HOLDS_STRING), () => {
          header(block).size = size.xor(HOLDS_STRING);
          free({ block: load.i32(block) });
        });
        putBack(block);
      },
    );
  }),
);
