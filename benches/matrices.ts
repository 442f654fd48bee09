import { join } from 'node:path';
import { basjit, type Command, compileTwin, type Measurement, netOfStartUp, onOneThread, PROGRAMS } from './measure.js';
import { milliseconds, table, times } from './table.js';

const PRODUCT = join(PROGRAMS, 'mat-product.basic');
const INVERSE = join(PROGRAMS, 'mat-inverse.basic');
const REPEATS = 8;
const ROUNDS = 5;
/** Both the product and the inverse of order 1000 take this many operations. */
const OPERATIONS = 2e9;

/** Compares `MAT` on all cores with `MAT` on one, with OpenBLAS if that is installed, and with plain C. */
export function benchMatrices(): void {
  const row = table('1000 × 1000', 'Time', 'GFLOP/s', 'basjit / it', 'Residual');
  const compare = (file: string, title: string, rivals: Record<string, Command | undefined>): void => {
    const all = { 'basjit on one thread': onOneThread(file), ...rivals };
    const present = Object.entries(all).flatMap(([rival, command]) => (command ? { rival, command } : []));
    const ours = basjit('run', file);
    const results = netOfStartUp([ours, ...present.map(({ command }) => command)], REPEATS, 0, ROUNDS);
    results.forEach(({ seconds, numbers }: Measurement, at) =>
      row(
        `${title}, ${present[at - 1]?.rival ?? 'basjit'}`,
        milliseconds(seconds / REPEATS),
        ((OPERATIONS * REPEATS) / seconds / 1e9).toFixed(1),
        at > 0 ? times(results[0].seconds / seconds) : '',
        numbers.at(-2)?.toExponential(1) ?? '',
      ),
    );
  };
  compare(PRODUCT, 'MAT *', { OpenBLAS: compileTwin(PRODUCT, '-lopenblas') });
  compare(INVERSE, 'MAT INV', {
    OpenBLAS: compileTwin(INVERSE, '-DOPENBLAS', '-lopenblas'),
    'plain C Gauss-Jordan': compileTwin(INVERSE),
  });
}
