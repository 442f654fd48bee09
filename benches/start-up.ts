import { ordinaryProgram, tangledProgram } from './large-programs.js';
import { basjit, type Measurement, peakBytes, quickest, runOnce, scratchFile, watchingMemory } from './measure.js';
import { mebibytes, milliseconds, table, times } from './table.js';

const ROUNDS = 15;

function checkAgainstUnoptimized(file: string, input: string, results: Measurement[]): void {
  const expected = runOnce(basjit('run', '--no-optimize', file), input).numbers.at(-1);
  if (results.some(({ numbers }) => numbers.at(-1) !== expected)) throw new Error(`${file} gives a wrong answer`);
}

export function benchStartUp(): void {
  const row = table('A 300-line program, whole process', 'Time', 'Against node -e 0');
  const [file, input] = [scratchFile('ordinary.basic', ordinaryProgram(300)), '10\n'];
  const commands = [[process.execPath, '-e', '0'], basjit('run', file), basjit('run', '--no-cache', file)];
  const results = quickest(
    commands.map((command) => ({ command, input })),
    ROUNDS,
  );
  checkAgainstUnoptimized(file, input, results.slice(1));
  ['node -e 0', 'Cached', 'First run'].forEach((title, at) =>
    row(title, milliseconds(results[at].seconds), times(results[at].seconds / results[0].seconds)),
  );
}

export function benchScaling(): void {
  const row = table('Tangled lines, first run', 'Time', 'Peak memory');
  const [small, large] = [1000, 10_000].map((length) => {
    const file = scratchFile(`tangled${length}.basic`, tangledProgram(length));
    const [result] = quickest([{ command: watchingMemory('run', '--no-cache', file) }], 3);
    checkAgainstUnoptimized(file, '', [result]);
    row(String(length), milliseconds(result.seconds), mebibytes(peakBytes(result)));
    return result;
  });
  row('Ratio', times(large.seconds / small.seconds), times(peakBytes(large) / peakBytes(small)));
}
