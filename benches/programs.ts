import { join } from 'node:path';
import { basjit, type Command, compileTwin, netOfStartUp, PROGRAMS, runOnce } from './measure.js';
import { milliseconds, table, times } from './table.js';

/** For each program: its kind, and its input for a trivial run, a scaled-down one and the full one. */
export const BENCHMARKS: Record<string, [kind: string, trivial: number, small: number, full: number]> = {
  product: ['linear algebra', 2, 40, 600],
  gauss: ['linear algebra', 2, 60, 1000],
  paths: ['graphs, in a sub', 2, 30, 500],
  heat: ['stencil', 1, 2, 4000],
  life: ['stencil', 1, 2, 9000],
  fft: ['transform', 1, 2, 2000],
  heapsort: ['sorting', 2, 1000, 1_000_000],
  quicksort: ['sorting', 2, 1500, 2_000_000],
  insertion: ['sorting', 2, 300, 40_000],
  sieve: ['sieve', 1, 3, 10_000],
  queens: ['backtracking', 1, 8, 12],
  knapsack: ['dynamic programming', 1, 3, 10_000],
  bodies: ['particles', 1, 60, 200_000],
  oscillator: ['differential equation', 100, 3000, 10_000_000],
  mandelbrot: ['iteration', 1, 25, 1200],
  simpson: ['elementary functions', 2, 5000, 4_000_000],
  divisors: ['integers', 3, 5000, 2_000_000],
  collatz: ['integers', 1, 500, 1_000_000],
  spigot: ['integers', 1, 70, 4000],
  fibonacci: ['recursion', 1, 20, 39],
  hanoi: ['recursion', 1, 12, 25],
  darts: ['Monte Carlo', 1, 10_000, 20_000_000],
  distance: ['dynamic programming on characters', 1, 2, 4000],
  frames: ['small matrices', 1, 500, 1_000_000],
  gradients: ['linear algebra, in subs', 1, 2, 600],
  horner: ['a call to another file', 1, 1000, 15_000_000],
  factorial: ['digits in an array', 2, 150, 12_000],
  cycles: ['subscripts in arrays', 1, 3, 20_000],
  spiral: ['elementary functions', 1, 5000, 2_500_000],
  routes: ['graphs, with a heap', 1, 2, 40],
  clusters: ['union and find', 1, 3, 800],
  spline: ['interpolation, in a function', 1, 3, 4000],
  fermat: ['modular powers', 3, 2000, 3_000_000],
  centres: ['clustering', 1, 2, 600],
  strings: ['strings', 1, 500, 1_500_000],
  table: ['printing', 1, 10_000, 500_000],
  'gw-product': ['linear algebra', 2, 40, 900],
  'gw-complex': ['linear algebra, ON ERROR', 2, 40, 700],
  'gw-laplace': ['stencil with conditions', 1, 2, 30_000],
  'gw-fourier': ['transform', 2, 100, 6000],
  'gw-planck': ['elementary functions', 1, 4, 4000],
  'gw-orbit': ['differential equation', 1, 300, 2_000_000],
  'gw-sieve': ['sieve, ON ERROR', 1, 3, 8000],
  'gw-shell': ['sorting', 2, 500, 400_000],
  'gw-digits': ['digits in an array', 2, 100, 6000],
  'gw-ising': ['Monte Carlo', 1, 3, 4000],
  'gw-jacobi': ['eigenvalues', 2, 15, 200],
  'gw-tour': ['local search', 4, 50, 2400],
  'gw-check': ['bits', 1, 3, 10_000],
  'gw-words': ['hashing strings', 1, 500, 2_500_000],
  'gw-cipher': ['strings', 1, 20, 200_000],
  'gw-fractal': ['iteration, with PSET', 0, 1, 16],
  'gw-fern': ['little but PSET', 1, 1000, 16_000_000],
};

const isGwBasic = (name: string): boolean => name.startsWith('gw-');
export const fileOf = (name: string): string => join(PROGRAMS, `${name}.${isGwBasic(name) ? 'bas' : 'basic'}`);
export const meanOf = (ratios: number[]): number =>
  Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);

/** Each program beside its C twin, and beside an interpreter. */
export function benchPrograms(isWanted: (name: string) => boolean): void {
  const wanted = Object.entries(BENCHMARKS).filter(([name]) => isWanted(name));
  if (wanted.length === 0) return;
  const row = table('Program', 'gcc -O2', 'basjit', 'basjit / gcc', 'bwbasic / gcc');
  const results = wanted.map(([name, [kind, trivial, small, full]]) => {
    const file = fileOf(name);
    const twin = compileTwin(name);
    if (!twin) throw new Error('the benchmarks need gcc');
    const [c, ours] = netOfStartUp([twin, basjit('run', file)], full, trivial);
    if (c.seconds <= 0 || ours.seconds <= 0) throw new Error(`${name} is too quick to time on a machine this busy`);
    const ratio = ours.seconds / c.seconds;
    const interpreted = interpreterRatio(file, twin, [trivial, small, full], c.seconds);
    row(`${name} (${kind})`, milliseconds(c.seconds), milliseconds(ours.seconds), times(ratio), interpreted);
    return { name, ratio };
  });
  for (const [title, some] of [
    ['all', results],
    ['those in GW-BASIC', results.filter(({ name }) => isGwBasic(name))],
  ] as const)
    if (some.length > 1) row(`Geometric mean of ${title}`, '', '', times(meanOf(some.map(({ ratio }) => ratio))));
}

/**
 * How many times longer than `seconds` bwbasic would take. Its time for the scaled-down run is scaled up by how often
 * the hottest line runs. The result is a dash if bwbasic is not installed or cannot get the answer: it misreads some
 * programs into endless loops.
 */
function interpreterRatio(file: string, twin: Command, [trivial, small, full]: number[], seconds: number): string {
  const iterations = (size: number): number => {
    const { messages } = runOnce(basjit('run', '--profile', file), `${size}\n`);
    return Number(/^\s*([\d,]+)\s/m.exec(messages)?.[1].replaceAll(',', ''));
  };
  try {
    const [, interpreted] = netOfStartUp([twin, ['timeout', '20', 'bwbasic', file]], small, trivial, 1);
    const [few, some, many] = [trivial, small, full].map(iterations);
    return times((interpreted.seconds * (many - few)) / (some - few) / seconds);
  } catch {
    return '–';
  }
}
