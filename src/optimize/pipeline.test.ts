import { isDeepStrictEqual } from 'node:util';
import test from 'ava';
import { Graph } from '../ir/dominators.js';
import { Loops } from '../ir/loops.js';
import { printProgram } from '../ir/print.js';
import { combinations } from '../ir/testing/operations.js';
import { verify } from '../ir/verify.js';
import { PASSES } from './pipeline.js';
import { compiled, hotLoops, loop } from './testing/hot-loops.js';
import { optimized, outcomeOf } from './testing/outcome.js';
import { randomFunction } from './testing/random-function.js';

const COUNT = 3000 * Number(process.env.BASJIT_FUZZ_SCALE ?? 1);
const BATCH = 1000;
const tally = new Map();
const observe = (pass) => tally.set(pass, (tally.get(pass) ?? 0) + 1);

function outcomeOrError(func, args, memory) {
  try {
    return outcomeOf(func, args, memory);
  } catch (error) {
    return { error: error.message };
  }
}

const starts = Array.from({ length: COUNT / BATCH }, (_, batch) => 1 + batch * BATCH);

for (const [type, start] of combinations([['f64', 'f32'], starts])) {
  test.serial(
    `optimizing keeps the outcomes of the ${type} functions of seeds ${start} to ${start + BATCH - 1}`,
    async (t) => {
      for (let seed = start; seed < start + BATCH; seed++) {
        const { func, inputs } = randomFunction(seed, type);
        const expected = inputs.map((args) => outcomeOrError(func, args));
        const { memory } = optimized(func, observe);
        inputs.forEach((args, at) => {
          const actual = outcomeOrError(func, args, memory);
          if (!actual.error && isDeepStrictEqual(actual, expected[at])) return;
          const listing = printProgram({ functions: [randomFunction(seed, type).func, func] });
          t.deepEqual(actual, { ...expected[at], error: undefined }, `seed ${seed}, on ${args}\n${listing}`);
        });
      }
      t.pass();
      // Lets the runner report progress.
      await new Promise(setImmediate);
    },
  );
}

test.serial(
  'each pass has changed some of those functions, apart from those that need the library or a session',
  (t) => {
    t.log(Object.fromEntries(tally));
    t.deepEqual(
      ['speculate', 'generic-accesses', ...Object.keys(PASSES)].filter((name) => !tally.has(name)),
      ['character-fast-paths', 'string-fast-paths', 'lift-polls', 'math-fast-paths'],
    );
  },
);

test('a subroutine and a function in a loop leave no call and no switch', (t) => {
  const lines = [
    'def fnf(x)=x*x',
    'for i=1 to n',
    'gosub 8',
    'gosub 8',
    'next i',
    'print s',
    'stop',
    'let s=s+fnf(i)',
    'return',
  ];
  t.false(
    hotLoops(compiled(lines, true)[0])
      .flat()
      .some((item) => /^(invoke|switch|store)/.test(item)),
  );
});

test('a loop that is provably brief is not copied', (t) => {
  t.is(new Loops(new Graph(compiled(loop('let a(i)=b(i)'), true)[0])).all.length, 1);
});

test('a loop with two entries becomes reducible, with or without node splitting', (t) => {
  const lines = ['if n>0 then 3', 'let s=s+1', 'let s=s*2', 'if s<m then 2', 'print s'];
  for (const optimize of [true, false]) t.notThrows(() => compiled(lines, optimize).forEach(verify));
});
