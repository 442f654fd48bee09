/**
 * Inverts a matrix of one or two panels in static memory. Each order up to one panel has a kernel of its own. The
 * kernels do the operations of `inverse.ts`, so the bits are the same. After a zero pivot, an overflow or much
 * cancellation they store nothing, and leave the matrix to that file.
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
  type Mutable,
  mutable,
  routine,
  select,
  staticBytes,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { alongRow, type Grid, swapRows } from './grid.js';
import { eliminateColumn, pairsIn, PANEL, PANEL_BYTES, pivotRowOf } from './panel.js';
import { multiplyUnpacked } from './unpacked-product.js';

const MAX_ORDER = 2 * PANEL;
const STRIDE = 8 * MAX_ORDER;
/** The matrix being inverted in place. Here a column is named by its byte offset in a row. */
const WORK = staticBytes(MAX_ORDER * STRIDE);
/** Pivoting permutes the inverse's columns. For each column of `WORK`, this has its true number. */
const NUMBERS = staticBytes(STRIDE);
const PIVOT_ROWS = staticBytes(PANEL * PANEL_BYTES);

const SQUARES = { to: i32, toStride: i32, at: i32, stride: i32 };
type Squares = Record<keyof typeof SQUARES, I32>;

/** Returns the determinant, or 0 if it has not stored the inverse. The target may be the source. */
export function invertSmall(target: Grid, source: Grid): F64 {
  const determinant = mutable(f64(0));
  const order = source.rows;
  const squares = { to: target.at, toStride: target.stride, at: source.at, stride: source.stride };
  const choose = (low: number, high: number): void => {
    const middle = (low + high) >> 1;
    if (low === high) return determinant.set(ONE_PANEL[low - 1](squares));
    when(
      order.le(middle),
      () => choose(low, middle),
      () => choose(middle + 1, high),
    );
  };
  when(
    order.le(PANEL),
    () => choose(1, PANEL),
    () => when(order.le(MAX_ORDER), () => determinant.set(invertTwoPanels({ ...squares, order }))),
  );
  return determinant;
}

const forEachColumn = (order: I32 | number, body: (column: I32) => void): void =>
  forRange(0, i32(order).shl(3), body, 8);
/** The row that has its diagonal element in this column. */
const rowOf = (column: I32): I32 => column.mul(MAX_ORDER).add(WORK);
const numberOf = (column: I32): I32 => load.i32(column, NUMBERS);

const ONE_PANEL = Array.from({ length: PANEL }, (_, index) => {
  const order = index + 1;
  return routine(SQUARES, f64, (squares) => {
    copyIn(squares, order, (to, from) => {
      for (const offset of pairsIn(order))
        store.pair(to, (offset + 8 === 8 * order ? load.half : load.pair)(from, offset), offset);
    });
    const determinant = mutable(f64(1));
    forEachColumn(order, (column) => eliminate(i32(order), i32(0), order, column, determinant));
    copyOut(squares, order, (body) => {
      for (let row = 0; row < order; row++) body(i32(row));
    });
    give(determinant);
  });
});

const invertTwoPanels = routine({ ...SQUARES, order: i32 }, f64, ({ order, ...squares }) => {
  copyIn(squares, order, (to, from) => {
    for (const offset of pairsIn(PANEL)) store.pair(to, 0, PANEL_BYTES + offset);
    alongRow(
      order,
      (at) => store.pair(to.add(at), load.pair(from.add(at))),
      (at) => store.pair(to.add(at), load.half(from.add(at))),
    );
  });
  const determinant = mutable(f64(1));
  const eliminatePanel = (first: I32): void => {
    const [end, other] = [first.add(PANEL_BYTES).min(order.shl(3)), first.xor(PANEL_BYTES)];
    const swapInOther = (one: I32, best: I32): void =>
      swapRows({ one: one.add(other), other: best.add(other), columns: PANEL });
    forRange(first, end, (column) => eliminate(order, first, PANEL, column, determinant, swapInOther), 8);

    // The panel holds the row operations that it underwent, and a product applies them to the other.
    const setAside = (column: I32): void => {
      const [row, saved] = [rowOf(column).add(other), column.sub(first).mul(PANEL)];
      for (const offset of pairsIn(PANEL)) {
        store.pair(saved, load.pair(row, offset), PIVOT_ROWS + offset);
        store.pair(row, 0, offset);
      }
    };
    forRange(first, end, setAside, 8);
    const target = {
      at: other.add(WORK),
      stride: STRIDE,
      rows: order,
      columns: select(first, i32(PANEL), order.sub(PANEL)),
    };
    const factors = { left: first.add(WORK), leftStride: STRIDE, right: PIVOT_ROWS, rightStride: PANEL_BYTES };
    multiplyUnpacked({ ...target, ...factors, depth: end.sub(first).shr(3), adds: 1 });
  };
  forRange(0, STRIDE, eliminatePanel, PANEL_BYTES);
  copyOut(squares, order, (body) => forRange(0, order, body));
  give(determinant);
});

function copyIn({ at, stride }: Squares, order: I32 | number, copyRow: (to: I32, from: I32) => void): void {
  const source = mutable(at);
  forEachColumn(order, (column) => {
    copyRow(rowOf(column), source);
    store.i32(column, column.shr(3), NUMBERS);
    increment(source, stride);
  });
}

/** Eliminates a column of the panel that starts at the column `first`. `onSwap` is told of rows that change places. */
function eliminate(
  order: I32,
  first: I32,
  width: number,
  column: I32,
  determinant: Mutable<F64>,
  onSwap?: (one: I32, other: I32) => void,
): void {
  const top = first.add(WORK);
  const panel = { top, end: top.add(order.mul(STRIDE)), stride: STRIDE, width };
  const [diagonal, within] = [rowOf(column).add(first), column.sub(first)];
  const best = pivotRowOf(panel, diagonal, within);
  const pivot = load.f64(best.add(within));
  determinant.set(determinant.mul(pivot));
  const size = determinant.abs();
  unless(size.ge(ORDINARY_DETERMINANTS.least).and(size.le(ORDINARY_DETERMINANTS.greatest)), give);
  when(best.ne(diagonal), () => {
    const other = best.sub(top).divUnsigned(MAX_ORDER);
    const [here, there] = [numberOf(column), numberOf(other)];
    store.i32(column, there, NUMBERS);
    store.i32(other, here, NUMBERS);
    determinant.set(determinant.neg());
    onSwap?.(rowOf(column), rowOf(other));
  });
  eliminateColumn(panel, diagonal, best, within, pivot);
}

/** Stores the inverse, unless a row of the matrix times its column of the inverse has much cancellation. */
function copyOut(
  { to, toStride, at, stride }: Squares,
  order: I32 | number,
  forEachRow: (body: (row: I32) => void) => void,
): void {
  const elementOf = (row: I32, column: I32): F64 => load.f64(column.add(row.mul(STRIDE)), WORK);
  forEachColumn(order, (column) => {
    const [factors, sum] = [at.add(stride.mul(numberOf(column))), mutable(f64(0))];
    forEachRow((row) =>
      sum.set(
        sum.add(
          load
            .f64(factors.add(row.shl(3)))
            .mul(elementOf(row, column))
            .abs(),
        ),
      ),
    );
    unless(sum.le(SUSPECT_CANCELLATION), give);
  });
  forEachColumn(order, (column) => {
    const target = mutable(to.add(numberOf(column).shl(3)));
    forEachRow((row) => {
      store.f64(target, elementOf(row, column));
      increment(target, toStride);
    });
  });
}
