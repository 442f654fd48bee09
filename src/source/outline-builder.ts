import { type Diagnostic, inSourceOrder, positionIn, type SourceLine } from './diagnostic.js';
import type { LineNumber, LineReference, NameUse, Outline, Piece, Routine, Word } from './outline.js';
import { restOf } from './span.js';
import { findSubroutines, headingOf } from './subroutines.js';

type Limits = Pick<Outline, 'minLineNumber' | 'maxLineNumber' | 'roomOn'>;

/** Gathers an outline's pieces in any order. It finds the subroutines and the remarks that head routines by itself. */
export class OutlineBuilder {
  readonly numbers: LineNumber[] = [];
  readonly references: LineReference[] = [];
  readonly names: NameUse[] = [];
  readonly routines: Routine[] = [];
  readonly words: Word[] = [];
  /** The lines that return whenever they are run. */
  readonly returning = new Set<SourceLine>();
  private readonly doubts: Diagnostic[] = [];

  constructor(private readonly lines: readonly SourceLine[]) {}

  doubt(piece: Piece, problem: Pick<Diagnostic, 'severity' | 'code' | 'message' | 'hint'>): void {
    this.doubts.push({ ...positionIn(piece.source, piece), ...problem });
  }

  /** For a statement that brings in lines from another file, which know only the old numbers. */
  merges(piece: Piece, statement: string): void {
    this.doubt(piece, {
      severity: 'warning',
      code: 'foreign-line',
      message: `The lines that ${statement} brings in keep their numbers, and so do their jumps`,
      hint: 'change them to fit the new numbers',
    });
  }

  /** `cause` is the first error of a line that cannot be read to its end. */
  unparsed(cause: Diagnostic, line: number | undefined): void {
    const message = `${line === undefined ? 'This line' : `Line ${line}`} does not parse: ${cause.message}`;
    this.doubts.push({ ...cause, severity: 'error', code: 'unparsed-line', message });
  }

  /** `called` is what the dialect makes of a line that is called by its number. */
  finish(limits: Limits, called: Routine['kind'] = 'subroutine'): Outline {
    const places = new Map(this.lines.map((line, index) => [line, index]));
    const placeOf = (line: SourceLine): number => places.get(line) as number;
    const inOrder = <T extends Piece>(pieces: T[]): T[] =>
      pieces.sort((a, b) => (a.source === b.source ? a.at - b.at : placeOf(a.source) - placeOf(b.source)));
    const [numbers, references, words] = [inOrder(this.numbers), inOrder(this.references), inOrder(this.words)];
    const remarks = new Map(words.filter(({ kind }) => kind === 'remark').map((word) => [word.source, word]));
    const routines = [...this.routines, ...findSubroutines(numbers, references, this.returning, called)].map(
      (routine) => ({
        ...routine,
        remark: headingOf(this.lines, placeOf(routine.source), remarks),
        // Lines need not be written in the order of their numbers.
        last: placeOf(routine.last) < placeOf(routine.source) ? routine.source : routine.last,
      }),
    );
    const doubts = inSourceOrder(this.doubts);
    return { ...limits, numbers, references, names: inOrder(this.names), routines: inOrder(routines), words, doubts };
  }
}

/** A remark from `at` to `end`, without the blanks that it ends in. */
export const remarkOn = (source: SourceLine, at: number, end = source.text.length): Word => ({
  source,
  ...restOf(source.text.slice(0, end), at),
  kind: 'remark',
});
