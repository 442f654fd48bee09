import test from 'ava';
import { Dice } from '../../../conformance/testing/dice.js';
import { Rank } from '../../abi/microsoft/layouts.js';
import { anySize, libraryMachine } from '../testing/library-machine.js';

const TRIALS = 5000 * Number(process.env.BASJIT_FUZZ_SCALE ?? 1);
const machine = libraryMachine();

function shown(value, rank) {
  const text = machine.readText(machine.call('gwNumberText', value, rank));
  machine.call('releaseTemporaries', 0);
  return text;
}
const valueOf = (text) => Number(text.replace('D', 'E'));

test('a single is shown to 7 digits, and a double by its shortest digits if 16 will do', (t) => {
  const dice = new Dice(1);
  for (let trial = 0; trial < TRIALS; trial++) {
    const single = Math.fround(anySize(dice, -126, 126));
    t.is(valueOf(shown(single, Rank.single)), Number(single.toPrecision(7)));
    const double = Number(anySize(dice, -1000, 1000).toPrecision(dice.between(1, 17)));
    const digits = double.toExponential().replace(/e.*|\./g, '');
    const text = shown(double, Rank.double);
    t.is(valueOf(text), digits.length < 16 ? double : Number(double.toPrecision(16)));
    if (digits.length < 16) t.is(text.replace(/D.*|\D/g, '').replace(/^0+|0+$/g, ''), digits);
  }
});

test('Microsoft Binary Format holds every single and double in its range', (t) => {
  const dice = new Dice(1);
  for (let trial = 0; trial < TRIALS; trial++) {
    const double = dice.pick([1, -1]) * anySize(dice, -126, 125);
    for (const [value, bytes] of [
      [double, 8],
      [Math.fround(double), 4],
    ])
      t.is(machine.call('gwUnpack', machine.call('gwPack', value, bytes), bytes), value);
    machine.call('releaseTemporaries', 0);
  }
});

test("a single's sine and cosine are right to 34 bits, also beside an axis and for a huge angle", (t) => {
  const dice = new Dice(1);
  for (let trial = 0; trial < 4 * TRIALS; trial++) {
    const nearAxis = (dice.between(1, 2 ** dice.between(1, 20)) * Math.PI) / 2;
    const x = Math.fround(dice.pick([1, -1]) * (dice.chance(0.5) ? nearAxis : anySize(dice, -30, 40)));
    for (const [routine, expected] of [
      ['singleSine', Math.sin(x)],
      ['singleCosine', Math.cos(x)],
    ])
      t.true(Math.abs(machine.call(routine, x) / expected - 1) < 2 ** -34, `${routine}(${x})`);
  }
});
