import {
  buffer,
  f64,
  forRange,
  give,
  type I32,
  i32,
  load,
  mutable,
  none,
  pair,
  routine,
  select,
  statics,
  store,
  unless,
  when,
} from '../builder/index.js';
import { allocate, temporary } from '../heap.js';
import { alongRow, cell, copyGrid, fillGrid, forEachCell, type Grid, packedGrid } from './grid.js';

/** Eight accumulators, two operands and a product fit the sixteen SIMD registers of x64. */
const TILE = 4;
const TILE_ROW_BYTES = 8 * TILE;
/** A strip of either operand stays in the first-level cache, and a block of the left one in the second. */
const BLOCK_DEPTH = 256;
const BLOCK_ROWS = 96;
const BLOCK_COLUMNS = 1024;
/** Below this size in any direction, packing costs more than it saves. */
const PACKING_THRESHOLD = 6;

/** target = left × right. `overlaps` says whether the target's memory is an operand's. */
export function multiplyGrids(target: Grid, left: Grid, right: Grid, overlaps: I32): void {
  const [at, stride] = [mutable(target.at), mutable(target.stride)];
  const result = { at, stride, rows: left.rows, columns: right.columns };
  when(overlaps, () => {
    stride.set(result.columns.shl(3));
    at.set(temporary({ bytes: stride.mul(result.rows) }));
  });
  const byTiles = (): void => {
    fillGrid({ ...result, value: 0 });
    accumulate(result, left, right);
  };
  when(result.columns.lt(PACKING_THRESHOLD), () => multiplyNarrow(operandsOf(result, left, right)), byTiles);
  when(overlaps, () => copyGrid(target, result));
}

/** target += left × right. Each element's terms are added in ascending order, as a plain loop would. */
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

const OPERANDS = {
  at: i32,
  stride: i32,
  rows: i32,
  columns: i32,
  left: i32,
  leftStride: i32,
  right: i32,
  rightStride: i32,
  depth: i32,
};
const packing = statics({ area: 'i32' });

const addProduct = routine(OPERANDS, none, (operands) => {
  const { rows, columns, depth } = operands;
  when(rows.min(columns).min(depth).lt(PACKING_THRESHOLD), () => {
    addProductDirectly(operands);
    give();
  });
  unless(packing.area, () => (packing.area = allocate({ bytes: 8 * BLOCK_DEPTH * (BLOCK_ROWS + BLOCK_COLUMNS) + 64 })));
  const packedLeft = packing.area.add(63).and(-64);
  const packedRight = packedLeft.add(8 * BLOCK_DEPTH * BLOCK_ROWS);
  const left = { at: operands.left, stride: operands.leftStride };
  const right = { at: operands.right, stride: operands.rightStride };

  inBlocks(columns, BLOCK_COLUMNS, (column, width) => {
    inBlocks(depth, BLOCK_DEPTH, (k, count) => {
      pack({ to: packedRight, from: cell(right, k, column), across: 8, along: right.stride, lines: width, count });
      inBlocks(rows, BLOCK_ROWS, (row, height) => {
        pack({ to: packedLeft, from: cell(left, row, k), across: left.stride, along: 8, lines: height, count });
        const block = { at: cell(operands, row, column), stride: operands.stride, rows: height, columns: width };
        addBlock({ ...block, left: packedLeft, right: packedRight, count });
      });
    });
  });
});

function inBlocks(total: I32, size: number, body: (first: I32, count: I32) => void): void {
  forRange(0, total, (first) => body(first, total.sub(first).min(size)), size);
}

/** Each element as one sum in a register, which suits small matrices and vectors. */
const multiplyNarrow = routine(OPERANDS, none, (operands) => {
  const [left, right] = [
    { at: operands.left, stride: operands.leftStride },
    { at: operands.right, stride: operands.rightStride },
  ];
  forEachCell(operands, (row, column) => {
    const [sum, source] = [mutable(f64(0)), mutable(cell(right, 0, column))];
    const addTerm = (factor: I32): void => {
      sum.set(sum.add(load.f64(factor).mul(load.f64(source))));
      source.set(source.add(right.stride));
    };
    forRange(cell(left, row, 0), cell(left, row, operands.depth), addTerm, 8);
    store.f64(cell(operands, row, column), sum);
  });
});

const addProductDirectly = routine(OPERANDS, none, (operands) => {
  forRange(0, operands.rows, (row) => {
    const target = cell(operands, row, 0);
    const factor = (k: I32) => load.f64(operands.left.add(operands.leftStride.mul(row)).add(k.shl(3)));
    const source = (k: I32) => operands.right.add(operands.rightStride.mul(k));
    forRange(0, operands.depth, (k) => {
      const [scale, from] = [factor(k), source(k)];
      alongRow(
        operands.columns,
        (at) => store.pair(target.add(at), load.pair(target.add(at)).add(scale.splat().mul(load.pair(from.add(at))))),
        (at) => store.f64(target.add(at), load.f64(target.add(at)).add(scale.mul(load.f64(from.add(at))))),
      );
    });
  });
});

/** Interleaves each `TILE` of the `lines` (rows or columns) into one strip, filling the last with zeros. */
const pack = routine(
  { to: i32, from: i32, across: i32, along: i32, lines: i32, count: i32 },
  none,
  ({ to, from, across, along, lines, count }) => {
    const target = mutable(to);
    inBlocks(lines, TILE, (first, present) => {
      const source = mutable(from.add(first.mul(across)));
      const copyStrip = (isWhole: boolean): void =>
        forRange(0, count, () => {
          for (let line = 0; line < TILE; line++) {
            const isThere = present.gt(line);
            const value = load.f64(source.add(across.mul(isWhole ? line : isThere.mul(line))));
            store.f64(target, isWhole ? value : select(isThere, value, f64(0)), 8 * line);
          }
          source.set(source.add(along));
          target.set(target.add(TILE_ROW_BYTES));
        });
      when(
        present.eq(TILE),
        () => copyStrip(true),
        () => copyStrip(false),
      );
    });
  },
);

const edgeTile = buffer(TILE * TILE_ROW_BYTES);

const addBlock = routine(
  { at: i32, stride: i32, rows: i32, columns: i32, left: i32, right: i32, count: i32 },
  none,
  (block) => {
    const { stride, count } = block;
    inBlocks(block.columns, TILE, (column, columns) => {
      const right = block.right.add(column.mul(count).shl(3));
      inBlocks(block.rows, TILE, (row, rows) => {
        const left = block.left.add(row.mul(count).shl(3));
        const at = cell(block, row, column);
        const addEdge = (): void => {
          const edge = { ...packedGrid(i32(edgeTile), i32(TILE), i32(TILE)), rows, columns };
          copyGrid(edge, { at, stride, rows, columns });
          addTile({ at: edge.at, stride: edge.stride, left, right, count });
          copyGrid({ at, stride, rows, columns }, edge);
        };
        when(rows.add(columns).eq(2 * TILE), () => addTile({ at, stride, left, right, count }), addEdge);
      });
    });
  },
);

const addTile = routine(
  { at: i32, stride: i32, left: i32, right: i32, count: i32 },
  none,
  ({ at, stride, left, right, count }) => {
    const halves = [0, 16];
    const rows = Array.from({ length: TILE }, (_, row) => at.add(stride.mul(row)));
    const sums = rows.map((row) => halves.map((half) => mutable(pair(load.pair(row, half)))));
    forRange(
      0,
      count.mul(TILE_ROW_BYTES),
      (offset) => {
        const [leftAt, rightAt] = [left.add(offset), right.add(offset)];
        const factors = halves.map((half) => load.pair(rightAt, half));
        sums.forEach((rowSums, row) => {
          const scale = load.splat(leftAt, 8 * row);
          rowSums.forEach((sum, half) => sum.set(sum.add(scale.mul(factors[half]))));
        });
      },
      TILE_ROW_BYTES,
    );
    rows.forEach((row, index) => halves.forEach((half, side) => store.pair(row, sums[index][side], half)));
  },
);
