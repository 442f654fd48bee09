import { BOOLEAN, isContents, isString, type Rules, RUN_RULES } from '../../runtime/api/options.js';
import type { Files } from '../../runtime/host/system.js';
import { analyzeSource } from '../driver/analyze.js';
import { DIALECT_NAMES } from '../driver/dialects.js';
import { generate, linkingFrom } from '../driver/generate.js';
import type { RunSettings } from '../driver/run.js';
import type { Source } from '../source/decode.js';
import type { Compiled, CompileOptions, SourceOptions } from './types.js';

const DEFAULT_FILE = 'program';

const isDialect = (value: unknown): boolean => DIALECT_NAMES.some((name) => name === value);

export const SOURCE_RULES: Rules<SourceOptions> = {
  file: ['a string', isString],
  dialect: [`one of ${DIALECT_NAMES.join(', ')}`, isDialect],
  strict: BOOLEAN,
  extended: BOOLEAN,
  optimize: BOOLEAN,
};

export const COMPILE_RULES: Rules<CompileOptions> = { ...SOURCE_RULES, files: RUN_RULES.files, externalCalls: BOOLEAN };

export function sourceOf(contents: unknown, { file = DEFAULT_FILE }: SourceOptions): Source {
  if (!isContents(contents)) throw new TypeError('the program must be a string or a Uint8Array');
  return { file, contents };
}

export function settingsOf({ dialect, strict = false, extended = false, optimize = true }: SourceOptions): RunSettings {
  return { dialect, strict, extended, optimize };
}

/** Compiles a source, and links in those `files` that it names by constants in `call`, CHAIN and RUN. */
export function compileSource(contents: unknown, options: SourceOptions, files: Files, hasHost: boolean): Compiled {
  const settings = settingsOf(options);
  const { analysis, diagnostics, dialect } = analyzeSource(sourceOf(contents, options), settings);
  if (!analysis) return { module: undefined, diagnostics, dialect };
  const generated = generate(analysis, { ...linkingFrom(files), optimize: settings.optimize, hasHost });
  return { module: generated.output?.bytes, diagnostics: [...diagnostics, ...generated.diagnostics], dialect };
}
