import { join } from 'node:path';
import { basjit, netOfStartUp, peakBytes, PROGRAMS, runOnce, watchingMemory } from './measure.js';
import { mebibytes, milliseconds, table, times } from './table.js';

const SIEVES = { multics: 'sieve.basic', beysik: 'sieve.beysik', bas: 'sieve.bas' };

export function benchSieves(): void {
  const row = table('The same sieve', 'Time', 'Against Multics');
  const commands = Object.entries(SIEVES).map(([dialect, file]) =>
    basjit('run', '--dialect', dialect, join(PROGRAMS, file)),
  );
  const results = netOfStartUp(commands, 10_000, 0);
  Object.keys(SIEVES).forEach((dialect, at) =>
    row(dialect, milliseconds(results[at].seconds), times(results[at].seconds / results[0].seconds)),
  );
}

const DIRECT_LINES = {
  beysik: { first: 'LET S=0', line: (n: number) => `LET S=S+${n}-INT(${n}/2)*2`, last: 'PRINT S' },
  gwbasic: { first: 'S=0', line: (n: number) => `S=S+${n}-INT(${n}/2)*2`, last: 'PRINT S' },
  multics: { first: 's=0', line: (n: number) => `s=s+${n}-int(${n}/2)*2`, last: 'print s' },
  bas: { first: 's=0', line: (n: number) => `s=s+${n}-int(${n}/2)*2`, last: 'print s' },
};
const [FEW, MANY] = [2000, 10_000];

/** Every line differs, so that each is compiled. */
export function benchDirectMode(): void {
  const row = table('Direct mode', 'A warm line', `Peak memory, ${FEW} lines`, `${MANY} lines`);
  for (const [dialect, { first, line, last }] of Object.entries(DIRECT_LINES)) {
    const [few, many] = [FEW, MANY].map((count) => {
      const lines = [first, ...Array.from({ length: count }, (_, n) => line(n)), last];
      const result = runOnce(watchingMemory('repl', '--dialect', dialect), `${lines.join('\n')}\n`);
      if (result.numbers.at(-1) !== count / 2) throw new Error(`${dialect} counted ${result.numbers} odd numbers`);
      return result;
    });
    const perLine = (many.seconds - few.seconds) / (MANY - FEW);
    row(dialect, milliseconds(perLine), mebibytes(peakBytes(few)), mebibytes(peakBytes(many)));
  }
}
