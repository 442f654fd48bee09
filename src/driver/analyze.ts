/**
 * Takes a file from its bytes to a checked program, and chooses its dialect on the way (see `choice.ts`).
 *
 * Most of this file is about texts that are refused. In the wrong dialect a text has an error on nearly every line, so
 * the driver looks for one cause to report instead: a BASIC that basjit lacks, a title above the listing, missing line
 * numbers, or another dialect that fits.
 */
import type { Analysis, AnalysisOptions } from '../dialects/front-end.js';
import type { Code } from '../source/codes.js';
import type { Source } from '../source/decode.js';
import { aboutFile, type Diagnostic, isError } from '../source/diagnostic.js';
import { explainNoNumbers, explainTitle } from '../source/numbering.js';
import { listed } from '../source/render.js';
import { explainAmbiguity } from './ambiguity.js';
import { bestOf, candidatesOf, isValid, readAs, type Reading, titleOf } from './choice.js';
import { BY_PRECEDENCE, type DialectName, FRONT_ENDS, PRESUMED } from './dialects.js';
import { explainForeign, explainSubstrings } from './foreign.js';
import { Readings } from './readings.js';

export type Choices = AnalysisOptions & { readonly dialect?: DialectName };

export interface Analyzed {
  /** Absent if there is an error. */
  readonly analysis?: Analysis;
  readonly diagnostics: readonly Diagnostic[];
  /** The dialect that was taken, or that fitted best. */
  readonly dialect?: DialectName;
  /** The file as that dialect reads it, whatever its errors. Absent only if it is no listing at all. */
  readonly draft?: Analysis;
}

/** The error of a text that is refused because it means different things in two dialects. */
export const ambiguityIn = ({ diagnostics }: Analyzed): Diagnostic | undefined =>
  diagnostics.find(({ code }) => code === 'ambiguous-dialect');

/** If another dialect fits a text that has more errors than this, only the first error is shown. */
const FEW_ERRORS = 5;

/** Decodes, parses and checks a file, in the dialect that is given or else in the one that its name and text show. */
export function analyzeSource(source: Source, options: Choices): Analyzed {
  const { file } = source;
  const all = new Readings(source, options);
  const named = options.dialect ? [options.dialect] : candidatesOf(source);
  if ('severity' in named) return { diagnostics: [named] };
  const candidates = all.readable(named);
  if (candidates.length === 0) {
    const causes = named.map((each) => all.linesIn(each)) as Diagnostic[];
    return { diagnostics: [explainUnreadable(causes, all.readable(BY_PRECEDENCE))] };
  }
  const readings = all.contenders(candidates);
  const best = bestOf(readings);
  const { dialect, analysis } = best;
  const { lines } = analysis;
  const found = { dialect, draft: analysis };

  const isGuessed = named.length > 1;
  const foreign =
    (isGuessed && explainSubstrings(lines)) ||
    (isForeignPossible(best, isGuessed) &&
      // A line is foreign only if the presumed dialect objects to it too. That needs another analysis, so the cheaper
      // test comes first.
      explainForeign(lines, [objectionsTo(best)], isGuessed) &&
      explainForeign(lines, [best, ...presumed(all)].map(objectionsTo), isGuessed));
  if (foreign) return { ...found, diagnostics: [foreign] };

  // A lenient dialect takes a title of one word for a name, so even a valid text may have a title.
  const mayHaveTitle = !isValid(best) || (candidates.length > 1 && /^\s*\w+\s*$/.test(lines.at(0)?.text ?? ''));
  const title = mayHaveTitle && explainTitle(lines, objectionsTo(best));
  if (title) {
    const listing = lines.slice(title.lineCount);
    const rest = bestOf(candidates.map((each) => readAs(each, file, listing, options)));
    const draft = all.in(rest.dialect).analysis;
    return { dialect: rest.dialect, draft, diagnostics: [title.error, ...errorsOf(rest, all)] };
  }
  const ambiguity = isGuessed && explainAmbiguity(best, all);
  if (ambiguity) return { ...found, diagnostics: [ambiguity, ...errorsOf(best, all).filter(isError)] };
  if (isValid(best)) {
    const rivals = readings.filter((reading) => reading !== best && objectionsTo(reading).length === 0).map(titleOf);
    const message = `taken as ${titleOf(best)}, though it also fits ${listed(rivals)} (choose with --dialect)`;
    const notes = rivals.length > 0 ? [aboutFile(file, 'note', 'dialect-guessed', message)] : [];
    if (lines.length === 0) notes[0] = aboutFile(file, 'warning', 'empty-file', 'The file is empty');
    return { ...found, analysis, diagnostics: [...notes, ...withHints(best, all)] };
  }
  const unnumbered = explainNoNumbers(lines);
  if (unnumbered && doesBetterNumbered(best, candidates, options)) return { ...found, diagnostics: [unnumbered] };
  if (candidates.length === 1 && analysis.reportsOwnErrors && !options.lints)
    return { ...found, analysis, diagnostics: [] };
  return { ...found, diagnostics: explainRefusal(best, isGuessed, all) };
}

const objectionsTo = ({ analysis }: Reading): readonly Diagnostic[] => analysis.objections;

/** The reading in the presumed dialect, or none if that dialect cannot decode the file. */
const presumed = (all: Readings): Reading[] => all.readable([PRESUMED]).map((each) => all.in(each));

/**
 * Whether to look for signs of another BASIC. A named dialect that runs the text despite its faults is left to do so.
 */
const isForeignPossible = (reading: Reading, isGuessed: boolean): boolean =>
  objectionsTo(reading).length > 0 && (isGuessed || !isValid(reading));

/**
 * Picks one reason why no candidate can decode the file. `damaged-file` is the most useful, since it comes from a
 * dialect that has recognized the format. `readers` are the other dialects that can decode it.
 */
function explainUnreadable(causes: Diagnostic[], readers: DialectName[]): Diagnostic {
  const cause = causes.find(({ code }) => code === 'damaged-file') ?? causes[0];
  const [reader] = readers;
  return reader ? { ...cause, hint: `it belongs to ${FRONT_ENDS[reader].title}: try --dialect ${reader}` } : cause;
}

/** The errors of a file that is not taken, and a note on its dialect. */
function explainRefusal(best: Reading, isGuessed: boolean, all: Readings): readonly Diagnostic[] {
  const errors = errorsOf(best, all);
  const note = (code: Code, message: string): Diagnostic => aboutFile(best.analysis.file, 'note', code, message);
  const taker = all.readable(BY_PRECEDENCE).find((each) => all.fits(each, objectionsTo(best)));
  const fitting = taker && all.in(taker);
  // To `check`, what basjit lacks of a dialect is an error, though the text is that dialect's.
  if (fitting === best) return errors;
  // What only `strict` refuses is no sign of another dialect.
  const isFlood = errors.filter(({ code }) => code !== 'not-in-manual').length > FEW_ERRORS;
  const isFarBetter = (reading: Reading): boolean =>
    FEW_ERRORS * objectionsTo(reading).length < objectionsTo(best).length;
  const better = fitting ?? (isFlood ? presumed(all).find(isFarBetter) : undefined);
  if (!better) {
    const message = `checked as ${titleOf(best)}, which fits it best (choose with --dialect)`;
    return isGuessed ? [...errors, note('dialect-guessed', message)] : errors;
  }
  const advice = `this is ${fitting ? 'valid' : 'nearly valid'} ${titleOf(better)}: try --dialect ${better.dialect}`;
  if (!isFlood) return [...errors, note('other-dialect-fits', advice)];
  const hidden = `${errors.length - 1} more messages are not shown`;
  return [...errors.filter(isError).slice(0, 1), note('other-dialect-fits', `${advice} (${hidden})`)];
}

/** Whether a file with no line numbers, which a direct mode would take as typed, does better as a numbered listing. */
function doesBetterNumbered(reading: Reading, candidates: DialectName[], options: AnalysisOptions): boolean {
  const { file, lines } = reading.analysis;
  const numbered = lines.map((line, index) => ({ ...line, text: `${10 * (index + 1)} ${line.text}` }));
  return candidates.some(
    (dialect) => objectionsTo(readAs(dialect, file, numbered, options)).length < objectionsTo(reading).length,
  );
}

/** The diagnostics of a reading. Missing line numbers are reported once, and not for each line. */
function errorsOf(reading: Reading, all: Readings): readonly Diagnostic[] {
  const unnumbered = FRONT_ENDS[reading.dialect].needsLineNumbers && explainNoNumbers(reading.analysis.lines);
  return unnumbered ? [unnumbered] : withHints(reading, all);
}

/**
 * Adds hints to a reading's diagnostics. One about another dialect's construct names that dialect, provided that the
 * dialect accepts the line and does better on the whole file. Any other diagnostic gets its own dialect's advice.
 */
function withHints(reading: Reading, all: Readings): Diagnostic[] {
  const { diagnostics, refused } = reading.analysis;
  const helps = (objections: readonly Diagnostic[], line: number): boolean =>
    objections.length < Math.max(1, objectionsTo(reading).length) && objections.every((each) => each.line !== line);
  return diagnostics.map((diagnostic) => {
    const construct = refused?.get(diagnostic);
    const owners = construct ? BY_PRECEDENCE.filter((each) => FRONT_ENDS[each].constructs?.has(construct)) : [];
    const owner = all.readable(owners).find((each) => helps(objectionsTo(all.in(each)), diagnostic.line));
    if (!owner) return FRONT_ENDS[reading.dialect].advise?.(diagnostic) ?? diagnostic;
    const advice = `it belongs to ${FRONT_ENDS[owner].title}: try --dialect ${owner}`;
    return { ...diagnostic, hint: diagnostic.hint ? `${diagnostic.hint}; as it is, ${advice}` : advice };
  });
}
