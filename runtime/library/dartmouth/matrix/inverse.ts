/**
 * Inverts a matrix by Gauss-Jordan elimination with partial pivoting. The columns are halved recursively, so that
 * nearly all of the work is matrix products, which use the cache and the threads well.
 */
import {
  type F64,
  forRange,
  forRangeDown,
  give,
  type I32,
  i32,
  load,
  mutable,
  none,
  routine,
  select,
  statics,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { temporary } from '../../core/heap.js';
import { shared } from '../../core/state.js';
import { beginDeterminant, lastDeterminant, multiplyDeterminant } from './determinant.js';
import {
  cell,
  clearGrid,
  copyGrid,
  copyWholeGrid,
  fillGrid,
  type Grid,
  packedGrid,
  reportOverflows,
  swapRows,
} from './grid.js';
import { eliminateColumn, PANEL, PANEL_BYTES, pivotRowOf } from './panel.js';
import { accumulate } from './product.js';
import { isSingular } from './singularity.js';
import { invertSmall } from './small-inverse.js';
import { byRows, parallelizable } from './tasks.js';

/** How many columns are updated at a time, which bounds the size of the copy of the pivot rows. */
const UPDATE_COLUMNS = 512;

/** The matrix being inverted in place. Its rows are padded with zeros to whole panels. */
const work = statics({
  at: 'i32',
  stride: 'i32',
  order: 'i32',
  swaps: 'i32',
  pivotRows: 'i32',
  panel: 'i32',
});

/** Stores the inverse in `target`, which may be `source`. A singular matrix leaves it alone, and has determinant 0. */
export function invertGrid(target: Grid, source: Grid): { hasInverse: I32; determinant: F64 } {
  const [hasInverse, determinant] = [mutable(i32(1)), mutable(invertSmall(target, source))];
  when(determinant.eq(0), () => {
    hasInverse.set(invert(source));
    determinant.set(lastDeterminant());
    when(hasInverse, () => copyWholeGrid(target, { ...source, at: work.at, stride: work.stride }));
  });
  return { hasInverse, determinant };
}

/** Leaves the inverse in `work`. Returns 0 if there is none. */
const invert = routine({ at: i32, stride: i32, rows: i32, columns: i32 }, i32, (source) => {
  const order = source.rows;
  const padded = order.add(PANEL - 1).and(-PANEL);
  // An odd number of cache lines to a row keeps a column from falling into one cache set.
  work.stride = padded.or(PANEL).shl(3);
  work.order = order;
  work.at = temporary({ bytes: work.stride.mul(order).add(64) })
    .add(63)
    .and(-64);
  work.swaps = temporary({ bytes: order.shl(2) });
  work.pivotRows = temporary({ bytes: order.mul(order.min(UPDATE_COLUMNS)).shl(3) });
  work.panel = temporary({ bytes: order.mul(8 * PANEL) });
  beginDeterminant(1);
  const grid = { at: work.at, stride: work.stride, rows: order, columns: order };
  fillGrid({ ...grid, at: cell(grid, 0, order), columns: padded.sub(order), value: 0 });
  reportOverflows(source);
  copyWholeGrid(grid, source);

  const singular = (): void => {
    beginDeterminant(0);
    give(0);
  };
  unless(eliminate({ first: 0, end: order }), singular);
  undoSwaps(grid);
  when(isSingular(source, grid), singular);
  give(1);
});

/** Undoes the pivoting: swapping rows of a matrix swaps the columns of its inverse. */
function undoSwaps(grid: Grid): void {
  const places = temporary({ bytes: grid.rows.shl(2) });
  const placeOf = (column: I32): I32 => places.add(column.shl(2));
  forRange(0, grid.rows, (column) => store.i32(placeOf(column), column.shl(3)));
  forRangeDown(0, grid.rows, (column) => {
    const [here, there] = [placeOf(column), placeOf(load.i32(work.swaps.add(column.shl(2))))];
    const held = load.i32(here);
    store.i32(here, load.i32(there));
    store.i32(there, held);
  });
  const saved = temporary({ bytes: shared.threads.max(1).mul(grid.rows).shl(3) });
  permuteRows({ ...grid, places, saved }, byRows(grid));
}

/** `saved` has room for a row for each thread. */
const permuteRows = parallelizable(['at', 'stride', 'columns', 'places', 'saved'], (grid, { first, count, thread }) => {
  const saved = packedGrid(grid.saved.add(thread.mul(grid.columns).shl(3)), i32(1), grid.columns);
  forRange(first, first.add(count), (row) => {
    const at = cell(grid, row, 0);
    copyGrid(saved, { ...saved, at });
    forRange(0, grid.columns, (column) =>
      store.f64(at.add(column.shl(3)), load.f64(saved.at.add(load.i32(grid.places.add(column.shl(2)))))),
    );
  });
});

/** Eliminates the columns from `first` up to `end`, changing only those. Returns whether every pivot was found. */
const eliminate = routine({ first: i32, end: i32 }, i32, ({ first, end }) => {
  when(end.sub(first).le(PANEL), () => give(eliminatePanel({ first, end })));
  const middle = first.add(
    end
      .sub(first)
      .shr(1)
      .add(PANEL - 1)
      .and(-PANEL),
  );
  unless(eliminate({ first, end: middle }), () => give(0));
  applyElimination({ first, end: middle, from: middle, to: end });
  unless(eliminate({ first: middle, end }), () => give(0));
  applyElimination({ first: middle, end, from: first, to: middle });
  give(1);
});

/** Eliminated columns hold the row operations that they underwent. This applies them to columns `from` to `to`. */
const applyElimination = routine({ first: i32, end: i32, from: i32, to: i32 }, none, ({ first, end, from, to }) => {
  const { stride, order } = work;
  const rows = end.sub(first);
  forRange(
    from,
    to,
    (column) => {
      const columns = to.sub(column).min(UPDATE_COLUMNS);
      const pivotRows = { at: cell(work, first, column), stride, rows, columns };
      const saved = { at: work.pivotRows, stride: columns.shl(3), rows, columns };
      copyWholeGrid(saved, pivotRows);
      clearGrid(pivotRows);
      const operations = { at: cell(work, 0, first), stride, rows: order, columns: rows };
      accumulate({ at: cell(work, 0, column), stride, rows: order, columns }, operations, saved);
    },
    UPDATE_COLUMNS,
  );
});

/**
 * Eliminates one panel. It works on a packed copy, since in the matrix each of the panel's rows lies in another page.
 */
const eliminatePanel = routine({ first: i32, end: i32 }, i32, ({ first, end }) => {
  const { order } = work;
  const packed = packedGrid(work.panel, order, i32(PANEL));
  const inMatrix = { ...packed, at: cell(work, 0, first), stride: work.stride };
  const panel = { top: packed.at, end: cell(packed, order, 0), stride: PANEL_BYTES, width: PANEL };
  copyGrid(packed, inMatrix);
  forRange(first, end, (k) => {
    const [diagonal, column] = [cell(packed, k, 0), k.sub(first).shl(3)];
    const pivotRow = pivotRowOf(panel, diagonal, column);
    const best = pivotRow.sub(panel.top).divUnsigned(PANEL_BYTES);
    store.i32(work.swaps.add(k.shl(2)), best);
    const pivot = load.f64(pivotRow.add(column));
    when(pivot.eq(0), () => give(0));
    when(best.ne(k), () => swapRows({ one: cell(work, k, 0), other: cell(work, best, 0), columns: order }));
    multiplyDeterminant({ factor: select(best.ne(k), pivot.neg(), pivot) });
    eliminateColumn(panel, diagonal, pivotRow, column, pivot);
  });
  copyGrid(inMatrix, packed);
  give(1);
});
