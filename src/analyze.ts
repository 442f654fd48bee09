import { basFrontEnd } from './dialects/bas/front-end.js';
import { beysikFrontEnd } from './dialects/beysik-script.js';
import { ecma55 } from './dialects/ecma55.js';
import { familyFrontEnd } from './dialects/family/front-end.js';
import type { Analysis, AnalysisOptions, DialectName, FrontEnd } from './dialects/front-end.js';
import { explainMicrosoft } from './dialects/microsoft.js';
import { multics } from './dialects/multics.js';
import { readLines, type Source } from './source/decode.js';
import { aboutFile, type Diagnostic, isError, type SourceLine } from './source/diagnostic.js';

export const FRONT_ENDS: Record<DialectName, FrontEnd> = {
  multics: familyFrontEnd(multics),
  ecma55: familyFrontEnd(ecma55),
  beysik: beysikFrontEnd,
  bas: basFrontEnd,
};

export interface Analyzed {
  /** Absent if there is an error. */
  readonly analysis?: Analysis;
  readonly diagnostics: readonly Diagnostic[];
  /** The dialect that was taken, or that fitted best. */
  readonly dialect?: DialectName;
}

/** The dialects that a file of this name may be in, likeliest first. */
export function candidatesFor(file: string): DialectName[] {
  const extension = /\.[^./\\]*$/.exec(file)?.[0].toLowerCase();
  if (extension === '.basic') return ['multics'];
  if (extension === '.beysik') return ['beysik'];
  return extension === '.bas' ? ['ecma55', 'multics', 'beysik', 'bas'] : ['multics', 'ecma55', 'beysik', 'bas'];
}

/** Decodes, parses and checks a file, in the dialect that is given or else in the one that its name and text show. */
export function analyzeSource(source: Source, options: AnalysisOptions & { readonly dialect?: DialectName }): Analyzed {
  const { file } = source;
  const lines = readLines(source);
  if (!Array.isArray(lines)) return { diagnostics: [lines] };
  const analyzeAs = (dialect: DialectName): Analysis => FRONT_ENDS[dialect].analyze(file, lines, options);
  const errorsIn = (analysis: Analysis): number => analysis.diagnostics.filter(isError).length;
  const titleOf = ({ dialect }: Analysis): string => FRONT_ENDS[dialect].title;

  const candidates = options.dialect ? [options.dialect] : candidatesFor(file);
  const tried = candidates.map(analyzeAs);
  const clean = tried.filter((analysis) => errorsIn(analysis) === 0);
  const chosen = clean.find(({ isSuspect }) => !isSuspect) ?? clean.at(0);
  if (chosen) {
    const others = clean.filter((analysis) => analysis !== chosen).map(titleOf);
    const note = aboutFile(
      file,
      'note',
      `taken as ${titleOf(chosen)}, though it also fits ${others.join(' and ')} (choose with --dialect)`,
    );
    return {
      analysis: chosen,
      dialect: chosen.dialect,
      diagnostics: others.length > 0 ? [note, ...chosen.diagnostics] : chosen.diagnostics,
    };
  }

  const closest = tried.reduce((best, analysis) => (errorsIn(analysis) < errorsIn(best) ? analysis : best));
  const fitting = candidatesFor('')
    .filter((dialect) => !candidates.includes(dialect))
    .map(analyzeAs)
    .find((analysis) => errorsIn(analysis) === 0 && !analysis.isSuspect);
  const microsoft = !fitting && closest.dialect !== 'bas' && explainMicrosoft(closest.diagnostics);
  if (microsoft) return { dialect: closest.dialect, diagnostics: [microsoft] };
  const note = fitting
    ? `this is valid ${titleOf(fitting)}: try --dialect ${fitting.dialect}`
    : tried.length > 1 && `these are its errors as ${titleOf(closest)}, which fits it best (choose with --dialect)`;
  return {
    dialect: closest.dialect,
    diagnostics: [...closest.diagnostics, ...(note ? [aboutFile(file, 'note', note)] : [])],
  };
}

/** The dialect for a session that starts with this file: the one its name demands, or the direct mode that fits best. */
export function directDialectOf(file: string, lines: readonly SourceLine[], options: AnalysisOptions): DialectName {
  const candidates = candidatesFor(file);
  if (candidates.length === 1) return candidates[0];
  const [asBeysik, asBas] = (['beysik', 'bas'] as const).map(
    (dialect) => FRONT_ENDS[dialect].analyze(file, lines, options).diagnostics.filter(isError).length,
  );
  return asBas < asBeysik ? 'bas' : 'beysik';
}
