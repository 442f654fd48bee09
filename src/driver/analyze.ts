import type { Analysis, AnalysisOptions } from '../dialects/front-end.js';
import { readLines, type Source } from '../source/decode.js';
import { aboutFile, type Diagnostic } from '../source/diagnostic.js';
import { explainNoNumbers, explainTitle } from '../source/numbering.js';
import { listed } from '../source/render.js';
import { bestOf, candidatesFor, isValid, readAs, type Reading } from './choice.js';
import { BY_PRECEDENCE, type DialectName, FRONT_ENDS } from './dialects.js';
import { explainMicrosoft } from './microsoft.js';

export interface Analyzed {
  /** Absent if there is an error. */
  readonly analysis?: Analysis;
  readonly diagnostics: readonly Diagnostic[];
  /** The dialect that was taken, or that fitted best. */
  readonly dialect?: DialectName;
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
  const { dialect, analysis } = best;

  // To a lenient dialect, a title of one word is a name.
  const mayHaveTitle = !isValid(best) || (readings.length > 1 && /^\s*\w+\s*$/.test(lines.at(0)?.text ?? ''));
  const title = mayHaveTitle && explainTitle(lines, objectionsTo(best));
  if (title) {
    const listing = lines.slice(title.lineCount);
    const rest = bestOf(candidates.map((each) => readAs(each, file, listing, options)));
    return { dialect: rest.dialect, diagnostics: [title.error, ...errorsOf(rest, readingIn)] };
  }
  if (isValid(best)) {
    const others = readings.filter((reading) => reading !== best && objectionsTo(reading).length === 0).map(titleOf);
    const message = `taken as ${titleOf(best)}, though it also fits ${listed(others)} (choose with --dialect)`;
    const notes = others.length > 0 ? [aboutFile(file, 'note', 'dialect-guessed', message)] : [];
    if (lines.length === 0) notes[0] = aboutFile(file, 'warning', 'empty-file', 'The file is empty');
    return { analysis, dialect, diagnostics: [...notes, ...withHints(best, readingIn)] };
  }
  const unnumbered = explainNoNumbers(lines);
  if (unnumbered && doesBetterNumbered(best, candidates, options)) return { dialect, diagnostics: [unnumbered] };
  if (readings.length === 1 && analysis.reportsOwnErrors && !options.lints)
    return { analysis, dialect, diagnostics: [] };
  return { dialect, diagnostics: explainRefusal(best, readings, readingIn) };
}

type ReadingIn = (dialect: DialectName) => Reading;

const objectionsTo = ({ analysis }: Reading): readonly Diagnostic[] => analysis.fit.objections;
const titleOf = ({ dialect }: Reading): string => FRONT_ENDS[dialect].title;

/** The errors of a file that none of the `readings` takes, and a note on its dialect. */
function explainRefusal(best: Reading, readings: readonly Reading[], readingIn: ReadingIn): readonly Diagnostic[] {
  const telling = readings.filter(({ dialect }) => !FRONT_ENDS[dialect].isLenient);
  const microsoft = telling.length > 0 && explainMicrosoft(best.analysis.diagnostics) && bestOf(telling);
  const errors = errorsOf(microsoft || best, readingIn);
  const fitting = BY_PRECEDENCE.map(readingIn).find(
    ({ analysis: { fit } }) => fit.objections.length === 0 && !fit.isSuspect,
  );
  if (!fitting && (readings.length === 1 || microsoft)) return errors;
  const message = fitting
    ? `this is valid ${titleOf(fitting)}: try --dialect ${fitting.dialect}`
    : `checked as ${titleOf(best)}, which fits it best (choose with --dialect)`;
  return [
    ...errors,
    aboutFile(best.analysis.file, 'note', fitting ? 'other-dialect-fits' : 'dialect-guessed', message),
  ];
}

/** Whether a file with no line numbers, which a direct mode would take as typed, does better as a numbered listing. */
function doesBetterNumbered(reading: Reading, candidates: DialectName[], options: AnalysisOptions): boolean {
  const { file, lines } = reading.analysis;
  const numbered = lines.map((line, index) => ({ ...line, text: `${10 * (index + 1)} ${line.text}` }));
  return candidates.some(
    (dialect) => objectionsTo(readAs(dialect, file, numbered, options)).length < objectionsTo(reading).length,
  );
}

/** The diagnostics of a reading, with those that have one cause made one. */
function errorsOf(reading: Reading, readingIn: ReadingIn): readonly Diagnostic[] {
  const { isLenient, needsLineNumbers, advise } = FRONT_ENDS[reading.dialect];
  const { lines, diagnostics } = reading.analysis;
  const microsoft = isLenient ? undefined : explainMicrosoft(diagnostics, advise);
  const unnumbered = needsLineNumbers && explainNoNumbers(lines);
  return microsoft ?? (unnumbered ? [unnumbered] : withHints(reading, readingIn));
}

/**
 * Has a diagnostic about another dialect's construct name that dialect, if it takes the line and does better on the file.
 * Any other gets its own dialect's advice.
 */
function withHints(reading: Reading, readingIn: ReadingIn): Diagnostic[] {
  const { diagnostics, refused } = reading.analysis;
  const helps = (objections: readonly Diagnostic[], line: number): boolean =>
    objections.length < Math.max(1, objectionsTo(reading).length) && objections.every((each) => each.line !== line);
  return diagnostics.map((diagnostic) => {
    const construct = refused?.get(diagnostic);
    const owners = construct ? BY_PRECEDENCE.filter((each) => FRONT_ENDS[each].constructs?.has(construct)) : [];
    const owner = owners.find((each) => helps(objectionsTo(readingIn(each)), diagnostic.line));
    if (!owner) return FRONT_ENDS[reading.dialect].advise?.(diagnostic) ?? diagnostic;
    const advice = `it belongs to ${FRONT_ENDS[owner].title}: try --dialect ${owner}`;
    return { ...diagnostic, hint: diagnostic.hint ? `${diagnostic.hint}; as it is, ${advice}` : advice };
  });
}
