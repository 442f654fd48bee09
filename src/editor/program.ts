import type { Position, Range } from 'vscode-languageserver';
import type { Analysis } from '../dialects/front-end.js';
import { analyzeSource } from '../driver/analyze.js';
import { type DialectName, FRONT_ENDS } from '../driver/dialects.js';
import type { Diagnostic } from '../source/diagnostic.js';
import type { Outline, Piece } from '../source/outline.js';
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

/** One state of a document's text, as `basjit check` finds it, with the editor's place for each part of it. */
export class Program {
  readonly diagnostics: readonly Diagnostic[];
  /** These two are absent only if the text is no listing at all. */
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

  /** For a span of a line that the analysis has as `text`. Both count in units of UTF-16. */
  rangeIn({ row, text }: { row: number; text: string }, { at, end }: Span): Range {
    const [line, own = ''] = [row - 1, this.rows[row - 1]];
    // Reading drops a byte order mark or a page break from the start of a line.
    const shift = own.length > text.length ? Math.min(own.length - text.length, own.search(/[^\ufeff\f\0]|$/)) : 0;
    return { start: { line, character: at + shift }, end: { line, character: end + shift } };
  }

  rangeOf(piece: Piece): Range {
    return this.rangeIn(piece.source, piece);
  }

  /** A cursor is on a piece at either end of it too, unless it is inside the next. */
  pieceAt<T extends Piece>(pieces: readonly T[], { line, character }: Position): T | undefined {
    const touching = pieces.filter((piece) => {
      const range = piece.source.row === line + 1 && this.rangeOf(piece);
      return range && range.start.character <= character && character <= range.end.character;
    });
    return touching.sort((a, b) => a.at - b.at).at(-1);
  }
}

export const textOf = ({ source, at, end }: Piece): string => source.text.slice(at, end);

export const piecesOf = ({ numbers, references, names, words }: Outline): Piece[] => [
  ...numbers,
  ...references,
  ...names,
  ...words,
];
