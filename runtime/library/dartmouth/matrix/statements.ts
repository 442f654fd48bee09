/** The `mat` statements of Multics. They leave row 0 and column 0 alone, and give the target the result's bounds. */
import { ARRAY } from '../../../abi/layouts.js';
import {
  f64,
  forRange,
  give,
  type I32,
  i32,
  increment,
  load,
  mutable,
  none,
  routine,
  select,
  store,
  unless,
  view,
  when,
} from '../../builder/index.js';
import { fail, finite } from '../../core/faults.js';
import { unitAt } from '../../core/state.js';
import { copyString, freeStrings } from '../../core/text/strings.js';
import { contents } from '../../core/text/text.js';
import { cell, combineGrids, copyGrid, fillGrid, forEachCell, type Grid, mapGrids, scratchGrid } from './grid.js';
import { invertGrid } from './inverse.js';
import { multiplyGrids } from './product.js';

const arrayAt = (array: I32) => view(ARRAY, array);
const isVector = (array: I32): I32 => arrayAt(array).rank.eq(1);

/** The grid of an array's elements from subscript 1. A vector is a row, unless `asColumn`. */
function elementsOf(array: I32, asColumn: I32 | number = 0): Grid {
  const { data, rows, columns } = arrayAt(array);
  const stride = columns.add(1).shl(3);
  const isRow = isVector(array).and(i32(asColumn).not());
  return {
    at: data.add(select(isVector(array), i32(8), stride.add(8))),
    stride,
    rows: select(isRow, i32(1), rows),
    columns: select(isRow, rows, select(isVector(array), i32(1), columns)),
  };
}

function requireElements(array: I32): Grid {
  const grid = elementsOf(array);
  unless(grid.rows.min(grid.columns), () => fail('arrayShape'));
  return grid;
}

/** Changes an array's bounds, within its capacity. For a vector, `columns` is ignored. */
export const redimension = routine({ array: i32, rows: f64, columns: f64 }, none, ({ array, rows, columns }) => {
  const descriptor = arrayAt(array);
  const height = finite(rows).trunc();
  const width = select(isVector(array), f64(0), finite(columns).trunc());
  const fits = height.add(1).mul(width.add(1)).le(descriptor.capacity.toF64());
  unless(
    height
      .ge(1)
      .and(width.ge(1).or(isVector(array)))
      .and(fits),
    () => fail('redimension'),
  );
  descriptor.rows = height.toI32();
  descriptor.columns = width.toI32();
});

/** Gives an array the bounds of a result, which has elements. A vector has 0 `columns`. */
function setBounds(array: I32, rows: I32, columns: I32): void {
  const descriptor = arrayAt(array);
  when(rows.add(1).toI64().mul(columns.add(1).toI64()).gt(descriptor.capacity.toI64()), () => fail('redimension'));
  descriptor.rows = rows;
  descriptor.columns = columns;
}

/** Copies the bounds of `source` to `target`, which has the same rank, and returns the elements of both. */
function takeBounds(target: I32, source: I32): [Grid, Grid] {
  const { data, rows, columns } = arrayAt(source);
  const from = requireElements(source);
  setBounds(target, rows, columns);
  return [{ ...from, at: from.at.sub(data).add(arrayAt(target).data) }, from];
}

export const matIdentity = routine({ array: i32 }, none, ({ array }) => {
  const grid = elementsOf(array);
  when(grid.rows.ne(grid.columns), () => fail('arrayShape'));
  fillGrid({ ...grid, value: 0 });
  forRange(0, grid.rows, (index) => store.f64(cell(grid, index, index), 1));
});

export const matEmptyStrings = routine({ array: i32 }, none, ({ array }) => {
  const grid = elementsOf(array);
  forRange(0, grid.rows, (row) => freeStrings({ cells: cell(grid, row, 0), count: grid.columns }));
});

export const matCopyStrings = routine({ target: i32, source: i32 }, none, ({ target, source }) => {
  const [to, from] = takeBounds(target, source);
  forEachCell(to, (row, column) => {
    const [variable, text] = [cell(to, row, column), contents(load.i32(cell(from, row, column)))];
    store.i32(variable, copyString({ block: load.i32(variable), text }));
  });
});

const combine = (operation: 'add' | 'sub') =>
  routine({ target: i32, left: i32, right: i32 }, none, ({ target, left, right }) => {
    const [first, second] = [arrayAt(left), arrayAt(right)];
    when(first.rows.ne(second.rows).or(first.columns.ne(second.columns)), () => fail('arrayShape'));
    const [to, from] = takeBounds(target, left);
    combineGrids(operation, to, from, { ...from, at: from.at.sub(first.data).add(second.data) });
  });
export const matAdd = combine('add');
export const matSubtract = combine('sub');

export const matScale = routine({ target: i32, factor: f64, source: i32 }, none, ({ target, factor, source }) => {
  const [to, from] = takeBounds(target, source);
  const both = factor.splat();
  mapGrids(to, [from], { two: (a) => a.mul(both), one: (a) => a.mul(factor) });
});

export const matMultiply = routine({ target: i32, left: i32, right: i32 }, none, ({ target, left, right }) => {
  const [first, second] = [requireElements(left), elementsOf(right, 1)];
  when(first.columns.ne(second.rows).or(second.columns.not()), () => fail('arrayShape'));
  setBounds(
    target,
    select(isVector(left), second.columns, first.rows),
    select(isVector(target), i32(0), second.columns),
  );
  multiplyGrids(elementsOf(target, isVector(right)), first, second, target.eq(left).or(target.eq(right)));
});

export const matTranspose = routine({ target: i32, source: i32 }, none, ({ target, source }) => {
  const from = requireElements(source);
  setBounds(target, from.columns, from.rows);
  const to = elementsOf(target);
  const [at, stride] = [mutable(from.at), mutable(from.stride)];
  when(target.eq(source), () => {
    const saved = scratchGrid(from.rows, from.columns);
    copyGrid(saved, from);
    at.set(saved.at);
    stride.set(saved.stride);
  });
  forRange(0, to.rows, (row) => {
    const [first, above] = [cell(to, row, 0), mutable(at.add(row.shl(3)))];
    const copy = (element: I32): void => {
      store.f64(element, load.f64(above));
      increment(above, stride);
    };
    forRange(first, first.add(to.columns.shl(3)), copy, 8);
  });
});

/** Returns whether there is an inverse. A singular matrix leaves the target's elements as they were. */
export const matInvert = routine({ target: i32, source: i32, frame: i32 }, i32, ({ target, source, frame }) => {
  when(arrayAt(source).rows.ne(arrayAt(source).columns), () => fail('arrayShape'));
  const [to, from] = takeBounds(target, source);
  const { hasInverse, determinant } = invertGrid(to, from);
  unitAt(frame).determinant = determinant;
  give(hasInverse);
});
