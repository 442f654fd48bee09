import test from 'ava';
import { verify } from '../src/ir/verify.js';
import { buildSource, runModule } from './testing/harness.js';
import { randomProgram } from './testing/random-program.js';

/** For a long run: `SEEDS=1-30000 npx ava dist/conformance/differential.test.js`. */
const [first, last] = (process.env.SEEDS ?? '1-300').split('-').map(Number);
const BATCH = 50;

for (let start = first; start <= last; start += BATCH) {
  const end = Math.min(start + BATCH - 1, last);
  test.serial(`optimizing changes nothing in the programs of seeds ${start} to ${end}`, async (t) => {
    for (let seed = start; seed <= end; seed++) {
      const { source, options } = randomProgram(seed);
      const [optimized, plain] = [true, false].map((optimize) => {
        const { program, bytes, diagnostics } = buildSource(source, { ...options, optimize });
        t.truthy(program, `seed ${seed}: ${diagnostics[0]?.message}`);
        program.functions.forEach(verify);
        const { status, output } = runModule(bytes, options);
        return `${output}status ${status}`;
      });
      t.is(optimized, plain, `seed ${seed}`);
      t.notRegex(plain, /internal error|NaN|Infinity/, `seed ${seed}`);
    }
    // Lets the runner report progress.
    await new Promise(setImmediate);
  });
}
