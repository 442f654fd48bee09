import { BOOLEAN, isContents, isString, type Rules, RUN_RULES } from '../../runtime/api/options.js';
import type { Files } from '../../runtime/host/system.js';
import { type Analyzed, analyzeSource } from '../driver/analyze.js';
import { DIALECT_NAMES } from '../driver/dialects.js';
import { generate } from '../driver/generate.js';
import type { Source } from '../source/decode.js';
import { firstSource, namesIn } from '../source/find.js';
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

export function analyze(contents: unknown, options: SourceOptions): Analyzed {
  if (!isContents(contents)) throw new TypeError('the program must be a string or a Uint8Array');
  const { file = DEFAULT_FILE, dialect, strict = false, extended = false } = options;
  return analyzeSource({ file, contents }, { dialect, strict, extended });
}

/** Links in the `files` that constant names in `call`, CHAIN and RUN lead to. */
export function compileSource(source: unknown, options: SourceOptions, files: Files, hasHost: boolean): Compiled {
  const { analysis, diagnostics, dialect } = analyze(source, options);
  if (!analysis) return { module: undefined, diagnostics, dialect };
  const findFile = (paths: readonly string[]): Source | undefined => {
    const found = firstSource(files, paths);
    return found && 'contents' in found ? found : undefined;
  };
  const listFolder = (folder: string): string[] => namesIn(files, folder);
  const generated = generate(analysis, {
    optimize: options.optimize ?? true,
    others: [],
    findFile,
    listFolder,
    hasHost,
  });
  return { module: generated.output?.bytes, diagnostics: [...diagnostics, ...generated.diagnostics], dialect };
}
