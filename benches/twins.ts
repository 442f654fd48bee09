/** Times BASIC programs against their twins in C. */
import { join } from 'node:path';
import { type Command, compileTwin, meanOf, netOfStartUp, onOneThread, PROGRAMS } from './measure.js';
import { milliseconds, table, times } from './table.js';
import { hasWasmer, onWasmer } from './wasmer.js';

/**
 * For each program: its kind, and its input for a trivial run, a scaled-down one and the full one. A program is
 * NAME.bas if its name starts with `gw-`, and otherwise NAME.basic. Its twin is NAME.c.
 */
export type Benchmarks = Record<string, [kind: string, trivial: number, small: number, full: number]>;

export function benchAgainstTwins(title: string, folder: string, benchmarks: Benchmarks, names: string[]): void {
  if (names.length === 0) return;
  const engines = { basjit: onOneThread, ...(hasWasmer() && { wasmer: onWasmer }) };
  const row = table(title, 'gcc -O2', 'basjit', ...Object.keys(engines).map((engine) => `${engine} / gcc`));
  const results = names.map((name) => {
    const [kind, trivial, , full] = benchmarks[name];
    const file = fileOf(name, folder);
    const commands = [twinOf(file), ...Object.values(engines).map((commandFor) => commandFor(file))];
    const [c, ...ours] = netOfStartUp(commands, full, trivial).map(({ seconds }) => seconds);
    if (Math.min(c, ...ours) <= 0) throw new Error(`${name} is too quick to time on a machine this busy`);
    const ratios = ours.map((seconds) => seconds / c);
    row(`${name} (${kind})`, milliseconds(c), milliseconds(ours[0]), ...ratios.map(times));
    return { name, ratios };
  });
  const summarize = (heading: string, some: typeof results, combine: (ratios: number[]) => number): void => {
    const columns = Object.keys(engines).map((_, at) => some.map(({ ratios }) => ratios[at]));
    if (some.length > 1) row(heading, '', '', ...columns.map(combine).map(times));
  };
  const inGwBasic = results.filter(({ name }) => isGwBasic(name));
  summarize('Geometric mean of all', results, meanOf);
  summarize('Geometric mean of those in GW-BASIC', inGwBasic, meanOf);
  summarize('Worst', results, (ratios) => Math.max(...ratios));
}

const isGwBasic = (name: string): boolean => name.startsWith('gw-');

export const fileOf = (name: string, folder = PROGRAMS): string =>
  join(folder, `${name}.${isGwBasic(name) ? 'bas' : 'basic'}`);

export function twinOf(file: string): Command {
  const twin = compileTwin(file);
  if (!twin) throw new Error(`the twin of ${file} needs gcc, and must compile`);
  return twin;
}
