/** Grids, which are strided views of a matrix or of a block of one, and the element-by-element operations on them. */
import { UNSET_HIGH_WORD } from '../../../abi/layouts.js';
import { f64, forRange, type I32, i32, load, none, routine, store, when } from '../../builder/index.js';
import { overflowed } from '../../core/faults.js';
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
  forRange(even, columns.shl(3), one, 8);
}

export const packedGrid = (at: I32, rows: I32, columns: I32): Grid => ({ at, stride: columns.shl(3), rows, columns });

const copyRows = routine({ to: i32, toStride: i32, at: i32, stride: i32, rows: i32, columns: i32 }, none, (grid) => {
  forRange(0, grid.rows, (row) => {
    const [source, target] = [cell(grid, row, 0), grid.to.add(grid.toStride.mul(row))];
    alongRow(
      grid.columns,
      (offset) => store.pair(target.add(offset), load.pair(source.add(offset))),
      (offset) => store.f64(target.add(offset), load.f64(source.add(offset))),
    );
  });
});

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
  forRange(0, grid.rows, (row) => {
    const target = cell(grid, row, 0);
    alongRow(
      grid.columns,
      (offset) => store.pair(target.add(offset), grid.value.splat()),
      (offset) => store.f64(target.add(offset), grid.value),
    );
  });
});

/** Reports each element that has overflowed, and puts the largest number in its place. */
export const reportOverflows = routine({ at: i32, stride: i32, rows: i32, columns: i32 }, none, (grid) => {
  forEachCell(grid, (row, column) => {
    const at = cell(grid, row, column);
    const isSet = load.i32(at, 4).ne(UNSET_HIGH_WORD);
    when(isSet.and(load.f64(at).isFinite().not()), () => store.f64(at, overflowed({ value: load.f64(at) })));
  });
});

const combineRows = (operation: 'add' | 'sub') =>
  routine({ to: i32, left: i32, right: i32, columns: i32 }, none, ({ to, left, right, columns }) => {
    alongRow(
      columns,
      (at) => store.pair(to.add(at), load.pair(left.add(at))[operation](load.pair(right.add(at)))),
      (at) => store.f64(to.add(at), load.f64(left.add(at))[operation](load.f64(right.add(at)))),
    );
  });
const COMBINERS = { add: combineRows('add'), sub: combineRows('sub') };

export function combineGrids(operation: 'add' | 'sub', target: Grid, left: Grid, right: Grid): void {
  forRange(0, target.rows, (row) => {
    const [to, first, second] = [target, left, right].map((grid) => cell(grid, row, 0));
    COMBINERS[operation]({ to, left: first, right: second, columns: target.columns });
  });
}
