import { basjit, netOfStartUp, runOnce, succeeds } from './measure.js';
import { BENCHMARKS } from './programs.js';
import { table, times } from './table.js';
import { fileOf, twinOf } from './twins.js';

const TWIN_ROUNDS = 3;

/** Each program under the interpreter bwbasic, if that is installed, beside its C twin. */
export function benchInterpreter(names: string[]): void {
  if (!succeeds(['which', 'bwbasic'])) return console.log('\nbwbasic is not installed.');
  const row = table('Interpreted', 'bwbasic / gcc');
  for (const name of names) row(name, estimateRatio(name));
}

/**
 * How many times longer than the twin bwbasic would take. Its time for the scaled-down run is scaled up by how often
 * the hottest line runs. The result is a dash if bwbasic cannot get the answer: it misreads some programs into endless
 * loops.
 */
function estimateRatio(name: string): string {
  const [, trivial, small, full] = BENCHMARKS[name];
  const file = fileOf(name);
  const twin = twinOf(file);
  const iterations = (size: number): number => {
    const { messages } = runOnce(basjit('run', '--profile', file), `${size}\n`);
    return Number(/^\s*([\d,]+)\s/m.exec(messages)?.[1].replaceAll(',', ''));
  };
  try {
    const [, interpreted] = netOfStartUp([twin, ['timeout', '20', 'bwbasic', file]], small, trivial, 1);
    const [c] = netOfStartUp([twin], full, trivial, TWIN_ROUNDS);
    const [few, some, many] = [trivial, small, full].map(iterations);
    return times((interpreted.seconds * (many - few)) / (some - few) / c.seconds);
  } catch {
    return '–';
  }
}
