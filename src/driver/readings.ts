import type { AnalysisOptions } from '../dialects/front-end.js';
import type { Code } from '../source/codes.js';
import { readLines, type Source } from '../source/decode.js';
import type { Diagnostic, SourceLine } from '../source/diagnostic.js';
import { isNumbered } from '../source/numbering.js';
import { faultyLines, isValid, readAs, type Reading } from './choice.js';
import { type DialectName, FRONT_ENDS, PRESUMED } from './dialects.js';

/** So many lines, or objections, tell enough of a long text. */
const SAMPLED_LINES = 40;

/** What a line has wrong whatever the other lines are. */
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

/**
 * One file as each dialect reads it. A reading is made once, and only if it can matter: in the wrong dialect a long text
 * has an error on nearly every line, which a sample shows far sooner.
 */
export class Readings {
  private usual: readonly SourceLine[] | Diagnostic | undefined;
  private readonly lines = new Map<DialectName, readonly SourceLine[] | Diagnostic>();
  private readonly made = new Map<DialectName, Reading>();

  constructor(
    private readonly source: Source,
    private readonly options: AnalysisOptions,
  ) {}

  /** Or why the dialect cannot read the file. */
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

  /** Those of the candidates that may fit best, in their order. */
  contenders(candidates: readonly DialectName[]): Reading[] {
    const [first] = candidates;
    if (candidates.length === 1 || (first === PRESUMED && faultyLines(this.in(first)) === 0)) return [this.in(first)];
    const faults = new Map(candidates.map((each) => [each, this.sureFaults(each, [])]));
    const faultsOf = (dialect: DialectName): number => faults.get(dialect) as number;
    const read: Reading[] = [];
    for (const dialect of candidates.toSorted((a, b) => faultsOf(a) - faultsOf(b)))
      if (read.every((other) => faultsOf(dialect) <= faultyLines(other))) read.push(this.in(dialect));
    return read.sort((a, b) => candidates.indexOf(a.dialect) - candidates.indexOf(b.dialect));
  }

  /** Whether nothing speaks against a dialect. `suspects` are the objections of another, which it is likely to share. */
  fits(dialect: DialectName, suspects: readonly Diagnostic[]): boolean {
    return this.sureFaults(dialect, suspects) === 0 && faultyLines(this.in(dialect)) === 0;
  }

  /** Whether a dialect would run the text, and finds no more faulty lines in it than the one that was taken. */
  rivals(dialect: DialectName, taken: Reading): boolean {
    if (this.sureFaults(dialect, []) > faultyLines(taken)) return false;
    return isValid(this.in(dialect)) && faultyLines(this.in(dialect)) <= faultyLines(taken);
  }

  /** The least number of lines that a dialect objects to, as the first lines and the suspects' show. */
  private sureFaults(dialect: DialectName, suspects: readonly Diagnostic[]): number {
    if (this.made.has(dialect)) return faultyLines(this.in(dialect));
    const lines = this.linesIn(dialect) as SourceLine[];
    if (lines.length < 3 * SAMPLED_LINES) return 0;
    // Among commands, a line may be a reply to the one before it.
    const rows = new Set(lines.every(isNumbered) ? suspects.slice(0, SAMPLED_LINES).map(({ line }) => line) : []);
    const isPicked = ({ row }: SourceLine, index: number): boolean => index < SAMPLED_LINES || rows.has(row);
    // A later line of the same number may take a faulty one's place.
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
