/**
 * The micro-kernel of a matrix product. It keeps one tile of the result in registers, and reads operands that have been
 * packed into strips.
 */
import {
  f64,
  forRange,
  type I32,
  i32,
  load,
  mutable,
  none,
  pair,
  routine,
  select,
  store,
  when,
} from '../../builder/index.js';
import { cell, copyGrid } from './grid.js';

/**
 * Eight accumulators, two operands and a product fit the sixteen SIMD registers of x64. With 256-bit registers, a tile
 * has twice the columns.
 */
export const TILE_ROWS = 4;
export const TILE_COLUMNS = { simd128: 4, simd256: 8 };

type Step<Name extends string> = (operands: Record<Name, I32 | number>) => void;

export function inBlocks(total: I32, size: number, body: (first: I32, count: I32) => void): void {
  forRange(0, total, (first) => body(first, total.sub(first).min(size)), size);
}

/** Interleaves each `width` of the `lines` (rows or columns) into one strip, filling the last with zeros. */
export const packerFor = (width: number): Step<'to' | 'from' | 'across' | 'along' | 'lines' | 'count'> =>
  routine(
    { to: i32, from: i32, across: i32, along: i32, lines: i32, count: i32 },
    none,
    ({ to, from, across, along, lines, count }) => {
      const target = mutable(to);
      inBlocks(lines, width, (first, present) => {
        const source = mutable(from.add(first.mul(across)));
        const copyStrip = (isWhole: boolean): void =>
          forRange(0, count, () => {
            for (let line = 0; line < width; line++) {
              const isThere = present.gt(line);
              const value = load.f64(source.add(across.mul(isWhole ? line : isThere.mul(line))));
              store.f64(target, isWhole ? value : select(isThere, value, f64(0)), 8 * line);
            }
            source.set(source.add(along));
            target.set(target.add(8 * width));
          });
        when(
          present.eq(width),
          () => copyStrip(true),
          () => copyStrip(false),
        );
      });
    },
  );

export const packRows = packerFor(TILE_ROWS);

/**
 * Makes the routine that adds a product to a block, tile by tile. A partial tile is worked out in the scratch area
 * `edge`.
 */
export function blockAdderFor(
  width: number,
): Step<'at' | 'stride' | 'rows' | 'columns' | 'left' | 'right' | 'count' | 'edge'> {
  const addTile = tileAdderFor(width);
  return routine(
    { at: i32, stride: i32, rows: i32, columns: i32, left: i32, right: i32, count: i32, edge: i32 },
    none,
    (block) => {
      const { stride, count } = block;
      inBlocks(block.columns, width, (column, columns) => {
        const right = block.right.add(column.mul(count).shl(3));
        inBlocks(block.rows, TILE_ROWS, (row, rows) => {
          const left = block.left.add(row.mul(count).shl(3));
          const at = cell(block, row, column);
          const addEdge = (): void => {
            const edge = { at: block.edge, stride: i32(8 * width), rows, columns };
            copyGrid(edge, { at, stride, rows, columns });
            addTile({ at: edge.at, stride: edge.stride, left, right, count });
            copyGrid({ at, stride, rows, columns }, edge);
          };
          when(rows.add(columns).eq(TILE_ROWS + width), () => addTile({ at, stride, left, right, count }), addEdge);
        });
      });
    },
  );
}

const tileAdderFor = (width: number) =>
  routine({ at: i32, stride: i32, left: i32, right: i32, count: i32 }, none, ({ at, stride, left, right, count }) => {
    const pairs = Array.from({ length: width / 2 }, (_, index) => 16 * index);
    const rows = Array.from({ length: TILE_ROWS }, (_, row) => at.add(stride.mul(row)));
    const sums = rows.map((row) => pairs.map((offset) => mutable(pair(load.pair(row, offset)))));
    const step = (offset: I32): void => {
      const [leftAt, rightAt] = [left.add(offset), right.add(offset.mul(width / TILE_ROWS))];
      const factors = pairs.map((each) => load.pair(rightAt, each));
      sums.forEach((rowSums, row) => {
        const scale = load.splat(leftAt, 8 * row);
        rowSums.forEach((sum, index) => sum.set(sum.add(scale.mul(factors[index]))));
      });
    };
    forRange(0, count.mul(8 * TILE_ROWS), step, 8 * TILE_ROWS);
    rows.forEach((row, index) => pairs.forEach((offset, side) => store.pair(row, sums[index][side], offset)));
  });
