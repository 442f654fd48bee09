import type { Position, Range } from 'vscode-languageserver';
import type { Analysis } from '../dialects/front-end.js';
import { analyzeSource } from '../driver/analyze.js';
import { type DialectName, FRONT_ENDS } from '../driver/dialects.js';
import type { Diagnostic } from '../source/diagnostic.js';
import type { Outline, SourceSpan } from '../source/outline.js';
import type { Span } from '../source/span.js';
import type { Vocabulary } from '../source/vocabulary.js';
import type { Settings } from './settings.js';

const NO_OUTLINE: Outline = {
  numbers: [],
  references: [],
  names: [],
  routines: [],
  words: [],
  doubts: [],
  minLineNumber: 0,
  maxLineNumber: 0,
};

/** One version of a document's text, analysed as `basjit check` would, with the editor's range for each span of it. */
export class Program {
  readonly diagnostics: readonly Diagnostic[];
  /** The dialect and the analysis are absent only if the text is no listing at all. */
  readonly dialect: DialectName | undefined;
  readonly analysis: Analysis | undefined;
  private knownOutline: Outline | undefined;
  private knownRows: string[] | undefined;

  constructor(
    readonly file: string,
    readonly text: string,
    readonly settings: Settings,
  ) {
    const { diagnostics, dialect, draft } = analyzeSource({ file, contents: text }, { ...settings, lints: true });
    [this.diagnostics, this.dialect, this.analysis] = [diagnostics, dialect, draft];
  }

  get outline(): Outline {
    return (this.knownOutline ??= this.analysis?.outline() ?? NO_OUTLINE);
  }

  /** The lines as the editor has them, blank ones too. */
  get rows(): readonly string[] {
    return (this.knownRows ??= this.text.split(/\r\n|\r|\n/));
  }

  async vocabulary(): Promise<Vocabulary> {
    return this.dialect ? FRONT_ENDS[this.dialect].vocabulary() : { keywords: {}, builtins: {} };
  }

  /** The editor's range for a span of a line that the analysis has as `text`. Both count in UTF-16 units. */
  rangeIn({ row, text }: { row: number; text: string }, { at, end }: Span): Range {
    const [line, own = ''] = [row - 1, this.rows[row - 1]];
    // Reading drops a byte-order mark or a page break from the start of a line, which shifts its columns.
    const shift = own.length > text.length ? Math.min(own.length - text.length, own.search(/[^\ufeff\f\0]|$/)) : 0;
    return { start: { line, character: at + shift }, end: { line, character: end + shift } };
  }

  rangeOf(span: SourceSpan): Range {
    return this.rangeIn(span.source, span);
  }

  /** The span that the cursor is in or at either end of. Between two spans that touch, the later one wins. */
  spanAt<T extends SourceSpan>(spans: readonly T[], { line, character }: Position): T | undefined {
    const touching = spans.filter((span) => {
      const range = span.source.row === line + 1 && this.rangeOf(span);
      return range && range.start.character <= character && character <= range.end.character;
    });
    return touching.sort((a, b) => a.at - b.at).at(-1);
  }
}

export const textOf = ({ source, at, end }: SourceSpan): string => source.text.slice(at, end);

export const spansOf = ({ numbers, references, names, words }: Outline): SourceSpan[] => [
  ...numbers,
  ...references,
  ...names,
  ...words,
];
