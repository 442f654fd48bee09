/** Generated programs must do with strings what JavaScript does, with and without the optimizer. */
import test from 'ava';
import { verify } from '../../src/ir/verify.js';
import { buildSource, runModule } from '../testing/harness.js';
import { randomStrings } from '../testing/random-strings.js';

const [first, last] = (process.env.SEEDS ?? '1-30').split('-').map(Number);

test('programs that join, assign and compare strings print what a model says', async (t) => {
  const reached = new Set();
  const observe = (pass) => reached.add(pass);
  for (let seed = first; seed <= last; seed++) {
    const { source, options, expected } = randomStrings(seed);
    for (const optimize of [true, false]) {
      const { program, bytes, diagnostics } = buildSource(source, { ...options, optimize, observe });
      t.truthy(program, `seed ${seed}: ${diagnostics[0]?.message}`);
      program.functions.forEach(verify);
      const { output } = runModule(bytes, options);
      t.is(output.replaceAll('\n', ''), expected, `seed ${seed}, optimize: ${optimize}`);
    }
    // Lets the runner report progress.
    if (seed % 50 === 0) await new Promise(setImmediate).then(() => t.timeout(120_000));
  }
  t.true(reached.has('character-fast-paths') && reached.has('string-fast-paths'));
});
