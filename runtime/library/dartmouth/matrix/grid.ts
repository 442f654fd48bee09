/** Grids, which are strided views of a matrix or of a block of one, and the element-by-element operations on them. */
import { UNSET_HIGH_WORD } from '../../../abi/layouts.js';
import {
  type F64,
  f64,
  forRange,
  type I32,
  i32,
  increment,
  load,
  mutable,
  none,
  type Pair,
  routine,
  staticBytes,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { overflowed } from '../../core/faults.js';
import { temporary } from '../../core/heap.js';
import { byRows, parallelizable } from './tasks.js';

/** A rectangle of doubles in memory, by rows. */
export interface Grid {
  /** The address of the first element. */
  readonly at: I32;
  /** Bytes from one row to the next. */
  readonly stride: I32;
  readonly rows: I32;
  readonly columns: I32;
}

export function cell(grid: Pick<Grid, 'at' | 'stride'>, row: I32 | number, column: I32 | number): I32 {
  return grid.at.add(grid.stride.mul(row)).add(i32(column).shl(3));
}

export function forEachCell(grid: Pick<Grid, 'rows' | 'columns'>, body: (row: I32, column: I32) => void): void {
  forRange(0, grid.rows, (row) => forRange(0, grid.columns, (column) => body(row, column)));
}

/** Visits the byte offsets of a row's elements: two at a time, then the odd one. */
export function alongRow(columns: I32, two: (offset: I32) => void, one: (offset: I32) => void): void {
  const even = columns.and(-2).shl(3);
  forRange(0, even, two, 16);
  when(columns.and(1), () => one(even));
}

export const packedGrid = (at: I32, rows: I32, columns: I32): Grid => ({ at, stride: columns.shl(3), rows, columns });

const SCRATCH_BYTES = 8 * 16 * 16;
const SCRATCH = staticBytes(SCRATCH_BYTES);

/** Room for the result of a statement whose target is also an operand. A statement may have only one. */
export function scratchGrid(rows: I32, columns: I32): Grid {
  const [at, bytes] = [mutable(i32(SCRATCH)), rows.mul(columns).shl(3)];
  unless(bytes.below(SCRATCH_BYTES + 1), () => at.set(temporary({ bytes })));
  return packedGrid(at, rows, columns);
}

/** The same operation on pairs of elements and on single ones. It is given an element of each source. */
interface Elementwise {
  two(...operands: Pair[]): Pair;
  one(...operands: F64[]): F64;
}

/** Computes each element of `target` from those in its place in the `sources`, of which it may be one. */
export function mapGrids(target: Grid, sources: Pick<Grid, 'at' | 'stride'>[], { two, one }: Elementwise): void {
  const grids = [target, ...sources];
  const rows = grids.map(({ at }) => mutable(at));
  const [to, ...from] = rows;
  forRange(0, target.rows, () => {
    alongRow(
      target.columns,
      (offset) => store.pair(to.add(offset), two(...from.map((row) => load.pair(row.add(offset))))),
      (offset) => store.f64(to.add(offset), one(...from.map((row) => load.f64(row.add(offset))))),
    );
    rows.forEach((row, index) => increment(row, grids[index].stride));
  });
}

export const combineGrids = (operation: 'add' | 'sub', target: Grid, left: Grid, right: Grid): void =>
  mapGrids(target, [left, right], { two: (a, b) => a[operation](b), one: (a, b) => a[operation](b) });

const copyRows = routine({ to: i32, toStride: i32, at: i32, stride: i32, rows: i32, columns: i32 }, none, (grid) =>
  mapGrids({ ...grid, at: grid.to, stride: grid.toStride }, [grid], { two: (a) => a, one: (a) => a }),
);

const copyShared = parallelizable(['to', 'toStride', 'at', 'stride', 'columns'], (grid, { first, count }) =>
  copyRows({ ...grid, to: grid.to.add(grid.toStride.mul(first)), at: cell(grid, first, 0), rows: count }),
);
const clearShared = parallelizable(['at', 'stride', 'columns'], (grid, { first, count }) =>
  fillGrid({ ...grid, at: cell(grid, first, 0), rows: count, value: 0 }),
);
const copyLarge = routine({ to: i32, toStride: i32, at: i32, stride: i32, rows: i32, columns: i32 }, none, (grid) =>
  copyShared(grid, byRows(grid)),
);

/** `clearGrid` and `copyWholeGrid` may use every thread, so a task must not call them. */
export const clearGrid = routine({ at: i32, stride: i32, rows: i32, columns: i32 }, none, (grid) =>
  clearShared(grid, byRows(grid)),
);
export const copyWholeGrid = (target: Grid, source: Grid): void =>
  copyLarge({ to: target.at, toStride: target.stride, ...source });

export function copyGrid(target: Grid, source: Grid): void {
  copyRows({ to: target.at, toStride: target.stride, ...source });
}

export const fillGrid = routine({ at: i32, stride: i32, rows: i32, columns: i32, value: f64 }, none, (grid) => {
  const both = grid.value.splat();
  mapGrids(grid, [], { two: () => both, one: () => grid.value });
});

/** Reports each element that has overflowed, and puts the largest number in its place. */
export const reportOverflows = routine({ at: i32, stride: i32, rows: i32, columns: i32 }, none, (grid) => {
  forEachCell(grid, (row, column) => {
    const at = cell(grid, row, column);
    const isSet = load.i32(at, 4).ne(UNSET_HIGH_WORD);
    when(isSet.and(load.f64(at).isFinite().not()), () => store.f64(at, overflowed({ value: load.f64(at) })));
  });
});

export const swapRows = routine({ one: i32, other: i32, columns: i32 }, none, ({ one, other, columns }) => {
  const swap =
    (width: 'pair' | 'f64') =>
    (at: I32): void => {
      const [first, second] = [load[width](one.add(at)), load[width](other.add(at))];
      store[width](one.add(at), second as never);
      store[width](other.add(at), first as never);
    };
  alongRow(columns, swap('pair'), swap('f64'));
});
