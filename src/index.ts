/** The package `basjit`, which compiles and runs BASIC. Its types may refer only to files that the package ships. */
import { Embedding } from '../runtime/api/embedding.js';
import { loadModule, runModule } from '../runtime/api/modules.js';
import { nodePlatform } from '../runtime/api/node-platform.js';
import { checkOptions, RUN_RULES } from '../runtime/api/options.js';
import { BasicError, type Library, type RunOptions, type RunResult } from '../runtime/api/types.js';
import { isWasm } from '../runtime/host/module-file.js';
import { COMPILE_RULES, compileSource, SOURCE_RULES } from './api/compile.js';
import { runSource } from './api/run-source.js';
import type { Compiled, CompileOptions, Diagnostic, SourceOptions } from './api/types.js';
import { isError } from './source/diagnostic.js';
import { renderDiagnostics } from './source/render.js';

export { BasicError } from '../runtime/api/types.js';
export type { CallResult, Library, Output, RunOptions, RunResult, Sub, Value } from '../runtime/api/types.js';
export type { Compiled, CompileOptions, Diagnostic, Dialect, SourceOptions } from './api/types.js';

/** Compiles a program to a module that stands alone, as `basjit build` does. */
export function compile(source: string | Uint8Array, options: CompileOptions = {}): Compiled {
  checkOptions(options, COMPILE_RULES);
  const { files, externalCalls = false } = options;
  return compileSource(source, options, new Embedding(nodePlatform, { files }).system.files, externalCalls);
}

/** Runs a main program to its end, from its source or from a module. */
export function run(program: string | Uint8Array, options: SourceOptions & RunOptions = {}): RunResult {
  const embedding = embed(options);
  return isModule(program) ? runModule(program, embedding) : runSource(program, options, embedding);
}

/** Readies the subprograms of a source or a module to be called. */
export function load(program: string | Uint8Array, options: SourceOptions & RunOptions = {}): Library {
  const embedding = embed(options);
  if (isModule(program)) return loadModule(program, embedding);
  const { module, diagnostics } = compileSource(program, options, embedding.system.files, true);
  if (!module) throw new BasicError(formatDiagnostics(diagnostics.filter(isError)).trimEnd());
  return loadModule(module, embedding);
}

/** Diagnostics as the command line shows them. */
export function formatDiagnostics(diagnostics: readonly Diagnostic[]): string {
  return renderDiagnostics(diagnostics);
}

function embed(options: SourceOptions & RunOptions): Embedding {
  checkOptions(options, { ...SOURCE_RULES, ...RUN_RULES });
  return new Embedding(nodePlatform, options);
}

const isModule = (program: string | Uint8Array): program is Uint8Array =>
  program instanceof Uint8Array && isWasm(program);
