/** Gauss-Jordan elimination in a panel, which is a few columns of a matrix. */
import { type F64, f64, forRange, type I32, load, mutable, pair, store, table, when } from '../../builder/index.js';

/** The most columns in a panel. */
export const PANEL = 8;
export const PANEL_BYTES = 8 * PANEL;

export interface Panel {
  /** The addresses of the first row, and of the end of the last. */
  readonly top: I32;
  readonly end: I32;
  /** Bytes from one row to the next. */
  readonly stride: number;
  /** How many columns are in use. If that is odd, the next one holds zeros. */
  readonly width: number;
}

/** The byte offsets of the pairs that cover a row of `width` columns. */
export const pairsIn = (width: number): number[] => Array.from({ length: Math.ceil(width / 2) }, (_, at) => 16 * at);

/** A window on this table is a mask for one column of a row. */
const masks = table(BigInt64Array.from({ length: 2 * PANEL }, (_, at) => (at === PANEL ? -1n : 0n)));

/** The first of the rows from `diagonal` down that has the largest element at the byte offset `column`. */
export function pivotRowOf({ end, stride }: Panel, diagonal: I32, column: I32): I32 {
  const [best, largest] = [mutable(diagonal), mutable(f64(0))];
  const consider = (row: I32): void => {
    const size = load.f64(row.add(column)).abs();
    when(size.gt(largest), () => {
      best.set(row);
      largest.set(size);
    });
  };
  forRange(diagonal, end, consider, stride);
  return best;
}

/**
 * Swaps the rows `diagonal` and `best`, and eliminates a column, whose place is taken by a column of the inverse. Only
 * whole pairs are stored, since a processor stalls when it loads a pair of which one half has just been written.
 */
export function eliminateColumn(
  { top, end, stride, width }: Panel,
  diagonal: I32,
  best: I32,
  column: I32,
  pivot: F64,
): void {
  const window = masks().add(PANEL_BYTES).sub(column);
  const parts = pairsIn(width).map((offset) => {
    const mask = load.pair(window, offset);
    const scaled = load.pair(best, offset).without(mask).or(pair(1).and(mask)).div(pivot.splat());
    return { offset, mask, scaled };
  });
  when(best.ne(diagonal), () => parts.forEach(({ offset }) => store.pair(best, load.pair(diagonal, offset), offset)));
  const subtract = (row: I32): void =>
    when(row.ne(diagonal), () => {
      const factor = load.splat(row.add(column));
      for (const { offset, mask, scaled } of parts)
        store.pair(row, load.pair(row, offset).without(mask).sub(factor.mul(scaled)), offset);
    });
  forRange(top, end, subtract, stride);
  for (const { offset, scaled } of parts) store.pair(diagonal, scaled, offset);
}
