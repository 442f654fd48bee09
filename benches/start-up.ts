import { MENU_INPUT, menuProgram, ordinaryProgram, tangledProgram } from './large-programs.js';
import { basjit, type Measurement, peakBytes, quickest, runOnce, scratchFile, watchingMemory } from './measure.js';
import { mebibytes, milliseconds, table, times } from './table.js';

const ROUNDS = 15;

function checkAgainstUnoptimized(file: string, input: string, results: Measurement[]): void {
  const expected = runOnce(basjit('run', '--no-optimize', file), input).numbers.at(-1);
  if (results.some(({ numbers }) => numbers.at(-1) !== expected)) throw new Error(`${file} gives a wrong answer`);
}

export function benchStartUp(): void {
  const row = table('300 lines, whole process', 'Time', 'Against node -e 0');
  const input = '10\n';
  const files = {
    Tangled: scratchFile('tangled.basic', tangledProgram(300)),
    Nested: scratchFile('nested.basic', ordinaryProgram(300)),
  };
  const commands = Object.values(files).flatMap((file) => [basjit('run', file), basjit('run', '--no-cache', file)]);
  const [bare, ...results] = quickest(
    [[process.execPath, '-e', '0'], ...commands].map((command) => ({ command, input })),
    ROUNDS,
  );
  const show = (title: string, { seconds }: Measurement): void =>
    row(title, milliseconds(seconds), times(seconds / bare.seconds));
  show('node -e 0', bare);
  for (const [title, file] of Object.entries(files)) {
    const [cached, first] = results.splice(0, 2);
    checkAgainstUnoptimized(file, input, [cached, first]);
    show(`${title}, cached`, cached);
    show(`${title}, first run`, first);
  }
}

export function benchScaling(): void {
  const row = table('Large programs, first run', 'Time', 'Peak memory');
  const measure = (title: string, file: string, input = ''): Measurement => {
    const [result] = quickest([{ command: watchingMemory('run', '--no-cache', file), input }], 3);
    checkAgainstUnoptimized(file, input, [result]);
    row(title, milliseconds(result.seconds), mebibytes(peakBytes(result)));
    return result;
  };
  const [small, large] = [1000, 10_000].map((length) =>
    measure(`${length} tangled lines`, scratchFile(`tangled${length}.basic`, tangledProgram(length))),
  );
  row('Ratio', times(large.seconds / small.seconds), times(peakBytes(large) / peakBytes(small)));
  measure('5000 lines with ON ERROR and 30 CLEARs', scratchFile('menu.bas', menuProgram(5000)), MENU_INPUT);
}
