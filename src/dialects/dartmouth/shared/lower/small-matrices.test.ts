import test from 'ava';
import { Dice } from '../../../../../conformance/testing/dice.js';
import { buildSource, runModule } from '../../../../../conformance/testing/harness.js';
import { instructionsOf } from '../../../../ir/graph.js';

const SEEDS = 60 * Number(process.env.BASJIT_FUZZ_SCALE ?? 1);

/** The statements that set `n`, by which each bound is raised, to 0. Without them the bounds are constant. */
const SIZINGS = {
  constant: undefined,
  hidden: ['let n = int(rnd)'],
  guessed: ['let n = 0'],
  misguessed: ['let n = 0', 'goto 6', 'let n = 1'],
};

function outcomeOf(bounds, data, statements, sizing) {
  const names = Object.keys(bounds);
  const setUp = sizing
    ? [...sizing, ...names.map((name) => `mat ${name} = zer(${bounds[name].map((bound) => `${bound} + n`)})`)]
    : [];
  const lines = [
    ...['setdigits 17', `dim ${names.map((name) => `${name}(${bounds[name]})`)}`],
    ...Array.from({ length: 12 }, (_, at) => setUp[at] ?? 'rem'),
    ...[`mat read ${names}`, 'for k = 1 to 1', ...statements, 'next k', `mat print ${names.join(';')};`, 'print det'],
    ...data.map((each) => `data ${each}`),
  ];
  const { bytes, program } = buildSource(lines.map((line, at) => `${at + 1} ${line}\n`).join(''), { extended: true });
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
      const [straight, library, guessing] = ['constant', 'hidden', seed % 3 ? 'guessed' : 'misguessed'].map((sizing) =>
        outcomeOf(bounds, data, statements, SIZINGS[sizing]),
      );
      t.is(straight.output, library.output, `seed ${seed}`);
      t.is(guessing.output, library.output, `seed ${seed}`);
      const mayCall = n * n * Math.max(n, m) > 6 ** 3 ? ['matInvert', 'matMultiply'] : ['matInvert'];
      t.deepEqual(
        straight.calls.filter((routine) => !mayCall.includes(routine)),
        [],
      );
    }
  });
}

test('a product of order 7 is left to the library, and so is a sum of order 9', (t) => {
  const callsOf = (order, statement) => outcomeOf({ a: [order, order] }, new Array(81).fill(1), [statement]).calls;
  t.deepEqual(
    [6, 7].map((order) => callsOf(order, 'mat a = a * a')),
    [[], ['matMultiply']],
  );
  t.deepEqual(
    [8, 9].map((order) => callsOf(order, 'mat a = a + a')),
    [[], ['matAdd']],
  );
});

test('an operand of other bounds resizes the target', (t) => {
  const { output } = outcomeOf({ a: [3], b: [2] }, [1, 2, 3, 4, 5], ['mat a = b', 'mat a = a + a']);
  t.deepEqual(output.match(/\d+/g), ['8', '10', '4', '5', '0']);
});

test('a matrix that is its own transpose or factor changes shape, whether or not its bounds are guessed', (t) => {
  for (const sizing of Object.values(SIZINGS)) {
    const statements = ['mat a = trn(a)', 'mat a = a * b'];
    const { output } = outcomeOf({ a: [2, 3], b: [2, 1] }, [1, 2, 3, 4, 5, 6, 1, 10], statements, sizing);
    t.deepEqual(output.match(/\d+/g), ['41', '52', '63', '1', '10', '0']);
  }
});

test('copies, and statements on vectors, need no routine at any size', (t) => {
  const statements = ['mat b = a', 'mat w = (3) * v', 'mat w = w - v', 'mat v = w + v', 'mat s = v * w', 'print s'];
  const bounds = { v: [20], w: [20], a: [9, 9], b: [9, 9] };
  const data = Array.from({ length: 202 }, (_, at) => at + 1);
  for (const sizing of [SIZINGS.constant, SIZINGS.hidden]) {
    const { output, calls } = outcomeOf(bounds, data, statements, sizing);
    const [v, a] = [data.slice(0, 20), data.slice(40, 121)];
    t.deepEqual(calls, []);
    // The squares from 1 to 20 add up to 2870.
    t.deepEqual(output.match(/\d+/g).map(Number), [
      6 * 2870,
      ...v.map((x) => 3 * x),
      ...v.map((x) => 2 * x),
      ...a,
      ...a,
      0,
    ]);
  }
});

test('vectors that do not fit are a fault', (t) => {
  const outputOf = (statement) => outcomeOf({ v: [20], w: [21] }, new Array(41).fill(1), [statement]).output;
  t.regex(outputOf('mat v = v + w'), /^Array error/m);
  t.regex(outputOf('mat s = v * w'), /^Array error/m);
  t.regex(outputOf('mat v = w'), /^Redimension/im);
});
