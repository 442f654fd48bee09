import { WARM_UP_PREFIX } from '../abi/module-format.js';
import type { Machine } from '../host/machine.js';

/** Enough for the engine to call a function hot, and for a coarse clock to measure. */
const SPINS = 50_000;
/** Optimized, the spins take about 0.05 ms, and otherwise about 5 ms. */
const OPTIMIZED_MILLISECONDS = 1;
const MAX_WAIT_MILLISECONDS = 1500;

/** Has the engine optimize the program's loops before they start: see `addWarmUp` in the emitter. */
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
