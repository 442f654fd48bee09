/** Wherever a guard fails, a program goes on as it would without the optimizer. */
import test from 'ava';
import { verify } from '../../src/ir/verify.js';
import { seeds } from '../testing/differential.js';
import { buildSource, runModule } from '../testing/harness.js';
import { randomIntegers } from '../testing/random-integers.js';

const [first, last] = seeds('1-10');
const names = new Set();

for (let seed = first; seed <= last; seed++) {
  test.serial(`optimizing changes nothing in the program of seed ${seed}`, (t) => {
    const { source, dialect, inputs } = randomIntegers(seed);
    const [optimized, unoptimized] = [true, false].map((optimize) => {
      const { program, bytes, diagnostics } = buildSource(source, {
        dialect,
        extended: dialect === 'multics',
        optimize,
      });
      t.truthy(program, diagnostics[0]?.message);
      program.functions.forEach(verify);
      for (const { name } of program.functions) names.add(name.replace(/^.*\.|\d+$/g, ''));
      return inputs
        .map((input) => runModule(bytes, { input }))
        .map(({ output, status }) => `${output}status ${status}`);
    });
    t.deepEqual(optimized, unoptimized);
  });
}

test.serial('those programs have regions, targets, workers and arrays that may be given up', (t) => {
  t.deepEqual(
    ['loop', 'deopt', 'integers', 'toFloats'].filter((name) => !names.has(name)),
    [],
  );
});
