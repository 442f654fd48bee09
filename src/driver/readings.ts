/**
 * Keeps the guessing of a dialect cheap. Analysing a long text in every dialect would be slow, and in a wrong dialect
 * nearly every line is faulty. So a sample of the lines is analysed first. That gives a lower bound on the dialect's
 * faulty lines, and the whole text is analysed only if the dialect can still win.
 */
import type { AnalysisOptions } from '../dialects/front-end.js';
import type { Code } from '../source/codes.js';
import { readLines, type Source } from '../source/decode.js';
import type { Diagnostic, SourceLine } from '../source/diagnostic.js';
import { isNumbered } from '../source/numbering.js';
import { faultyLines, isValid, readAs, type Reading } from './choice.js';
import { type DialectName, FRONT_ENDS, PRESUMED } from './dialects.js';

/** A sample has this many lines from the start of a text, and those of as many objections. */
const SAMPLED_LINES = 40;

/** The errors that do not depend on other lines. Only these count in a sample. */
const OF_ONE_LINE: readonly Code[] = [
  'syntax-error',
  'unknown-statement',
  'incomplete-statement',
  'invalid-expression',
  'unclosed-string',
  'unclosed-parenthesis',
  'unopened-parenthesis',
  'not-in-dialect',
];

/** One file as each dialect reads it. Each reading is made on demand, and at most once. */
export class Readings {
  private usual: readonly SourceLine[] | Diagnostic | undefined;
  private readonly lines = new Map<DialectName, readonly SourceLine[] | Diagnostic>();
  private readonly made = new Map<DialectName, Reading>();

  constructor(
    private readonly source: Source,
    private readonly options: AnalysisOptions,
  ) {}

  /** The file's lines as a dialect decodes them, or the reason why it cannot. */
  linesIn(dialect: DialectName): readonly SourceLine[] | Diagnostic {
    if (!this.lines.has(dialect))
      this.lines.set(dialect, FRONT_ENDS[dialect].read?.(this.source) ?? (this.usual ??= readLines(this.source)));
    return this.lines.get(dialect) as readonly SourceLine[] | Diagnostic;
  }

  readable(dialects: readonly DialectName[]): DialectName[] {
    return dialects.filter((each) => !('severity' in this.linesIn(each)));
  }

  /** The dialect must be able to read the file. */
  in(dialect: DialectName): Reading {
    if (!this.made.has(dialect)) this.made.set(dialect, this.read(dialect, this.linesIn(dialect) as SourceLine[]));
    return this.made.get(dialect) as Reading;
  }

  /** The readings of those candidates that may fit best, in the candidates' order. */
  contenders(candidates: readonly DialectName[]): Reading[] {
    const [first] = candidates;
    if (candidates.length === 1 || (first === PRESUMED && faultyLines(this.in(first)) === 0)) return [this.in(first)];
    const objections = new Map(candidates.map((each) => [each, this.sureObjections(each, [])]));
    const objectionsOf = (dialect: DialectName): number => objections.get(dialect) as number;
    const read: Reading[] = [];
    for (const dialect of candidates.toSorted((a, b) => objectionsOf(a) - objectionsOf(b)))
      if (read.every((other) => objectionsOf(dialect) <= faultyLines(other))) read.push(this.in(dialect));
    return read.sort((a, b) => candidates.indexOf(a.dialect) - candidates.indexOf(b.dialect));
  }

  /** Whether a dialect has no objection. `suspects` are another dialect's objections, whose lines are tried first. */
  fits(dialect: DialectName, suspects: readonly Diagnostic[]): boolean {
    return this.sureObjections(dialect, suspects) === 0 && faultyLines(this.in(dialect)) === 0;
  }

  /** Whether a dialect would run the text, and finds no more faulty lines in it than the one that was taken. */
  rivals(dialect: DialectName, taken: Reading): boolean {
    if (this.sureObjections(dialect, []) > faultyLines(taken)) return false;
    return isValid(this.in(dialect)) && faultyLines(this.in(dialect)) <= faultyLines(taken);
  }

  /** A lower bound on the lines that a dialect objects to, from a sample: the first lines, and the suspects'. */
  private sureObjections(dialect: DialectName, suspects: readonly Diagnostic[]): number {
    if (this.made.has(dialect)) return faultyLines(this.in(dialect));
    const lines = this.linesIn(dialect) as SourceLine[];
    if (lines.length < 3 * SAMPLED_LINES) return 0;
    // In a text with commands, a line may be the reply to the one before, so it cannot be judged alone.
    const rows = new Set(lines.every(isNumbered) ? suspects.slice(0, SAMPLED_LINES).map(({ line }) => line) : []);
    const isPicked = ({ row }: SourceLine, index: number): boolean => index < SAMPLED_LINES || rows.has(row);
    // A later line with the same number may replace a faulty one, so the sample needs both.
    const numbers = new Set(lines.filter(isPicked).map(({ text }) => parseInt(text)));
    numbers.delete(NaN);
    const sample = lines.filter((line, index) => isPicked(line, index) || numbers.has(parseInt(line.text)));
    const { objections } = this.read(dialect, sample).analysis;
    return new Set(objections.filter(({ code }) => OF_ONE_LINE.includes(code)).map(({ line }) => line)).size;
  }

  private read(dialect: DialectName, lines: readonly SourceLine[]): Reading {
    return readAs(dialect, this.source.file, lines, this.options);
  }
}
