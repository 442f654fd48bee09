import test from 'ava';
import { Dice } from '../../../../conformance/testing/dice.js';
import { buildSource, runModule } from '../../../../conformance/testing/harness.js';

/** Builds a program once, and returns a function from its replies to the numbers that it prints, to the last bit. */
function routine(...lines) {
  const text = ['setdigits 17', 'margin 0', ...lines, 'end'].map((line, at) => `${at + 1} ${line}\n`).join('');
  const { bytes } = buildSource(text, { extended: true });
  return (...replies) => {
    const { output, status } = runModule(bytes, { input: `${replies.flat(2).join('\n')}\n` });
    if (status !== 0) throw new Error(output.slice(-200));
    return output.replaceAll('?', '').replaceAll(' E', 'E').trim().split(/\s+/).map(Number);
  };
}

const inputOf = (name, rows, columns) => [
  `mat ${name} = zer(${rows},${columns})`,
  `for i = 1 to ${rows}`,
  `for j = 1 to ${columns}`,
  `input ${name}(i,j)`,
  'next j',
  'next i',
];
const DIM = 'dim a(300,300), b(300,300), c(300,300)';
const multiplier = (statement, result) =>
  routine(
    DIM,
    'input r',
    'input k',
    'input s',
    ...inputOf('a', 'r', 'k'),
    ...inputOf('b', 'k', 's'),
    statement,
    `mat print ${result};`,
  );
const invert = routine(DIM, 'input n', ...inputOf('a', 'n', 'n'), 'mat b = inv(a)', 'print det', 'mat print b;');
const determinantOf = routine(DIM, 'input n', ...inputOf('a', 'n', 'n'), 'mat b = inv(a)', 'print det');

const dice = new Dice(1);
const matrix = (rows, columns, element = () => dice.fraction() - 0.5) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => element(i, j)));
const product = (a, b) => matrix(a.length, b[0].length, (i, j) => a[i].reduce((sum, x, k) => sum + x * b[k][j], 0));

const SHAPES = [
  [1, 1, 1],
  [3, 5, 1],
  [5, 5, 5],
  [6, 6, 6],
  [7, 9, 11],
  [8, 8, 8],
  [97, 13, 10],
  [9, 257, 7],
  [2, 300, 30],
  // Either side of the scratch area's size, and of the work at which packing starts.
  [16, 2, 16],
  [16, 2, 17],
  [46, 47, 46],
  [47, 46, 47],
  [9, 257, 47],
  // Too thin to pack, and so added up a few terms at a time.
  [3, 150, 229],
  [150, 5, 141],
  // Every remainder of rows and columns that tiles can leave.
  ...matrix(7, 13, (i, j) => [i + 1, 3, j + 1]).flat(),
];

for (const target of ['c', 'a', 'b']) {
  test(`mat ${target} = a * b has the bits of a naive loop, on either side of each block size`, (t) => {
    const multiply = multiplier(`mat ${target} = a * b`, target);
    for (const [rows, depth, columns] of SHAPES) {
      const [a, b] = [matrix(rows, depth), matrix(depth, columns)];
      t.deepEqual(multiply(rows, depth, columns, a, b), product(a, b).flat(), `${rows} × ${depth} × ${columns}`);
    }
  });
}

test('a matrix times its inverse is the identity, on either side of each panel size', (t) => {
  for (const order of [1, 2, 7, 8, 9, 10, 15, 16, 17, 33, 70]) {
    const a = matrix(order, order);
    const [, ...elements] = invert(order, a);
    const b = matrix(order, order, (i, j) => elements[i * order + j]);
    const errors = product(a, b).flatMap((row, i) => row.map((x, j) => Math.abs(x - Number(i === j))));
    t.true(Math.max(...errors) < 1e-11, `order ${order}`);
  }
});

/** Gauss-Jordan elimination with partial pivoting, as in a textbook. */
function inverseOf(a) {
  const order = a.length;
  const rows = a.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))]);
  for (let k = 0; k < order; k++) {
    const sizes = rows.map((row, i) => (i < k ? -1 : Math.abs(row[k])));
    const best = sizes.indexOf(Math.max(...sizes));
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivotRow = rows[k].map((x) => x / rows[k][k]);
    rows.forEach((row, i) => (rows[i] = i === k ? pivotRow : row.map((x, j) => x - row[k] * pivotRow[j])));
  }
  return rows.map((row) => row.slice(order));
}

test('the inverse of one panel has the bits of plain elimination', (t) => {
  for (let order = 1; order <= 8; order++) {
    const a = matrix(order, order);
    t.deepEqual(invert(order, a).slice(1), inverseOf(a).flat(), `order ${order}`);
  }
});

test('a matrix too extreme for the small kernels has the same inverse, scaled', (t) => {
  for (let order = 2; order <= 16; order++) {
    const a = matrix(order, order);
    // The first two columns take the running product of the pivots out of range.
    const scaled = a.map((row) => row.map((x, j) => (j < 2 ? x * 2 ** 508 : x)));
    const [determinant, ...elements] = invert(order, a);
    const unscale = (x, at) => (at < 2 * order ? x * 2 ** -508 : x);
    t.deepEqual(invert(order, scaled), [determinant * 2 ** 1016, ...elements.map(unscale)], `order ${order}`);
  }
});

test('det is that of the triangular factors, with the sign of the row swaps', (t) => {
  const order = 19;
  const lower = matrix(order, order, (i, j) => (i > j ? dice.between(-1, 1) : Number(i === j)));
  const upper = matrix(order, order, (i, j) => (i < j ? dice.between(-1, 1) : i === j ? 2 : 0));
  const [first, second, ...others] = product(lower, upper);
  const [determinant] = invert(order, [second, first, ...others]);
  t.true(Math.abs(determinant / -(2 ** order) - 1) < 1e-9);
});

test('det survives pivots whose running product would overflow', (t) => {
  const [determinant] = invert(
    8,
    matrix(8, 8, (i, j) => (i === j ? 2 ** (i < 4 ? 400 : -399) : 0)),
  );
  t.is(determinant, 16);
});

test('a singular matrix has det 0, even where rounding leaves a pivot', (t) => {
  t.is(
    invert(
      3,
      matrix(3, 3, (i, j) => 3 * i + j + 1),
    )[0],
    0,
  );
  t.is(invert(2, [1, 2, 2, 4])[0], 0);
});

test('an ill-conditioned matrix is still inverted', (t) => {
  const [, corner] = invert(
    10,
    matrix(10, 10, (i, j) => 1 / (i + j + 1)),
  );
  // The inverse of the Hilbert matrix of order n starts with n².
  t.true(Math.abs(corner - 100) < 0.1);
});

const diagonal = (...elements) => [
  elements.length,
  matrix(elements.length, elements.length, (i, j) => (i === j ? elements[i] : 0)),
];

test('det is exact for powers of two of any size, in any order', (t) => {
  const powers = [-1074, -1030, -1022, -700, -257, 0, 255, 700, 1023];
  for (let trial = 0; trial < 60; trial++) {
    const exponents = Array.from({ length: 6 }, () => dice.pick(powers));
    const total = exponents.reduce((a, b) => a + b);
    if (total > 1023 || total < -1074) continue;
    // The inverse of so small an element overflows, and is not printed.
    t.is(determinantOf(...diagonal(...exponents.map((exponent) => 2 ** exponent)))[0], 2 ** total, String(exponents));
  }
  t.true(Math.abs(determinantOf(...diagonal(1e-200, 1e-200, 1e200, 1e200))[0] - 1) < 1e-15);
});

test('a matrix whose rows each sum to zero is singular, at every order', (t) => {
  for (const order of [...Array.from({ length: 40 }, (_, at) => at + 2), 100, 257])
    t.is(
      determinantOf(
        order,
        matrix(order, order, (i, j) => (i === j ? order - 1 : -1)),
      )[0],
      0,
      `order ${order}`,
    );
});

test('a product through fewer dimensions is singular, however its rows and columns are scaled', (t) => {
  for (let trial = 0; trial < 150; trial++) {
    const order = dice.between(2, 30);
    const rank = Math.max(1, order - dice.pick([1, 1, 1, 2, 5]));
    const small = () => (trial % 3 === 0 && dice.chance(0.7) ? 0 : dice.between(-9, 9));
    const [rows, columns] = matrix(2, order, () => 2 ** (trial % 2 ? dice.between(-12, 12) : 0));
    const plain = product(matrix(order, rank, small), matrix(rank, order, small));
    const scaled = matrix(order, order, (i, j) => plain[i][j] * rows[i] * columns[j]);
    t.is(determinantOf(order, scaled)[0], 0, `trial ${trial}`);
  }
});

test('a matrix that is singular as it is written in decimal is singular', (t) => {
  t.is(
    determinantOf(
      3,
      matrix(3, 3, (i, j) => (3 * i + j + 1) / 10),
    )[0],
    0,
  );
});

test('a matrix is inverted while its inverse has a correct digit', (t) => {
  const hilbert = (order) =>
    invert(
      order,
      matrix(order, order, (i, j) => 1 / (i + j + 1)),
    );
  t.true(Math.abs(hilbert(11)[1] / 11 ** 2 - 1) < 0.1);
  t.is(hilbert(14)[0], 0);
  const [determinant] = invert(2, [1, 1, 1, 1 + 2 ** -45]);
  t.is(determinant, 2 ** -45);
});
