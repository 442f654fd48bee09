/** `basjit/runtime`: runs built modules, without the compiler. In Node, `node-index.ts` takes its place. */
import { embed, loadModule, runModule } from './api/modules.js';
import { portablePlatform } from './api/platform.js';
import type { Library, RunOptions, RunResult } from './api/types.js';

export { BasicError } from './api/types.js';
export type { CallResult, Library, Output, RunOptions, RunResult, Sub, Value } from './api/types.js';

/** Runs a module's main program to its end. */
export function run(module: Uint8Array, options: RunOptions = {}): RunResult {
  return runModule(module, embed(portablePlatform, options));
}

/** Readies a module's subprograms to be called. */
export function load(module: Uint8Array, options: RunOptions = {}): Library {
  return loadModule(module, embed(portablePlatform, options));
}
