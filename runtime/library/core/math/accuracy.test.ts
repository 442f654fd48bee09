import test from 'ava';
import { Dice } from '../../../../conformance/testing/dice.js';
import { anySize, bitsOf, fromBits, libraryMachine } from '../../testing/library-machine.js';

const SAMPLES = Number(process.env.BASJIT_FUZZ_SCALE ?? 1) * 10_000;
const { sine, cosine, tangent, arctangent, exponential, logarithm, commonLogarithm, power } = libraryMachine().exports;

const ordinalOf = (value) => (value < 0 ? -bitsOf(-value) : bitsOf(Math.abs(value)));
const ulpsBetween = (a, b) => Math.abs(Number(ordinalOf(a) - ordinalOf(b)));
const signed = (dice, size) => (dice.chance(0.5) ? size : -size);
const nudged = (dice, size) => fromBits(bitsOf(size) + BigInt(dice.between(-3, 3)));

const agrees = test.macro((t, ours, reference, draw) => {
  const dice = new Dice(1);
  const samples = Array.from({ length: SAMPLES }, () => [draw(dice)].flat());
  const wrong = samples.filter((args) => !(ulpsBetween(ours(...args), reference(...args)) <= 1));
  t.deepEqual(
    wrong.slice(0, 3).map((args) => ({ args, ours: ours(...args), reference: reference(...args) })),
    [],
  );
});

const ANGLES = {
  'everyday angles': (dice) => signed(dice, anySize(dice, -8, 8)),
  'angles of any size': (dice) => signed(dice, anySize(dice)),
  'angles from 2^15 to 2^70': (dice) => signed(dice, anySize(dice, 15, 70)),
  'angles next to a multiple of pi/4': (dice) => nudged(dice, (Math.floor(anySize(dice, 0, 40)) * Math.PI) / 4),
};
for (const [range, draw] of Object.entries(ANGLES)) {
  test(`sin is within 1 ulp for ${range}`, agrees, sine, Math.sin, draw);
  test(`cos is within 1 ulp for ${range}`, agrees, cosine, Math.cos, draw);
  test(`tan is within 1 ulp for ${range}`, agrees, tangent, Math.tan, draw);
}

test('the double nearest to a multiple of pi/2 is reduced exactly', (t) => {
  t.true(ulpsBetween(cosine(6381956970095103 * 2 ** 797), -4.687165924254628e-19) <= 1);
});

test('atn is within 1 ulp everywhere', agrees, arctangent, Math.atan, (dice) => signed(dice, anySize(dice)));
test('atn is within 1 ulp around 1', agrees, arctangent, Math.atan, (dice) => signed(dice, anySize(dice, -6, 6)));
test('exp is within 1 ulp up to overflow', agrees, exponential, Math.exp, (dice) => 709.78 - 1460 * dice.fraction());
test('exp is within 1 ulp around 0', agrees, exponential, Math.exp, (dice) => signed(dice, anySize(dice, -70, 3)));
test('log is within 1 ulp everywhere', agrees, logarithm, Math.log, (dice) => anySize(dice));
test('log is within 1 ulp around 1', agrees, logarithm, Math.log, (dice) => 1 + signed(dice, anySize(dice, -52, -1)));

test('^ is within 1 ulp up to overflow', agrees, power, Math.pow, (dice) => {
  const base = dice.chance(0.5) ? anySize(dice) : 1 + signed(dice, anySize(dice, -20, -2));
  return [base, (1023 - 2100 * dice.fraction()) / Math.log2(base)];
});
test('^ is within 1 ulp for whole exponents', agrees, power, Math.pow, (dice) => [
  signed(dice, anySize(dice, -4, 4)),
  dice.between(-200, 200),
]);

test('^ is within 1 ulp for small whole exponents', agrees, power, Math.pow, (dice) => {
  const exponent = dice.between(-33, 33);
  const reach = Math.floor(1022 / Math.max(1, Math.abs(exponent)));
  return [signed(dice, anySize(dice, -reach, reach - 1)), exponent];
});

test('a square or a cube has the bits of the repeated product, as in compiled code', (t) => {
  const dice = new Dice(23);
  // Beyond 2^300 either way, cubes take the path of unusual powers.
  const bases = Array.from({ length: 2000 }, () => signed(dice, anySize(dice, -340, 339)));
  t.deepEqual(
    bases.filter((x) => power(x, 2) !== x * x || power(x, 3) !== x * x * x),
    [],
  );
});

test('powers that a double can hold are exact', (t) => {
  const wrong = [];
  for (let base = 2n; base <= 300n; base++) {
    for (let exponent = 0n; base ** exponent < 2n ** 53n; exponent++) {
      const [x, n] = [Number(base), Number(exponent)];
      if (power(x, n) !== Number(base ** exponent) || power(-x, n) !== Number((-base) ** exponent)) wrong.push([x, n]);
      if (power(x * x, n + 0.5) !== Number(base ** (2n * exponent + 1n)) && x ** (2 * n + 1) < 2 ** 53)
        wrong.push([x * x, n + 0.5]);
    }
  }
  for (let exponent = -1074, exact = Number.MIN_VALUE; exponent <= 1023; exponent++, exact *= 2)
    if (power(2, exponent) !== exact) wrong.push([2, exponent]);
  for (let exponent = 0; exponent <= 22; exponent++)
    if (power(10, exponent) !== Number(`1e${exponent}`)) wrong.push([10, exponent]);
  t.deepEqual(wrong, []);
});

test('clg of a power of ten is its exponent', (t) => {
  const exponents = Array.from({ length: 601 }, (_, index) => index - 300);
  t.deepEqual(
    exponents.map((exponent) => commonLogarithm(Number(`1e${exponent}`)) + 0),
    exponents,
  );
});
