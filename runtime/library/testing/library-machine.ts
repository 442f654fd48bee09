import { memoryFiles } from '../../host/memory-system.js';
import { multics } from '../../../src/dialects/dartmouth/multics/dialect.js';
import { RuntimeInstance } from '../../../src/live/runtime-instance.js';

/** An instance of the whole library, whose routines a test can call. Its messages go nowhere. */
export function libraryMachine() {
  const streams = { read: () => 0, write: () => {}, isTerminal: () => false };
  const system = { streams, files: memoryFiles(new Map()), args: [], environment: {} };
  const settings = multics.settings({ strict: false, extended: false });
  return new RuntimeInstance(system, settings, {}, {}).machine;
}

const view = new DataView(new ArrayBuffer(8));

export function bitsOf(value) {
  view.setFloat64(0, value);
  return view.getBigUint64(0);
}

export function fromBits(bits) {
  view.setBigUint64(0, bits);
  return view.getFloat64(0);
}

/** A positive double whose power of two is spread evenly from `low` to `high`. */
export const anySize = (dice, low = -1074, high = 1023) =>
  (1 + Math.floor(dice.fraction() * 2 ** 20) / 2 ** 20 + dice.fraction() / 2 ** 20) * 2 ** dice.between(low, high);
