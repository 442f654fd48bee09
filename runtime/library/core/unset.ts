/** Numbers that have never been assigned, which BEYSIK and Unix bas tell from 0. See `UNSET_HIGH_WORD`. */
import { UNSET_HIGH_WORD } from '../../abi/layouts.js';
import { forRange, type I32, i32, i64, load, none, routine, store } from '../builder/index.js';

export const isUnset = (address: I32): I32 => load.i32(address, 4).eq(UNSET_HIGH_WORD);

export const unsetCells = routine({ cells: i32, count: i32 }, none, ({ cells, count }) => {
  forRange(cells, cells.add(count.shl(3)), (at) => store.i64(at, i64(UNSET_HIGH_WORD * 2 ** 32)), 8);
});
