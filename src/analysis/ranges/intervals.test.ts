import test from 'ava';
import { Dice } from '../../../conformance/testing/dice.js';
import { apply, ARBITRARY, isFloating, Trap } from '../../ir/testing/evaluator.js';
import { BOUNDARIES, combinations, OPERATIONS, titleOf } from '../../ir/testing/operations.js';
import { exactPower, intersect, transfer, union, wholeRange, widen, widest } from './intervals.js';

const TRIALS = 1500;

const isWhole = (x) => typeof x === 'bigint' || Math.floor(x) === x;
const holds = ({ low, high, whole, nan }, x) =>
  Number.isNaN(x) ? nan : x >= low && x <= high && (!whole || isWhole(x));
const show = ({ low, high, whole, nan }) => `${whole ? 'whole ' : ''}${low}..${high}${nan ? ' or NaN' : ''}`;

/** A range between two boundaries, and some of its members: its ends, their neighbours, and those next to zero. */
function rangeOf(dice, type) {
  const sorted = BOUNDARIES[type].filter((x) => !Number.isNaN(x)).sort((a, b) => (a < b ? -1 : Number(a > b)));
  const first = dice.chance(0.3)
    ? sorted.findIndex((x) => x >= 0) + dice.between(0, 6)
    : dice.between(0, sorted.length - 1);
  const last = dice.chance(0.25) ? first : dice.between(0, sorted.length - 1);
  const [low, high] = [first, last].sort((a, b) => a - b).map((at) => Number(sorted[at]));
  const whole = !isFloating(type) || (isWhole(low) && isWhole(high) && dice.chance(0.6));
  const range = dice.chance(0.05) ? widest(type) : { low, high, whole, nan: isFloating(type) && dice.chance(0.15) };
  const inside = sorted.filter((x) => holds(range, x));
  const zero = inside.findIndex((x) => x >= 0);
  const members = [0, 1, zero - 1, zero, zero + 1, inside.length - 1].flatMap((at) => inside[at] ?? []);
  return { range, members: [...new Set([...members, ...(range.nan ? [NaN] : [])])] };
}

function resultOf(value, operands) {
  try {
    return apply(value, operands);
  } catch (error) {
    if (error instanceof Trap) return ARBITRARY;
    throw error;
  }
}

for (const operation of OPERATIONS) {
  test(`the range of ${titleOf(operation)} holds every result`, (t) => {
    const { op, type, operands: types, fields } = operation;
    const dice = new Dice(1);
    const faults = [];
    for (let trial = 0; trial < TRIALS; trial++) {
      // Some rules know that both operands are one value.
      const isTwice = types.length === 2 && dice.chance(0.1);
      const operands = types.map((each) => ({ type: each, ...rangeOf(dice, each) }));
      if (isTwice) operands[1] = operands[0];
      const value = { op, type, args: operands, ...fields };
      const ranges = operands.map(({ range }) => range);
      const range = transfer(value, ranges);
      const lists = operands.map(({ members }) => members);
      for (const args of isTwice ? lists[0].map((x) => [x, x]) : combinations(lists)) {
        const result = resultOf(value, args);
        if (result !== ARBITRARY && !holds(range, result))
          faults.push(`${args} of ${ranges.map(show)} gives ${result}, outside ${show(range)}`);
      }
    }
    t.deepEqual(faults.slice(0, 3), []);
  });
}

test('joining, widening and intersecting ranges lose no member', (t) => {
  const dice = new Dice(1);
  for (const type of ['i32', 'i64', 'f32', 'f64']) {
    for (let trial = 0; trial < TRIALS; trial++) {
      const [a, b] = [rangeOf(dice, type), rangeOf(dice, type)];
      const isKept = (x) =>
        holds(union(a.range, b.range), x) &&
        holds(widen(a.range, b.range, type), x) &&
        holds(intersect(a.range, b.range), x) >= (holds(a.range, x) && holds(b.range, x));
      t.true([...a.members, ...b.members].every(isKept), `${show(a.range)} and ${show(b.range)}`);
    }
  }
});

test('the range of a power holds every result, and is given only if all are below 2^53', (t) => {
  const [bases, exponents] = [
    [-(2 ** 15), -3, -2, -1, 0, 1, 2, 3, 10, 2 ** 15, 94906265, 94906266, 2 ** 53 - 1],
    [0, 1, 2, 3, 15, 16, 33, 34, 52, 53, 64],
  ];
  for (const ends of combinations([bases, bases, exponents, exponents]).filter(([a, b, c, d]) => a <= b && c <= d)) {
    const [base, exponent] = [wholeRange(ends[0], ends[1]), wholeRange(ends[2], ends[3])];
    const range = exactPower(base, exponent);
    if (!range) continue;
    const pairs = combinations([bases.filter((x) => holds(base, x)), exponents.filter((y) => holds(exponent, y))]);
    const isRight = ([x, y]) => (x !== 0 || y !== 0) && holds(range, BigInt(x) ** BigInt(y));
    t.true(pairs.every(isRight) && range.high < 2 ** 53, String(ends));
  }
});
