import { setTimeout } from 'node:timers/promises';

/** Waits until `holds`. ava's own time-out ends a wait that is in vain. */
export async function until(holds) {
  while (!holds()) await setTimeout(10);
}

export const preloading = (name) => ['--import', new URL(name, import.meta.url).href];
