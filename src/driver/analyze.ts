import { basFrontEnd } from '../dialects/bas/front-end.js';
import { beysikFrontEnd } from '../dialects/beysik/script.js';
import { familyFrontEnd } from '../dialects/dartmouth/analysis.js';
import { withAdvice } from '../dialects/dartmouth/slips.js';
import { ecma55 } from '../dialects/ecma55/dialect.js';
import type { Analysis, AnalysisOptions, DialectName, FrontEnd } from '../dialects/front-end.js';
import { multics } from '../dialects/multics/dialect.js';
import { readLines, type Source } from '../source/decode.js';
import { aboutFile, type Diagnostic, isError, type SourceLine } from '../source/diagnostic.js';
import { explainNoNumbers, explainTitle } from '../source/numbering.js';
import { explainMicrosoft } from './microsoft.js';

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
function candidatesFor(file: string): DialectName[] {
  const extension = /\.[^./\\]*$/.exec(file)?.[0].toLowerCase();
  if (extension === '.basic') return ['multics'];
  if (extension === '.beysik') return ['beysik'];
  return extension === '.bas' ? ['ecma55', 'multics', 'bas', 'beysik'] : ['multics', 'ecma55', 'bas', 'beysik'];
}

/** Decodes, parses and checks a file, in the dialect that is given or else in the one that its name and text show. */
export function analyzeSource(source: Source, options: AnalysisOptions & { readonly dialect?: DialectName }): Analyzed {
  const { file } = source;
  const lines = readLines(source);
  if (!Array.isArray(lines)) return { diagnostics: [lines] };
  const candidates = options.dialect ? [options.dialect] : candidatesFor(file);
  const known = new Map<DialectName, Reading>();
  const readingIn = (dialect: DialectName): Reading => {
    if (!known.has(dialect)) known.set(dialect, readAs(dialect, file, lines, options));
    return known.get(dialect) as Reading;
  };
  const readings = candidates.map(readingIn);
  const best = bestOf(readings);
  const { dialect } = best.analysis;

  // A valid bas file can start with a title of one word, which it takes for a name.
  const mayHaveTitle = !isValid(best) || (readings.length > 1 && /^\s*\w+\s*$/.test(lines.at(0)?.text ?? ''));
  const title = mayHaveTitle && explainTitle(lines, best.objections);
  if (title) {
    const listing = lines.slice(title.lineCount);
    const rest = bestOf(candidates.map((each) => readAs(each, file, listing, options)));
    return { dialect: rest.analysis.dialect, diagnostics: [title.error, ...errorsOf(rest, readingIn)] };
  }
  if (isValid(best)) {
    const others = readings.filter((reading) => reading !== best && reading.objections.length === 0).map(titleOf);
    const message = `taken as ${titleOf(best)}, though it also fits ${listed(others)} (choose with --dialect)`;
    const notes = others.length > 0 ? [aboutFile(file, 'note', 'dialect-guessed', message)] : [];
    if (lines.length === 0) notes[0] = aboutFile(file, 'warning', 'empty-file', 'The file is empty');
    return { analysis: best.analysis, dialect, diagnostics: [...notes, ...withOwners(best, readingIn)] };
  }
  const unnumbered = explainNoNumbers(lines);
  if (unnumbered && doesBetterNumbered(best, candidates, options)) return { dialect, diagnostics: [unnumbered] };
  if (readings.length === 1 && best.analysis.reportsOwnErrors && !options.lints)
    return { analysis: best.analysis, dialect, diagnostics: [] };

  const fitting = candidatesFor('')
    .map(readingIn)
    .find(({ analysis, objections }) => objections.length === 0 && !analysis.isSuspect);
  const relatives = readings.filter(({ analysis }) => analysis.dialect !== 'bas');
  // A guess at bas is weak evidence, since bas has few errors for anything.
  const microsoft = relatives.length > 0 && explainMicrosoft(best.analysis.diagnostics) && bestOf(relatives);
  const diagnostics = errorsOf(microsoft || best, readingIn);
  const note = fitting
    ? `this is valid ${titleOf(fitting)}: try --dialect ${fitting.analysis.dialect}`
    : readings.length > 1 && !microsoft && `checked as ${titleOf(best)}, which fits it best (choose with --dialect)`;
  return {
    dialect,
    diagnostics: note
      ? [...diagnostics, aboutFile(file, 'note', fitting ? 'other-dialect-fits' : 'dialect-guessed', note)]
      : diagnostics,
  };
}

/** The dialect for a session that starts with this file: the one its name demands, or the direct mode that fits best. */
export function directDialectOf(file: string, lines: readonly SourceLine[], options: AnalysisOptions): DialectName {
  const candidates = candidatesFor(file);
  if (candidates.length === 1) return candidates[0];
  if (lines.length === 0) return /\.bas$/i.test(file) ? 'bas' : 'beysik';
  const [bas, beysik] = (['bas', 'beysik'] as const).map((dialect) =>
    FRONT_ENDS[dialect].analyze(file, lines, options),
  );
  const lead = beysik.diagnostics.filter(isError).length - bas.diagnostics.filter(isError).length;
  return lead > 0 || (lead === 0 && !bas.isSuspect) ? 'bas' : 'beysik';
}

/** A file taken in one dialect. */
interface Reading {
  readonly analysis: Analysis;
  /** Its errors, and whatever else speaks against the dialect. */
  readonly objections: readonly Diagnostic[];
}

const isValid = ({ analysis }: Reading): boolean => !analysis.diagnostics.some(isError);
const titleOf = ({ analysis }: Reading): string => FRONT_ENDS[analysis.dialect].title;
const listed = (names: string[]): string => names.join(', ').replace(/, (?=[^,]*$)/, ' and ');

function readAs(dialect: DialectName, file: string, lines: readonly SourceLine[], options: AnalysisOptions): Reading {
  const analysis = FRONT_ENDS[dialect].analyze(file, lines, options);
  const errors = analysis.diagnostics.filter(isError);
  if (dialect !== 'bas' || errors.length > 0) return { analysis, objections: errors };
  // To bas any word is a name, so another dialect's keywords and slips show only as names that nothing sets.
  const { diagnostics } = options.lints ? analysis : basFrontEnd.analyze(file, lines, { ...options, lints: true });
  return { analysis, objections: diagnostics.filter(({ message }) => message.endsWith('never set')) };
}

function bestOf(readings: readonly Reading[]): Reading {
  const plausible = readings.length > 1 ? readings.filter((reading) => !isFaultyRelative(reading, readings)) : readings;
  const weightOf = (reading: Reading): number =>
    2 * reading.objections.length + (isValid(reading) ? 0 : 1) + (reading.analysis.isSuspect ? 1 : 0);
  return plausible.reduce((best, reading) => (weightOf(reading) < weightOf(best) ? reading : best));
}

/**
 * BEYSIK pairs its loops and finds its functions as it runs, so it accepts the faulty programs of its relatives.
 * An `END` line gives them away, since in BEYSIK that is a command.
 */
function isFaultyRelative({ analysis }: Reading, readings: readonly Reading[]): boolean {
  if (analysis.dialect !== 'beysik' || !analysis.lines.some(({ text }) => /^\s*\d+\s*end\s*$/i.test(text)))
    return false;
  return readings.some(({ objections }) => objections.length > 0 && objections.every(isAboutPairing));
}

const isAboutPairing = ({ message }: Diagnostic): boolean =>
  /^("for" without|"next" without|For-next|Undefined function)/.test(message);

/** Whether a file with no line numbers, which a direct mode would take as typed, does better as a numbered listing. */
function doesBetterNumbered(
  { analysis, objections }: Reading,
  candidates: DialectName[],
  options: AnalysisOptions,
): boolean {
  const { file, lines } = analysis;
  const numbered = lines.map((line, index) => ({ ...line, text: `${10 * (index + 1)} ${line.text}` }));
  return candidates.some((dialect) => readAs(dialect, file, numbered, options).objections.length < objections.length);
}

/** The diagnostics of a reading, with those that have one cause made one. */
function errorsOf(reading: Reading, readingIn: (dialect: DialectName) => Reading): readonly Diagnostic[] {
  const { dialect, lines, diagnostics } = reading.analysis;
  if (dialect === 'bas') return diagnostics;
  const unnumbered = dialect === 'beysik' ? undefined : explainNoNumbers(lines);
  return explainMicrosoft(diagnostics) ?? (unnumbered ? [unnumbered] : withOwners(reading, readingIn).map(withAdvice));
}

/** Has a diagnostic about another dialect's construct name that dialect, if it takes the line and does better on the file. */
function withOwners({ analysis, objections }: Reading, readingIn: (dialect: DialectName) => Reading): Diagnostic[] {
  const helps = (other: Reading, line: number): boolean =>
    other.objections.length < Math.max(1, objections.length) && other.objections.every((each) => each.line !== line);
  return analysis.diagnostics.map((diagnostic) => {
    const owner = analysis.owners?.get(diagnostic)?.find((each) => helps(readingIn(each), diagnostic.line));
    if (!owner) return diagnostic;
    const advice = `it belongs to ${FRONT_ENDS[owner].title}: try --dialect ${owner}`;
    return { ...diagnostic, hint: diagnostic.hint ? `${diagnostic.hint}; as it is, ${advice}` : advice };
  });
}
