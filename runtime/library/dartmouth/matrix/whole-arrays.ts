/** The `MAT` operator of BEYSIK. Shapes are fixed, elements may be unset, and index 0 takes part if it is in use. */
import { ARRAY } from '../../../abi/layouts.js';
import { forRange, give, type I32, i32, none, routine, select, unless, view, when } from '../../builder/index.js';
import { fail } from '../../core/faults.js';
import { isUnset } from '../../core/unset.js';
import { cell, combineGrids, forEachCell, type Grid, reportOverflows } from './grid.js';
import { invertGrid } from './inverse.js';
import { multiplyGrids } from './product.js';

/** The elements from `origin`, 0 or 1. A vector is a column. */
function elementsOf(array: I32, origin: I32): Grid {
  const { data, rows, columns, rank } = view(ARRAY, array);
  const stride = columns.add(1).shl(3);
  const left = select(rank.eq(1), i32(0), origin);
  return {
    at: cell({ at: data, stride }, origin, left),
    stride,
    rows: rows.add(1).sub(origin),
    columns: columns.add(1).sub(left),
  };
}

/** Under `--strict`, reports the elements that an operation has overflowed. */
export const checkElements = routine({ array: i32 }, none, ({ array }) => reportOverflows(elementsOf(array, i32(0))));

/** Returns the lowest index that takes part: 1 if no element with an index of 0 is set, and otherwise 0. */
const originOf = routine({ array: i32 }, i32, ({ array }) => {
  const grid = elementsOf(array, i32(0));
  forRange(0, grid.columns, (column) => unless(isUnset(cell(grid, 0, column)), () => give(0)));
  when(view(ARRAY, array).rank.eq(1), () => give(1));
  forRange(0, grid.rows, (row) => unless(isUnset(cell(grid, row, 0)), () => give(0)));
  give(1);
});

const requireSet = routine({ at: i32, stride: i32, rows: i32, columns: i32 }, none, (grid) => {
  unless(grid.rows.min(grid.columns), () => fail('unsetElement'));
  forEachCell(grid, (row, column) => when(isUnset(cell(grid, row, column)), () => fail('unsetElement')));
});

/** The target and the operands, from the origin that the operands share, once `fit` has approved their shapes. */
function prepare(target: I32, operands: I32[], fit: (...grids: Grid[]) => I32): Grid[] {
  const origin = operands.map((array) => originOf({ array })).reduce((a, b) => a.and(b));
  const grids = [target, ...operands].map((array) => elementsOf(array, origin));
  unless(fit(...grids), () => fail('arrayShape'));
  grids.slice(1).forEach((grid) => requireSet(grid));
  return grids;
}

const sameShape = (a: Grid, b: Grid): I32 => a.rows.eq(b.rows).and(a.columns.eq(b.columns));

const combine = (operation: 'add' | 'sub') =>
  routine({ target: i32, left: i32, right: i32 }, none, ({ target, left, right }) => {
    const [to, first, second] = prepare(target, [left, right], (c, a, b) => sameShape(c, a).and(sameShape(a, b)));
    combineGrids(operation, to, first, second);
  });
export const wholeAdd = combine('add');
export const wholeSubtract = combine('sub');

export const wholeMultiply = routine({ target: i32, left: i32, right: i32 }, none, ({ target, left, right }) => {
  const fit = (c: Grid, a: Grid, b: Grid): I32 =>
    a.columns.eq(b.rows).and(c.rows.eq(a.rows)).and(c.columns.eq(b.columns));
  const [to, first, second] = prepare(target, [left, right], fit);
  multiplyGrids(to, first, second, target.eq(left).or(target.eq(right)));
});

export const wholeInvert = routine(
  { target: i32, source: i32, maxOrder: i32 },
  none,
  ({ target, source, maxOrder }) => {
    const [to, from] = prepare(target, [source], (c, a) => sameShape(c, a).and(a.rows.eq(a.columns)));
    when(from.rows.gt(maxOrder), () => fail('inverseTooLarge'));
    unless(invertGrid(to, from).hasInverse, () => fail('singularMatrix'));
  },
);
