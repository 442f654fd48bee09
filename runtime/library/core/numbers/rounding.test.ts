import test from 'ava';
import { Dice } from '../../../../conformance/testing/dice.js';
import { runSource } from '../../../../conformance/testing/harness.js';
import { anySize, bitsOf, fromBits, libraryMachine } from '../../testing/library-machine.js';

const SAMPLES = Number(process.env.BASJIT_FUZZ_SCALE ?? 1) * 2000;
const machine = libraryMachine();
const draw = (make) => {
  const dice = new Dice(2);
  return Array.from({ length: SAMPLES }, () => make(dice));
};
const digitsOf = (dice, count) => Array.from({ length: count }, () => dice.between(0, 9)).join('');

const parses = test.macro((t, make) => {
  const texts = draw(make).filter((text) => Number.isFinite(Number(text)));
  const wrong = texts.filter((text) => machine.call('numericValue', machine.temporaryText(text)) !== Number(text));
  t.deepEqual(wrong.slice(0, 3), []);
});

test('the shortest text of a double reads back as that double', parses, (dice) => String(-anySize(dice)));
test('text of any length and size reads as the nearest double', parses, (dice) => {
  const [whole, fraction] = [digitsOf(dice, dice.between(1, 25)), digitsOf(dice, dice.between(0, 25))];
  return `${whole}.${fraction}e${dice.between(-350, 310)}`;
});
test(
  'short text reads as the nearest double',
  parses,
  (dice) => `.${digitsOf(dice, dice.between(1, 17))}E${dice.between(-25, 25)}`,
);
test('text at or beside the midpoint of two doubles reads as the nearest, or the even one', parses, (dice) => {
  const bits = bitsOf(anySize(dice));
  const [biased, fraction] = [bits >> 52n, bits % 2n ** 52n];
  const odd = 2n * (biased ? fraction + 2n ** 52n : fraction) + 1n;
  const exponent = (biased || 1n) - 1076n;
  const [digits, tens] = exponent < 0n ? [odd * 5n ** -exponent, exponent] : [odd << exponent, 0n];
  const extra = BigInt(dice.pick([1, 100, 900]));
  return `${digits * 10n ** extra + BigInt(dice.between(-1, 1))}e${tens - extra}`;
});

test(
  'a midpoint of up to 19 digits, and its neighbours, read as the nearest double or the even one',
  parses,
  (dice) => {
    const odd = 2n ** 53n + 2n * BigInt(dice.between(0, 2 ** 30)) + 1n;
    const [halvings, doublings] = [BigInt(dice.between(0, 3)), BigInt(dice.between(0, 3))];
    return `${((odd * 5n ** halvings) << doublings) + BigInt(dice.between(-1, 1))}e-${halvings}`;
  },
);

/** Any double, or one that is a half in some decimal place, or as near to that as a double gets. */
const awkward = (dice) =>
  dice.chance(0.4)
    ? anySize(
        dice,
        ...dice.pick([
          [-1074, 1023],
          [-40, 40],
        ]),
      )
    : Number(
        `${dice.pick([digitsOf(dice, 10), '9999999999']).slice(0, dice.between(5, 10))}5e${dice.between(-30, 20)}`,
      );

/** The digits and the power of ten of a printed number, in the form of `toExponential`. */
function canonical(text) {
  const [, whole, fraction, exponent = '0'] = /^(\d*)\.?(\d*)(?:e([-+]?\d+))?$/i.exec(text.replaceAll(' ', ''));
  const zeros = (whole + fraction).search(/[1-9]/);
  return `${(whole + fraction).slice(zeros).replace(/0+$/, '')}e${Number(exponent) + whole.length - zeros}`;
}

for (const [routine, digits] of [
  ['formatBeysik', 6],
  ['formatMinimal', 8],
  ['formatBas', 10],
]) {
  test(`${routine} rounds correctly to ${digits} digits`, (t) => {
    const printed = (value) => canonical(machine.readText(machine.call(routine, value)));
    const wrong = draw(awkward).filter((value) => printed(value) !== canonical(value.toExponential(digits - 1)));
    t.deepEqual(wrong.slice(0, 3), []);
  });
}

test('every power of ten, and the doubles beside it, round and read back correctly', (t) => {
  const values = Array.from({ length: 631 }, (_, at) => bitsOf(Number(`1e${at - 322}`))).flatMap((bits) =>
    [-1n, 0n, 1n].map((step) => fromBits(bits + step)),
  );
  const printed = (value) => canonical(machine.readText(machine.call('formatBas', value)));
  const read = (value) => machine.call('numericValue', machine.temporaryText(String(value)));
  t.deepEqual(
    values.filter((value) => printed(value) !== canonical(value.toExponential(9)) || read(value) !== value),
    [],
  );
});

test('Multics rounds correctly to any number of digits', (t) => {
  const cases = draw((dice) => [dice.between(1, 19), awkward(dice)]).filter(
    ([, value]) => value % 1 || value > 2 ** 63,
  );
  const program = '10 input n, x\n20 if n = 0 then 60\n30 setdigits n\n40 print x\n50 goto 10\n60 end';
  const { stdout } = runSource(program, { extended: true, input: `${cases.join('\n')}\n0,0\n` });
  t.deepEqual(
    stdout.replaceAll('?', '').trim().split('\n').map(canonical),
    cases.map(([digits, value]) => canonical(value.toExponential(digits - 1))),
  );
});

test('print using rounds correctly to its places', (t) => {
  const values = draw((dice) => dice.between(1000, 999_999) / dice.pick([1000, 8, 200]));
  const program = '10 input x\n20 if x = 0 then 50\n30 print using "-######.##", x\n40 goto 10\n50 end';
  const { stdout } = runSource(program, { input: `${values.join('\n')}\n0\n` });
  t.deepEqual(
    stdout.match(/[\d.]+/g),
    values.map((value) => value.toFixed(2)),
  );
});
