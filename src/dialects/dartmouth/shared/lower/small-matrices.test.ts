import test from 'ava';
import { Dice } from '../../../../../conformance/testing/dice.js';
import { buildSource, runModule } from '../../../../../conformance/testing/harness.js';
import { instructionsOf } from '../../../../ir/graph.js';

const SEEDS = 60 * Number(process.env.BASJIT_FUZZ_SCALE ?? 1);

/** With `isHidden`, each array is also given its bounds by a variable, so that the library has to do the work. */
function outcomeOf(bounds, data, statements, isHidden) {
  const names = Object.keys(bounds);
  const lines = [
    ...['setdigits 17', `dim ${names.map((name) => `${name}(${bounds[name]})`)}`],
    ...(isHidden ? names.map((name) => `mat ${name} = zer(${bounds[name].map((bound) => `${bound} + n`)})`) : []),
    ...[
      `mat read ${names}`,
      ...statements,
      `mat print ${names.join(';')};`,
      'print det',
      ...data.map((each) => `data ${each}`),
    ],
  ];
  const { bytes, program } = buildSource(
    lines.map((line, at) => `${(at > 1 && !isHidden ? at + names.length : at) + 1} ${line}\n`).join(''),
    { extended: true },
  );
  const calls = instructionsOf(program.functions[0]).flatMap(({ routine }) => (/^mat/.test(routine) ? routine : []));
  return { output: runModule(bytes).output, calls };
}

const ELEMENTS = {
  ordinary: (dice) => dice.fraction() - 0.5,
  'small whole': (dice) => dice.between(-1, 2),
  'nearly equal': (dice) => 1 + dice.fraction() * 2 ** -dice.pick([20, 24, 26, 30, 50]),
  extreme: (dice) => (dice.fraction() - 0.5) * dice.pick([1, 1e-150, 1e150, 1e-305, 1e305]),
};

for (const [kind, element] of Object.entries(ELEMENTS)) {
  test.serial(`unrolled code gives the library's bits and messages for ${kind} elements`, (t) => {
    for (let seed = 1; seed <= SEEDS / 4; seed++) {
      const dice = new Dice(seed);
      const [n, m] = [1 + (seed % 8), dice.between(1, 8)];
      const bounds = { a: [n, n], b: [n, n], c: [n, m], d: [m, n], v: [n], w: [m] };
      const data = Array.from({ length: 2 * n * (n + m) + n + m }, () => element(dice));
      const choices = [
        'a = a * b',
        'b = c * d',
        'v = c * w',
        'w = v * c',
        'v = a * v',
        'd = trn(c)',
        'a = trn(a)',
        'a = a - b',
        'b = a + a',
        'c = (1.1) * c',
        'b = a',
        'b = idn',
        'w = con',
        `c = zer(${n},${m})`,
      ];
      const statements = [dice.pick(['b = inv(a)', 'a = inv(a)']), dice.pick(choices), dice.pick(choices)].map(
        (each) => `mat ${each}`,
      );
      const [straight, library] = [false, true].map((isHidden) => outcomeOf(bounds, data, statements, isHidden));
      t.is(straight.output, library.output, `seed ${seed}`);
      t.deepEqual(
        straight.calls.filter((routine) => routine !== 'matInvert'),
        [],
      );
    }
  });
}

test('an order of 9 is left to the library', (t) => {
  t.deepEqual(outcomeOf({ a: [9, 9] }, new Array(81).fill(1), ['mat a = a * a'], false).calls, ['matMultiply']);
});

test('so is an array that an operand of other bounds resizes', (t) => {
  const { output, calls } = outcomeOf({ a: [3], b: [2] }, [1, 2, 3, 4, 5], ['mat a = b', 'mat a = a + a'], false);
  t.deepEqual(calls, ['matCopy', 'matAdd']);
  t.deepEqual(output.match(/\d+/g), ['8', '10', '4', '5', '0']);
});
