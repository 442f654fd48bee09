/** Storage for the arrays that `DIM` and `ERASE` make and remove at run time. */
import { STRING_CELL } from '../../abi/layouts.js';
import { MAX_ARRAY_BYTES } from '../../abi/limits.js';
import { f64, fillBytes, give, i32, none, routine, when } from '../builder/index.js';
import { free } from '../core/blocks.js';
import { allocateZeroed } from '../core/heap.js';
import { freeStrings } from '../core/text/strings.js';
import { demand } from './errors.js';

/** Allocates the elements of a new array. */
export const gwDimension = routine({ bytes: f64 }, i32, ({ bytes }) => {
  demand(bytes.le(MAX_ARRAY_BYTES), 'outOfMemory');
  give(allocateZeroed({ bytes: bytes.toI32() }));
});

/** Frees an array's elements. If they are at `fixed`, which is not on the heap, they are only cleared. */
export const gwErase = routine(
  { data: i32, bytes: i32, holdsStrings: i32, fixed: i32 },
  none,
  ({ data, bytes, holdsStrings, fixed }) => {
    when(holdsStrings, () => freeStrings({ cells: data, count: bytes.divUnsigned(STRING_CELL.size) }));
    when(
      data.eq(fixed),
      () => fillBytes(data, 0, bytes),
      () => free({ block: data }),
    );
  },
);
