/** `run` and `load` for built modules, on either platform. */
import { ENTRY_POINTS } from '../abi/module-format.js';
import { checkModule } from '../host/module-file.js';
import { Embedding } from './embedding.js';
import { openLibrary } from './library.js';
import { checkOptions, RUN_RULES } from './options.js';
import type { Platform } from './platform.js';
import { BasicError, type Library, type RunOptions, type RunResult } from './types.js';

export function runModule(module: Uint8Array, embedding: Embedding): RunResult {
  return embedding.runProgram(() => {
    const machine = embedding.instantiate(checked(module));
    if (!machine.exports[ENTRY_POINTS.start]) throw noMainProgram();
    return { machine, run: () => machine.runMain() };
  });
}

export const noMainProgram = (): BasicError =>
  new BasicError('the program has only subprograms, and no main program to run: use load');

/** The bytes are copied, since they are used again after a failed call. */
export function loadModule(module: Uint8Array, embedding: Embedding): Library {
  return openLibrary(new Uint8Array(embedding.starting(() => checked(module))), embedding);
}

export function embed(platform: Platform, options: RunOptions): Embedding {
  checkOptions(options, RUN_RULES);
  return new Embedding(platform, options);
}

function checked(module: unknown): Uint8Array {
  if (!(module instanceof Uint8Array))
    throw new TypeError('the module must be a Uint8Array, from compile or from "basjit build"');
  checkModule(module);
  return module;
}
