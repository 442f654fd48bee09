/**
 * The matrix product for operands that are too small or too thin to be worth packing. It reads them where they lie, and
 * keeps a tile of the result in registers. Each element's terms are added in ascending order, as in a naive loop.
 *
 * Where a tile has one row or column more than is left, it works out the last one twice. It reads all that it needs
 * before it stores anything, so that does no harm.
 */
import {
  forRange,
  gather,
  type I32,
  i32,
  increment,
  load,
  loopWhile,
  mutable,
  none,
  type Pair,
  pair,
  routine,
  store,
  when,
} from '../../builder/index.js';

/** The target, which is `rows` by `columns`, and the two factors. `depth` is the number of terms in each sum. */
export const OPERANDS = {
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
type Operands = Record<keyof typeof OPERANDS | 'adds', I32>;

/** A single row has wider tiles, since it takes several sums at once to hide the latency of an addition. */
const STRIPS = [
  { height: 4, widths: [4, 2, 1] },
  { height: 2, widths: [4, 2, 1] },
  { height: 1, widths: [8, 4, 2, 1] },
];

/** Stores the product in the target, or if `adds`, goes on from the sums that are there. */
export const multiplyUnpacked = routine({ ...OPERANDS, adds: i32 }, none, (operands) => {
  const heights = STRIPS.map(({ height }) => height);
  cover(operands.rows, heights, (row, height) => {
    const rows = partsOf(row, height, 1, operands.rows);
    const lefts = rows.map((each) => operands.left.add(operands.leftStride.mul(each)));
    const targets = rows.map((each) => operands.at.add(operands.stride.mul(each)));
    cover(operands.columns, STRIPS[heights.indexOf(height)].widths, (column, width) => {
      if (width === 1) multiplyColumn(operands, lefts, targets, column.shl(3));
      else {
        const offsets = partsOf(column, width, 2, operands.columns).map((each) => each.shl(3));
        multiplyTile(operands, lefts, targets, offsets);
      }
    });
  });
});

const mayOverhang = (size: number): boolean => size > 2;

/** Covers `total` rows or columns with pieces of the given sizes, which are in descending order. */
function cover(total: I32, sizes: readonly number[], piece: (first: I32, size: number) => void): void {
  const first = mutable(i32(0));
  for (const size of sizes) {
    loopWhile(
      () => first.add(mayOverhang(size) ? size - 1 : size).le(total),
      () => {
        piece(first, size);
        increment(first, size);
      },
    );
  }
}

/** Where each part of a piece starts, if a part has `step` rows or columns. The last is moved back if it overhangs. */
function partsOf(first: I32, size: number, step: number, total: I32): I32[] {
  return Array.from({ length: size / step }, (_, index) => {
    const start = first.add(index * step);
    return mayOverhang(size) && (index + 1) * step === size ? start.min(total.sub(step)) : start;
  });
}

/** Visits each term of the sums, with its byte offset in a row of the left factor, and its row of the right one. */
function forEachTerm({ right, rightStride, depth }: Operands, body: (offset: I32, row: I32) => void): void {
  const row = mutable(right);
  const step = (offset: I32): void => {
    body(offset, row);
    increment(row, rightStride);
  };
  forRange(0, depth.shl(3), step, 8);
}

/** `lefts` and `targets` are the addresses of the tile's rows, and `offsets` those of its pairs of columns in a row. */
function multiplyTile(operands: Operands, lefts: I32[], targets: I32[], offsets: I32[]): void {
  const sums = targets.map((row) => offsets.map((offset) => ({ row, offset, sum: mutable(pair(0)) })));
  when(operands.adds, () => sums.flat().forEach(({ row, offset, sum }) => sum.set(load.pair(row.add(offset)))));
  forEachTerm(operands, (term, right) => {
    const factors = offsets.map((offset) => load.pair(right.add(offset)));
    lefts.forEach((left, row) => {
      const scale = load.splat(left.add(term));
      sums[row].forEach(({ sum }, index) => sum.set(sum.add(scale.mul(factors[index]))));
    });
  });
  for (const { row, offset, sum } of sums.flat()) store.pair(row.add(offset), sum);
}

/** Works out one column, with two rows to a pair. A single row is paired with itself. */
function multiplyColumn(operands: Operands, lefts: I32[], targets: I32[], offset: I32): void {
  const twoRows = (rows: I32[], first: number, at: I32): Pair =>
    gather(rows[first].add(at), (rows[first + 1] ?? rows[first]).add(at));
  const sums = targets.flatMap((_, row) => (row % 2 === 0 ? { row, sum: mutable(pair(0)) } : []));
  when(operands.adds, () => sums.forEach(({ row, sum }) => sum.set(twoRows(targets, row, offset))));
  forEachTerm({ ...operands, right: operands.right.add(offset) }, (term, right) => {
    const factor = load.splat(right);
    for (const { row, sum } of sums) sum.set(sum.add(twoRows(lefts, row, term).mul(factor)));
  });
  targets.forEach((target, row) => store.f64(target.add(offset), sums[row >> 1].sum.lane(row % 2)));
}
