import test from 'ava';
import { Dice } from '../../../conformance/testing/dice.js';
import { anySize, libraryMachine } from '../testing/library-machine.js';

const SAMPLES = Number(process.env.BASJIT_FUZZ_SCALE ?? 1) * 300_000;
const library = libraryMachine().exports;

const roundsAlike = test.macro((t, single, double, draw) => {
  const dice = new Dice(1);
  const samples = Array.from({ length: SAMPLES }, () => [draw(dice)].flat().map(Math.fround));
  const wrong = samples.filter((args) => Math.fround(single(...args)) !== Math.fround(double(...args)));
  t.deepEqual(wrong.slice(0, 3), []);
});

const signed = (low, high) => (dice) => dice.pick([1, -1]) * anySize(dice, low, high);

test('EXP is the double result, rounded', roundsAlike, library.singleExponential, library.exponential, signed(-12, 6));
test('LOG is too', roundsAlike, library.singleLogarithm, library.logarithm, (dice) =>
  anySize(
    dice,
    ...dice.pick([
      [-140, 126],
      [-1, 0],
    ]),
  ),
);
test('TAN is too', roundsAlike, library.singleTangent, library.tangent, signed(-12, 9));
test('ATN is too', roundsAlike, library.singleArctangent, library.arctangent, signed(-12, 12));
test('^ is too', roundsAlike, library.singlePower, library.power, (dice) => [
  anySize(dice, -6, 6),
  signed(-4, 3)(dice),
]);

// The square of an odd number just above 2^12 has 25 bits, and so is exactly between two singles.
const tie = (dice) => [2 * dice.between(2049, 2890) + 1, 2];
test(
  'a power that is exactly between two singles goes to the even one',
  roundsAlike,
  library.singlePower,
  (x) => x * x,
  tie,
);
test(
  'so does one that was multiplied out',
  roundsAlike,
  (x, y) => library.singleMultipliedPower(x, y, x * x * (1 + 2 ** -50)),
  (x) => x * x,
  tie,
);
