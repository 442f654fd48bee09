import type { LanguageOptions } from '../lowering/target.js';
import { readLines, type Source } from '../source/decode.js';
import type { Diagnostic, SourceLine } from '../source/diagnostic.js';
import { ambiguityIn, analyzeSource } from './analyze.js';
import { type DialectName, FRONT_ENDS } from './dialects.js';

export interface SessionStart {
  readonly dialect: DialectName;
  readonly lines: readonly SourceLine[];
  /** The first words of a session at a terminal. */
  readonly greeting: string;
}

/**
 * Finds the dialect and the lines with which a session starts from a file. The dialect is the one that `run` would
 * take, or else the best fit. The session reports faulty lines itself, so the diagnostics here only say why the file
 * has no lines, or that its dialect is a guess or in doubt.
 */
export function startOfSession(
  source: Source,
  options: LanguageOptions & { readonly dialect?: DialectName },
): { start?: SessionStart; diagnostics: readonly Diagnostic[] } {
  const analyzed = options.dialect ? { dialect: options.dialect, diagnostics: [] } : analyzeSource(source, options);
  const { dialect, diagnostics } = analyzed;
  if (!dialect || ambiguityIn(analyzed)) return { diagnostics };
  const { title, directMode } = FRONT_ENDS[dialect];
  const lines = FRONT_ENDS[dialect].read?.(source) ?? readLines(source);
  if ('severity' in lines) return { diagnostics: [lines] };
  return {
    start: { dialect, lines, greeting: `${title}. ${directMode.greeting}` },
    diagnostics: diagnostics.filter(({ code }) => code === 'dialect-guessed'),
  };
}
