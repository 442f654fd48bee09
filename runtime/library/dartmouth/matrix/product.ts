/**
 * The matrix product, blocked for the caches: blocks of both operands are packed into strips, and `tiles.ts` multiplies
 * the strips in registers. Each element's terms are added in ascending order, so the bits are those of a naive loop.
 */
import { TRIAL_PAGES } from '../../../abi/host-calls.js';
import { PAGE_BYTES } from '../../../abi/limits.js';
import {
  f64,
  forRange,
  give,
  type I32,
  i32,
  i64,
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
import { allocate } from '../../core/heap.js';
import { shared } from '../../core/state.js';
import { cell, clearGrid, copyWholeGrid, type Grid, scratchGrid } from './grid.js';
import { parallelizable, TASK_EXPORTS, type TaskRange } from './tasks.js';
import { blockAdderFor, inBlocks, packerFor, packRows, TILE_COLUMNS, TILE_ROWS } from './tiles.js';
import { multiplyUnpacked, OPERANDS } from './unpacked-product.js';

/**
 * With these sizes, a strip of either operand stays in the first-level cache, and a block of the left one in the
 * second.
 */
const BLOCK_DEPTH = 256;
const BLOCK_ROWS = 96;
const BLOCK_COLUMNS = 1024;
/** Smaller tasks keep one thread from waiting long for another. */
const SHARED_BLOCK_ROWS = 64;
const PACKED_COLUMNS = 64;
const TRIAL_ORDER = BLOCK_ROWS - 3;
/** Below this size in any direction, or this many multiplications in all, packing costs more than it saves. */
const PACKING_THRESHOLD = 6;
const PACKING_WORK = 100_000;
/** An unpacked product reads along this many rows of the right operand at once, which the caches can keep up with. */
const UNPACKED_DEPTH = 16;

/** target = left × right. `overlaps` says whether the target's memory is an operand's. */
export function multiplyGrids(target: Grid, left: Grid, right: Grid, overlaps: I32): void {
  const [at, stride] = [mutable(target.at), mutable(target.stride)];
  const result = { at, stride, rows: left.rows, columns: right.columns };
  when(overlaps, () => {
    const scratch = scratchGrid(result.rows, result.columns);
    at.set(scratch.at);
    stride.set(scratch.stride);
  });
  const operands = operandsOf(result, left, right);
  const byBlocks = (): void => {
    clearGrid(result);
    addProduct(operands);
  };
  when(
    result.columns.lt(PACKING_THRESHOLD).or(isSmall(operands)),
    () => multiplyUnpacked({ ...operands, adds: 0 }),
    byBlocks,
  );
  when(overlaps, () => copyWholeGrid(target, result));
}

const isSmall = ({ rows, columns, depth }: Record<'rows' | 'columns' | 'depth', I32>): I32 =>
  rows.toI64().mul(columns.toI64()).mul(depth.toI64()).lt(PACKING_WORK);

/** target += left × right. */
export function accumulate(target: Grid, left: Grid, right: Grid): void {
  addProduct(operandsOf(target, left, right));
}

const operandsOf = (target: Grid, left: Grid, right: Grid) => ({
  ...target,
  left: left.at,
  leftStride: left.stride,
  right: right.at,
  rightStride: right.stride,
  depth: left.columns,
});

const packing = statics({ area: 'i32' });
const RIGHT_BYTES = 8 * BLOCK_DEPTH * BLOCK_COLUMNS;
const EDGE_BYTES = 8 * TILE_ROWS * TILE_COLUMNS.simd256;
/** Each thread has room for a tile at an edge, and for a block of the left operand. */
const THREAD_BYTES = EDGE_BYTES + 8 * BLOCK_DEPTH * BLOCK_ROWS;
const packedRight = (): I32 => packing.area.add(63).and(-64);

const addProduct = routine(OPERANDS, none, (operands) => {
  const { rows, columns, depth, stride, leftStride, rightStride } = operands;
  when(rows.min(columns).min(depth).lt(PACKING_THRESHOLD).or(isSmall(operands)), () => {
    inBlocks(depth, UNPACKED_DEPTH, (k, count) => {
      const [left, right] = [operands.left.add(k.shl(3)), operands.right.add(rightStride.mul(k))];
      multiplyUnpacked({ ...operands, left, right, depth: count, adds: 1 });
    });
    give();
  });
  const threads = shared.threads.max(1);
  unless(packing.area, () => (packing.area = allocate({ bytes: threads.mul(THREAD_BYTES).add(RIGHT_BYTES + 64) })));
  // The rows are cut into blocks of equal size, with as many blocks for each thread.
  const blocks = dividedUp(rows, threads.mul(select(threads.eq(1), i32(BLOCK_ROWS), SHARED_BLOCK_ROWS))).mul(threads);
  const size = dividedUp(rows, blocks.mul(TILE_ROWS)).mul(TILE_ROWS);

  inBlocks(columns, BLOCK_COLUMNS, (column, width) => {
    inBlocks(depth, BLOCK_DEPTH, (k, count) => {
      const work = rows.toF64().mul(width.mul(count).toF64());
      const right = cell({ at: operands.right, stride: rightStride }, k, column);
      packRight({ right, rightStride, count }, { total: width, size: PACKED_COLUMNS, work });
      const block = {
        at: cell(operands, 0, column),
        stride,
        columns: width,
        left: operands.left.add(k.shl(3)),
        leftStride,
        count,
      };
      addRows(block, { total: rows, size, work });
    });
  });
});

const dividedUp = (total: I32, divisor: I32): I32 => total.add(divisor).sub(1).divUnsigned(divisor);

/** Makes the two parallel steps of a product, for tiles of this many columns. */
function stepsFor(tileColumns: number) {
  const [packStrips, addBlock] = [
    tileColumns === TILE_ROWS ? packRows : packerFor(tileColumns),
    blockAdderFor(tileColumns),
  ];
  return {
    packRight({ right, rightStride, count }: Record<string, I32>, { first, count: lines }: TaskRange): void {
      const to = packedRight().add(first.mul(count).shl(3));
      packStrips({ to, from: right.add(first.shl(3)), across: 8, along: rightStride, lines, count });
    },
    addRows(
      block: Record<'at' | 'stride' | 'columns' | 'left' | 'leftStride' | 'count', I32>,
      { first, count: rows, thread }: TaskRange,
    ): void {
      const { leftStride, count } = block;
      const edge = packedRight().add(RIGHT_BYTES).add(thread.mul(THREAD_BYTES));
      const left = edge.add(EDGE_BYTES);
      packRows({
        to: left,
        from: block.left.add(leftStride.mul(first)),
        across: leftStride,
        along: 8,
        lines: rows,
        count,
      });
      addBlock({ ...block, at: cell(block, first, 0), rows, left, right: packedRight(), edge });
    },
  };
}

/**
 * Makes the export `trial`, by which the host compares the two task modules' results and speed. It returns a digest of
 * a product that has whole tiles and edges, and needs a memory of `TRIAL_PAGES` that holds nothing else.
 */
function trialOf({ packRight, addRows }: ReturnType<typeof stepsFor>) {
  return routine({}, i64, () => {
    const [order, at] = [i32(TRIAL_ORDER), i32(TRIAL_PAGES * PAGE_BYTES - 16 * TRIAL_ORDER ** 2)];
    const [stride, bytes] = [order.shl(3), 8 * TRIAL_ORDER ** 2];
    const operand = at.add(bytes);
    packing.area = at.sub(RIGHT_BYTES + THREAD_BYTES + 64);
    forRange(0, 2 * bytes, (offset) => store.f64(at.add(offset), f64(1).div(offset.sub(bytes + 3).toF64())), 8);
    const all = { first: i32(0), count: order, thread: i32(0) };
    packRight({ right: operand, rightStride: stride, count: order }, all);
    addRows({ at, stride, columns: order, left: operand, leftStride: stride, count: order }, all);
    const digest = mutable(i64(0));
    forRange(0, bytes, (offset) => digest.set(digest.mul(31).add(load.i64(at.add(offset)))), 8);
    give(digest);
  });
}

const [simd128, simd256] = [TILE_COLUMNS.simd128, TILE_COLUMNS.simd256].map(stepsFor);
TASK_EXPORTS.simd128.trial = trialOf(simd128);
TASK_EXPORTS.simd256.trial = trialOf(simd256);
const packRight = parallelizable(['right', 'rightStride', 'count'], simd128.packRight, simd256.packRight);
const addRows = parallelizable(
  ['at', 'stride', 'columns', 'left', 'leftStride', 'count'],
  simd128.addRows,
  simd256.addRows,
);
