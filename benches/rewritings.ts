/**
 * Times each benchmark against the same program written in other natural ways. A rewriting, `rewritings/NAME.HOW.basic`
 * or `.bas`, does the arithmetic of the benchmark NAME in the same order, so a gap between their times is the
 * compiler's doing.
 */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { BENCHES, meanOf, type Measurement, onOneThread, quickest } from './measure.js';
import { BENCHMARKS } from './programs.js';
import { milliseconds, table, times } from './table.js';
import { fileOf } from './twins.js';

const FOLDER = join(BENCHES, 'rewritings');
const ROUNDS = 3;
/** The first of these fills the cache. */
const START_UP_ROUNDS = 2;
/** A wider gap than this may be a slow spell of the machine, so its programs are timed again. */
const SUSPECT_RATIO = 1.3;

interface Version {
  readonly how: string;
  readonly file: string;
}

export function benchRewritings(names: string[]): void {
  const row = table('Rewritten', 'Fastest', 'Time', 'Slowest', 'Time', 'Slowest / fastest');
  const ratios = names.flatMap((name) => {
    const versions = [{ how: 'original', file: fileOf(name) }, ...rewritingsOf(name)];
    if (versions.length === 1) return [];
    const seconds = timeVersions(name, versions);
    const cells = (time: number): string[] => [versions[seconds.indexOf(time)].how, milliseconds(time)];
    const [fastest, slowest] = [Math.min(...seconds), Math.max(...seconds)];
    row(name, ...cells(fastest), ...cells(slowest), times(slowest / fastest));
    return slowest / fastest;
  });
  if (ratios.length < 2) return;
  row('Worst', '', '', '', '', times(Math.max(...ratios)));
  row('Geometric mean', '', '', '', '', times(meanOf(ratios)));
}

function rewritingsOf(name: string): Version[] {
  return readdirSync(FOLDER)
    .filter((entry) => entry.startsWith(`${name}.`))
    .map((entry) => ({ how: entry.split('.')[1], file: join(FOLDER, entry) }));
}

/** The seconds that each version takes, net of start-up. */
function timeVersions(name: string, versions: Version[]): number[] {
  const [, trivial, , full] = BENCHMARKS[name];
  const idle = versions.map(() => Infinity);
  const busy = versions.map(() => Infinity);
  const improve = (best: number[], size: number, rounds: number): void => {
    const jobs = versions.map(({ file }) => ({ command: onOneThread(file), input: `${size}\n` }));
    const runs = quickest(jobs, rounds);
    checkAnswers(versions, runs);
    runs.forEach(({ seconds }, at) => (best[at] = Math.min(best[at], seconds)));
  };
  const measure = (): number[] => {
    improve(idle, trivial, START_UP_ROUNDS);
    improve(busy, full, ROUNDS);
    return busy.map((seconds, at) => seconds - idle[at]);
  };
  const first = measure();
  const net = Math.max(...first) > SUSPECT_RATIO * Math.min(...first) ? measure() : first;
  if (Math.min(...net) <= 0) throw new Error(`${name} is too quick to time on a machine this busy`);
  return net;
}

/** The arithmetic is the same, so every digit must be. */
function checkAnswers(versions: Version[], runs: Measurement[]): void {
  const answers = runs.map(({ numbers }) => numbers.at(-1) ?? NaN);
  const wrong = answers.findIndex((answer) => answer !== answers[0]);
  if (wrong >= 0) throw new Error(`${versions[wrong].file} gives ${answers[wrong]}, not ${answers[0]}`);
}
