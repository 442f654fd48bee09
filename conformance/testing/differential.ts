/** Differential testing: a generated program must print the same with and without the optimizer. */
import test from 'ava';
import { verify } from '../../src/ir/verify.js';
import { PASSES } from '../../src/optimize/pipeline.js';
import { buildSource, runModule } from './harness.js';

/** For a long run: `SEEDS=1-30000 npx ava 'dist/conformance/differential/*.test.js'`. */
export const seeds = (usual: string): number[] => (process.env.SEEDS ?? usual).split('-').map(Number);
const [first, last] = seeds('1-200');
const BATCH = 50;

/**
 * For each generator, the passes that its programs seldom reach. Every other pass must change at least one function for
 * every 20 seeds.
 */
const SELDOM_REACHED = {
  dartmouth: ['character-fast-paths', 'string-fast-paths'],
  gwbasic: ['character-fast-paths', 'if-conversion'],
  kernels: ['hoist-subscripts'],
};

export function testGenerator(kind, generate) {
  const tally = new Map();
  const observe = (pass) => tally.set(pass, (tally.get(pass) ?? 0) + 1);
  for (let start = first; start <= last; start += BATCH) {
    const end = Math.min(start + BATCH - 1, last);
    test.serial(`optimizing changes nothing in the programs of seeds ${start} to ${end}`, async (t) => {
      for (let seed = start; seed <= end; seed++) compare(t, seed, generate(seed), observe);
      // Lets the runner report progress.
      await new Promise(setImmediate);
    });
  }

  test.serial('each pass has changed some of those programs', (t) => {
    t.log(Object.fromEntries(tally));
    // Only direct mode has polls.
    const passes = ['speculate', ...Object.keys(PASSES)].filter((name) => name !== 'lift-polls');
    const isRare = (name) => !(tally.get(name) >= (last - first) / 20);
    t.deepEqual(
      passes.filter((name) => isRare(name) && !SELDOM_REACHED[kind].includes(name)),
      [],
    );
    t.deepEqual(
      passes.filter((name) => Object.values(SELDOM_REACHED).every((names) => names.includes(name))),
      [],
    );
  });
}

function compare(t, seed, { source, options }, observe) {
  const [optimized, unoptimized] = [true, false].map((optimize) => {
    const { program, bytes, diagnostics } = buildSource(source, { ...options, optimize, observe });
    t.truthy(program, `seed ${seed}: ${diagnostics[0]?.message}`);
    program.functions.forEach(verify);
    const { status, output } = runModule(bytes, options);
    return `${output}status ${status}`;
  });
  t.is(optimized, unoptimized, `seed ${seed}`);
  t.notRegex(unoptimized, /internal error|NaN|Infinity/, `seed ${seed}`);
}
