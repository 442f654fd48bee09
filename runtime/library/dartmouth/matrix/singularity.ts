/**
 * Rounding nearly always leaves a singular matrix a pivot that is not quite zero, and so an "inverse". This file tells
 * that from a true inverse, by looking for heavy cancellation and then trying whether iterative refinement converges.
 */
import { SUSPECT_CANCELLATION } from '../../../abi/limits.js';
import {
  type F64,
  f64,
  fillBytes,
  forRange,
  give,
  type I32,
  i32,
  load,
  mutable,
  routine,
  store,
  when,
} from '../../builder/index.js';
import { temporary } from '../../core/heap.js';
import { split, twoSum } from '../../core/math/arithmetic.js';
import { cell, type Grid } from './grid.js';
import { byRows, parallelizable } from './tasks.js';

/**
 * With this much cancellation in all, the determinant could be due merely to rounding the elements as they were read.
 */
const HOPELESS_CANCELLATION = 2 ** 52;
/** One correct digit leaves a tenth of the error at each step of iterative refinement. */
const LEAST_GAIN = 0.1;
const REFINEMENTS = 4;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

const element = (vector: I32, index: I32): I32 => vector.add(index.shl(3));

/** Whether `inverse` has no correct digit. */
export function isSingular(matrix: Grid, inverse: Grid): I32 {
  const square = { order: matrix.rows, a: matrix.at, aStride: matrix.stride, x: inverse.at, xStride: inverse.stride };
  return examine(square);
}

const examine = routine({ order: i32, a: i32, aStride: i32, x: i32, xStride: i32 }, i32, (given) => {
  const { order } = given;
  const matrix = { at: given.a, stride: given.aStride, rows: order, columns: order };
  const inverse = { ...matrix, at: given.x, stride: given.xStride };
  const probe = temporary({ bytes: order.shl(4) });
  fillBytes(probe, 0, order.shl(3));
  const total = mutable(f64(0));
  const cancellations = element(probe, order);
  findCancellations({ ...given, cancellations }, byRows(matrix));
  forRange(0, order, (index) => {
    const cancellation = load.f64(element(cancellations, index));
    total.set(total.add(cancellation));
    when(cancellation.gt(SUSPECT_CANCELLATION), () => addColumn(probe, inverse, index));
  });
  when(total.gt(HOPELESS_CANCELLATION).and(total.isFinite()), () => give(1));

  const size = largestOf(probe, i32(8), order);
  when(size.eq(0), () => give(0));
  forRange(0, REFINEMENTS, () => refine(probe, element(probe, order), matrix, inverse));
  give(largestOf(probe, i32(8), order).gt(size.mul(LEAST_GAIN ** REFINEMENTS)));
});

const findCancellations = parallelizable(
  ['order', 'a', 'aStride', 'x', 'xStride', 'cancellations'],
  (given, { first, count }) => {
    const matrix = { at: given.a, stride: given.aStride, rows: given.order, columns: given.order };
    const inverse = { ...matrix, at: given.x, stride: given.xStride };
    forRange(first, first.add(count), (row) =>
      store.f64(element(given.cancellations, row), cancellationIn(matrix, inverse, row)),
    );
  },
);

/** The sum of the sizes of the terms that make the 1 in this row of matrix × inverse. */
function cancellationIn(matrix: Grid, inverse: Grid, row: I32): F64 {
  const [sum, below] = [mutable(f64(0)), mutable(cell(inverse, 0, row))];
  const addTerm = (at: I32): void => {
    sum.set(sum.add(load.f64(at).mul(load.f64(below)).abs()));
    below.set(below.add(inverse.stride));
  };
  forRange(cell(matrix, row, 0), cell(matrix, row, matrix.rows), addTerm, 8);
  return sum;
}

function largestOf(first: I32, stride: I32, count: I32): F64 {
  const largest = mutable(f64(0));
  forRange(0, count, (index) => largest.set(largest.max(load.f64(first.add(stride.mul(index))).abs())));
  return largest;
}

/**
 * Adds a column, scaled, to the probe vector. Columns may be equal or opposite, so each has a weight of its own, from 1
 * to 2.
 */
function addColumn(vector: I32, grid: Grid, column: I32): void {
  const turns = column.toF64().sqrt().add(column.toF64()).mul(GOLDEN_RATIO);
  const weight = turns.sub(turns.floor()).add(1);
  const factor = weight.div(largestOf(cell(grid, 0, column), grid.stride, grid.rows));
  forRange(0, grid.rows, (row) => {
    const at = element(vector, row);
    store.f64(at, load.f64(at).add(factor.mul(load.f64(cell(grid, row, column)))));
  });
}

/**
 * Replaces `error` by error − inverse × matrix × error, which is what a step of iterative refinement leaves of it. For
 * a singular matrix some of it always stays. The first product is nearly all cancellation, so it has twice the
 * precision.
 */
function refine(error: I32, image: I32, matrix: Grid, inverse: Grid): void {
  forRange(0, matrix.rows, (row) => {
    const [high, low] = [mutable(f64(0)), mutable(f64(0))];
    forRange(0, matrix.rows, (column) => {
      const [a, b] = [cell(matrix, row, column), element(error, column)].map((at) => split(load.f64(at)));
      for (const part of [a.high.mul(b.high), a.high.mul(b.low), a.low.mul(b.high)]) {
        const sum = twoSum(high, part);
        low.set(low.add(sum.low));
        high.set(sum.high);
      }
      low.set(low.add(a.low.mul(b.low)));
    });
    store.f64(element(image, row), high.add(low));
  });
  forRange(0, matrix.rows, (row) => {
    const rest = mutable(load.f64(element(error, row)));
    forRange(0, matrix.rows, (column) =>
      rest.set(rest.sub(load.f64(cell(inverse, row, column)).mul(load.f64(element(image, column))))),
    );
    store.f64(element(error, row), rest);
  });
}
