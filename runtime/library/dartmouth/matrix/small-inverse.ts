/**
 * Inverts a matrix that fits in one panel, by a kernel for its order. The kernels do the operations of `inverse.ts`, so
 * the bits are the same. After a zero pivot, an overflow or much cancellation they store nothing, and leave the matrix
 * to that file.
 */
import { ORDINARY_DETERMINANTS, SUSPECT_CANCELLATION } from '../../../abi/limits.js';
import {
  type F64,
  f64,
  forRange,
  give,
  type I32,
  i32,
  increment,
  load,
  mutable,
  routine,
  staticBytes,
  store,
  unless,
  when,
} from '../../builder/index.js';
import type { Grid } from './grid.js';
import { eliminateColumn, PANEL, PANEL_STRIDE, pairsIn, pivotRowOf } from './panel.js';

const WORK = staticBytes(PANEL * PANEL_STRIDE);
/** Pivoting permutes the inverse's columns. For the column at each byte offset in `WORK`, this has its true number. */
const COLUMNS = staticBytes(PANEL_STRIDE);

/** Returns the determinant, or 0 if it has not stored the inverse. The target may be the source. */
export function invertSmall(target: Grid, source: Grid): F64 {
  const determinant = mutable(f64(0));
  const operands = { to: target.at, toStride: target.stride, at: source.at, stride: source.stride };
  const choose = (low: number, high: number): void => {
    const middle = (low + high) >> 1;
    if (low === high) determinant.set(KERNELS[low - 1](operands));
    else
      when(
        source.rows.le(middle),
        () => choose(low, middle),
        () => choose(middle + 1, high),
      );
  };
  when(source.rows.le(PANEL), () => choose(1, PANEL));
  return determinant;
}

const kernelFor = (order: number) =>
  routine({ to: i32, toStride: i32, at: i32, stride: i32 }, f64, ({ to, toStride, at, stride }) => {
    const indices = Array.from({ length: order }, (_, index) => index);
    const forEachColumn = (body: (column: I32) => void): void => forRange(0, 8 * order, body, 8);
    const rowOf = (column: I32): I32 => column.mul(PANEL).add(WORK);
    const numberOf = (column: I32): I32 => load.i32(column, COLUMNS);

    const source = mutable(at);
    forEachColumn((column) => {
      for (const offset of pairsIn(order)) {
        const isHalf = offset + 8 === 8 * order;
        store.pair(rowOf(column), (isHalf ? load.half : load.pair)(source, offset), offset);
      }
      store.i32(column, column.shr(3), COLUMNS);
      increment(source, stride);
    });

    const panel = { top: i32(WORK), end: i32(WORK + order * PANEL_STRIDE), width: order };
    const determinant = mutable(f64(1));
    forEachColumn((column) => {
      const diagonal = rowOf(column);
      const best = pivotRowOf(panel, diagonal, column);
      const pivot = load.f64(best.add(column));
      determinant.set(determinant.mul(pivot));
      const size = determinant.abs();
      unless(size.ge(ORDINARY_DETERMINANTS.least).and(size.le(ORDINARY_DETERMINANTS.greatest)), give);
      when(best.ne(diagonal), () => {
        const other = best.sub(WORK).divUnsigned(PANEL);
        const [here, there] = [numberOf(column), numberOf(other)];
        store.i32(column, there, COLUMNS);
        store.i32(other, here, COLUMNS);
        determinant.set(determinant.neg());
      });
      eliminateColumn(panel, diagonal, best, column, pivot);
    });

    const elementOf = (column: I32, row: number): F64 => load.f64(column, WORK + row * PANEL_STRIDE);
    forEachColumn((column) => {
      const row = at.add(stride.mul(numberOf(column)));
      const terms = indices.map((index) => load.f64(row, 8 * index).mul(elementOf(column, index)));
      const cancellation = terms.map((term) => term.abs()).reduce((sum, term) => sum.add(term));
      unless(cancellation.le(SUSPECT_CANCELLATION), give);
    });
    forEachColumn((column) => {
      const target = mutable(to.add(numberOf(column).shl(3)));
      for (const index of indices) {
        store.f64(target, elementOf(column, index));
        increment(target, toStride);
      }
    });
    give(determinant);
  });

const KERNELS = Array.from({ length: PANEL }, (_, index) => kernelFor(index + 1));
