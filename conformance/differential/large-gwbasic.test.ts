/** A large program has cold statements, which are compiled differently. Unreachable lines make a small one large. */
import test from 'ava';
import { LARGE_PROGRAM } from '../../src/dialects/microsoft/gwbasic/check/cold-statements.js';
import { seeds } from '../testing/differential.js';
import { runSource } from '../testing/harness.js';
import { randomGwProgram } from '../testing/random-gw-program.js';

const PADDING = Array.from({ length: LARGE_PROGRAM / 20 }, (_, at) => `${60_000 + at} ${'END:'.repeat(20)}\n`).join('');
const [first, last] = seeds('1-25');

for (let seed = first; seed <= last; seed++) {
  test.serial(`padding changes nothing in the program of seed ${seed}`, (t) => {
    const { source, options } = randomGwProgram(seed);
    const [large, small] = [runSource(source + PADDING, options), runSource(source, { ...options, optimize: false })];
    t.deepEqual([large.output, large.status], [small.output, small.status]);
  });
}
