import { isDeepStrictEqual } from 'node:util';
import test from 'ava';
import { printProgram } from '../ir/print.js';
import { run } from '../ir/testing/evaluator.js';
import { verify } from '../ir/verify.js';
import { optimizeFunction } from './pipeline.js';
import { randomFunction, SURROUNDINGS } from './testing/random-function.js';

const COUNT = 3000 * Number(process.env.BASJIT_FUZZ_SCALE ?? 1);
const BATCH = 1000;

function outcomeOf(func, args) {
  try {
    const { result, fault, calls, memory } = run(func, args, SURROUNDINGS);
    return { result: result === 0 ? 0 : result, fault, calls, memory };
  } catch (error) {
    return { error: error.message };
  }
}

for (let start = 1; start <= COUNT; start += BATCH) {
  test.serial(`the evaluator sees no change in the functions of seeds ${start} to ${start + BATCH - 1}`, async (t) => {
    for (let seed = start; seed < start + BATCH; seed++) {
      const { func, inputs } = randomFunction(seed);
      const expected = inputs.map((args) => outcomeOf(func, args));
      optimizeFunction(func);
      verify(func);
      inputs.forEach((args, at) => {
        const actual = outcomeOf(func, args);
        if (!actual.error && isDeepStrictEqual(actual, expected[at])) return;
        const listing = printProgram({ functions: [randomFunction(seed).func, func] });
        t.deepEqual(actual, { ...expected[at], error: undefined }, `seed ${seed}, on ${args}\n${listing}`);
      });
    }
    t.pass();
    // Lets the runner report progress.
    await new Promise(setImmediate);
  });
}
