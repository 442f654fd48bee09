import { WARM_UP_PREFIX } from '../abi/module-format.js';
import type { Machine } from '../host/machine.js';

/** Enough iterations for the engine to find a function hot, and for a coarse clock to measure. */
const SPINS = 50_000;
/** Optimized, the spins take about 0.05 ms, and otherwise about 5 ms. */
const OPTIMIZED_MILLISECONDS = 1;
const MAX_WAIT_MILLISECONDS = 1500;

/**
 * Makes the browser optimize the program's functions before the program starts, since it never switches a running call
 * to optimized code. Each function with a loop is spun until it has become fast: see `addWarmUp` in `src/emit/page.ts`.
 */
export function warmUp(machine: Machine): void {
  const deadline = performance.now() + MAX_WAIT_MILLISECONDS;
  const isSlow = (name: string): boolean => {
    const start = performance.now();
    if (start > deadline) return false;
    machine.call(name, SPINS);
    return performance.now() - start > OPTIMIZED_MILLISECONDS;
  };
  let slow = Object.keys(machine.exports).filter((name) => name.startsWith(WARM_UP_PREFIX));
  while (slow.length > 0) slow = slow.filter(isSlow);
}
