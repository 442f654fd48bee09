import test from 'ava';
import { combinations } from '../src/ir/testing/operations.js';
import { verify } from '../src/ir/verify.js';
import { PASSES } from '../src/optimize/pipeline.js';
import { buildSource, runModule } from './testing/harness.js';
import { randomGwProgram } from './testing/random-gw-program.js';
import { randomKernels } from './testing/random-kernels.js';
import { randomProgram } from './testing/random-program.js';

/** For a long run: `SEEDS=1-30000 npx ava dist/conformance/differential.test.js`. */
const [first, last] = (process.env.SEEDS ?? '1-200').split('-').map(Number);
const BATCH = 50;
const tally = new Map();
const observe = (pass) => tally.set(pass, (tally.get(pass) ?? 0) + 1);

const GENERATORS = { '': randomProgram, 'GW-BASIC ': randomGwProgram, 'kernel ': randomKernels };
const starts = Array.from({ length: Math.ceil((last - first + 1) / BATCH) }, (_, batch) => first + batch * BATCH);

for (const [[kind, generate], start] of combinations([Object.entries(GENERATORS), starts])) {
  const end = Math.min(start + BATCH - 1, last);
  test.serial(`optimizing changes nothing in the ${kind}programs of seeds ${start} to ${end}`, async (t) => {
    for (let seed = start; seed <= end; seed++) {
      const { source, options } = generate(seed);
      const [optimized, plain] = [true, false].map((optimize) => {
        const { program, bytes, diagnostics } = buildSource(source, { ...options, optimize, observe });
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

test.serial('each pass has changed some of those programs', (t) => {
  t.log(Object.fromEntries(tally));
  t.deepEqual(
    // Only direct mode has polls.
    Object.keys(PASSES).filter((name) => name !== 'lift-polls' && !(tally.get(name) >= (last - first) / 20)),
    [],
  );
});
