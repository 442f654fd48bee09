import test from 'ava';
import { Dice } from '../../../conformance/testing/dice.js';
import { image } from '../../../runtime/library/image.js';
import { anySize, libraryMachine } from '../../../runtime/library/testing/library-machine.js';
import { rewriteBlock } from '../../ir/builder.js';
import { reversePostorder } from '../../ir/graph.js';
import { applyReplacements } from '../../ir/operands.js';
import { isSame, run } from '../../ir/testing/evaluator.js';
import { BOUNDARIES, functionOf } from '../../ir/testing/operations.js';
import { verify } from '../../ir/verify.js';
import { changes, loop } from '../testing/hot-loops.js';
import { expandMathCall } from './math-fast-paths.js';
import { simplify } from './simplify.js';

const machine = libraryMachine();
const segments = [{ address: 0, bytes: new Uint8Array(machine.memory.buffer, 0, image.end).slice() }];
const SAMPLES = 400 * Number(process.env.BASJIT_FUZZ_SCALE ?? 1);

/**
 * Builds a function that is a routine's fast path. By default a `refine` hides that the second argument is a parameter,
 * since such an exponent would be taken for a whole one.
 */
function fastPathOf(routine, exponentOf = (builder, given) => builder.op('refine', given)) {
  const func = functionOf(image.routines[routine].parameters, 'f64', (builder, x, ...others) =>
    builder.call(routine, x, ...others.map((other) => exponentOf(builder, other))),
  );
  for (const block of reversePostorder(func))
    rewriteBlock(
      func,
      block,
      (value, builder, keep) => (value.op === 'call' && (value.replacement = expandMathCall(value, builder))) || keep(),
    );
  applyReplacements(reversePostorder(func));
  simplify(func);
  verify(func);
  return func;
}

for (const [routine, { fastPath, parameters }] of Object.entries(image.routines)) {
  if (!fastPath || parameters.length > 2) continue;
  test(`the fast path of ${routine} gives the routine's bits, and is safe on any argument`, (t) => {
    const [func, dice] = [fastPathOf(routine), new Dice(1)];
    const draw = () => {
      const size = dice.weighted([
        [6, () => anySize(dice, -6, 4)],
        [1, () => anySize(dice)],
        [1, () => dice.pick([87, 256, 700, 2 ** 20, 1, 0.125, 2 ** -1022]) * (1 + dice.between(-2, 2) * 2 ** -52)],
        [1, () => (dice.between(0, 40) * Math.PI) / 4],
        [1, () => dice.pick(BOUNDARIES.f64)],
      ]);
      const x = dice.chance(0.8) ? size : -size;
      return routine.startsWith('single') ? Math.fround(x) : x;
    };
    const taken = Array.from({ length: SAMPLES }, () => parameters.map(draw))
      .map((args) => ({ args, ...run(func, args, { segments }) }))
      .filter(({ calls }) => calls.length === 0);
    t.true(taken.length > SAMPLES / 3);
    t.deepEqual(
      taken.filter(({ args, result }) => !isSame(result, machine.exports[routine](...args))).map(({ args }) => args),
      [],
    );
  });
}

for (const routine of ['power', 'singlePower']) {
  const round = routine === 'power' ? Number : Math.fround;
  test(`${routine} of a small exponent, constant or not, is computed in line with the routine's bits`, (t) => {
    const dice = new Dice(1);
    const bases = [...BOUNDARIES.f64, 2 ** 64, 2 ** 512, 2 ** -70, 2 ** -530, -3, 4097];
    bases.push(...Array.from({ length: 30 }, () => anySize(dice, -6, 6)));
    const cases = [
      ...[2, 3].map((y) => [y, (_, given) => given]),
      ...[2, 3, 0.5, ...(routine === 'power' ? [] : [1, 4, -3])].map((y) => [y, (builder) => builder.f64(y)]),
    ];
    for (const [y, exponentOf] of cases) {
      const func = fastPathOf(routine, exponentOf);
      const taken = bases
        .map((x) => ({ x: round(x), ...run(func, [round(x), y], { segments }) }))
        .filter(({ calls }) => calls.length === 0);
      t.true(taken.length >= 30);
      t.deepEqual(
        taken.filter(({ x, result }) => round(result) !== round(machine.exports.power(x, y))),
        [],
      );
    }
  });
}

test('a sine in a loop needs no call', changes, 'math-fast-paths', loop('let s=s+sin(i)'), /^call/, [1, 0]);
test(
  'a sine and a cosine of one angle share their argument reduction',
  changes,
  'math-fast-paths',
  loop('let s=s+sin(i)+cos(i)'),
  /^reinterpret i64/,
  [0, 3],
);
test('a constant whole power is left to the routine', changes, 'math-fast-paths', loop('let s=s+i^5'), /^call/, [1, 1]);
test('a power that may be a square needs no call', changes, 'math-fast-paths', loop('let s=s+i^m'), /^call/, [1, 0]);
