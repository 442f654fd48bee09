import test from 'ava';
import { INTEGERS, REALS } from '../../conformance/testing/random-expressions.js';
import { randomProgram } from '../../conformance/testing/random-program.js';
import { converse } from './testing/converse.js';

const SEEDS = 60;

/** Lines that show all the state that a generated program leaves, wherever it stopped. */
const SHOW_STATE = {
  bas: ['dump'],
  beysik: [
    ...[...INTEGERS, ...REALS, 'i0', 'i1', 'i2'].map((name) => `PRINT ${name}`),
    '99990 FOR Q=0 TO 16',
    '99991 PRINT A(Q);C(Q,Q);C(2,Q);C(Q,2)',
    '99992 NEXT Q',
    'RUN 99990',
  ],
};

test('optimized code leaves the same values in a session as unoptimized code, after an error too', (t) => {
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { source, options } = randomProgram(seed);
    const { dialect, input } = options;
    if (!(dialect in SHOW_STATE)) continue;
    const program = source.replace(/ done$/m, ' comment').split('\n');
    const replies = input.split('\n').slice(0, program.filter((line) => line.includes('input')).length);
    const lines = [...program, 'run', ...replies, ...SHOW_STATE[dialect]];
    const [optimized, unoptimized] = [true, false].map((optimize) => converse(dialect, lines, { optimize }).output);
    t.is(optimized, unoptimized, `seed ${seed}`);
  }
});
