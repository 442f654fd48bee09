import { type Diagnostic, inSourceOrder, positionIn, type SourceLine } from './diagnostic.js';
import type { LineNumber, LineReference, NameUse, Outline, SourceSpan, Routine, Word } from './outline.js';
import { restOf } from './span.js';
import { findSubroutines, titleRemarkOf } from './subroutines.js';

type Limits = Pick<Outline, 'minLineNumber' | 'maxLineNumber' | 'roomOn'>;

/**
 * Collects the parts of an `Outline` as a front end meets them, in any order. `finish` sorts them, and adds the
 * subroutines and the remark that titles each routine.
 */
export class OutlineBuilder {
  readonly numbers: LineNumber[] = [];
  readonly references: LineReference[] = [];
  readonly names: NameUse[] = [];
  readonly routines: Routine[] = [];
  readonly words: Word[] = [];
  /** The lines that always return when they are run. A subroutine is taken to end at one of them. */
  readonly returning = new Set<SourceLine>();
  private readonly doubts: Diagnostic[] = [];

  constructor(private readonly lines: readonly SourceLine[]) {}

  doubt(span: SourceSpan, problem: Pick<Diagnostic, 'severity' | 'code' | 'message' | 'hint'>): void {
    this.doubts.push({ ...positionIn(span.source, span), ...problem });
  }

  /** Warns of a statement that merges in lines from another file, since those know only the old line numbers. */
  merges(span: SourceSpan, statement: string): void {
    this.doubt(span, {
      severity: 'warning',
      code: 'foreign-line',
      message: `The lines that ${statement} brings in keep their numbers, and so do their jumps`,
      hint: 'change them to fit the new numbers',
    });
  }

  /** Records a line that does not parse, and so may hide a line number. `cause` is its first error. */
  unparsed(cause: Diagnostic, line: number | undefined): void {
    const message = `${line === undefined ? 'This line' : `Line ${line}`} does not parse: ${cause.message}`;
    this.doubts.push({ ...cause, severity: 'error', code: 'unparsed-line', message });
  }

  /** `called` is the kind of routine that the dialect makes of a line that is called by its number. */
  finish(limits: Limits, called: Routine['kind'] = 'subroutine'): Outline {
    const indices = new Map(this.lines.map((line, index) => [line, index]));
    const indexOf = (line: SourceLine): number => indices.get(line) as number;
    const inOrder = <T extends SourceSpan>(spans: T[]): T[] =>
      spans.sort((a, b) => (a.source === b.source ? a.at - b.at : indexOf(a.source) - indexOf(b.source)));
    const [numbers, references, words] = [inOrder(this.numbers), inOrder(this.references), inOrder(this.words)];
    const remarks = new Map(words.filter(({ kind }) => kind === 'remark').map((word) => [word.source, word]));
    const routines = [...this.routines, ...findSubroutines(numbers, references, this.returning, called)].map(
      (routine) => ({
        ...routine,
        remark: titleRemarkOf(this.lines, indexOf(routine.source), remarks),
        // Lines need not be written in the order of their numbers.
        last: indexOf(routine.last) < indexOf(routine.source) ? routine.source : routine.last,
      }),
    );
    const doubts = inSourceOrder(this.doubts);
    return { ...limits, numbers, references, names: inOrder(this.names), routines: inOrder(routines), words, doubts };
  }
}

/** The remark from `at` to `end`, without its trailing blanks. */
export const remarkOn = (source: SourceLine, at: number, end = source.text.length): Word => ({
  source,
  ...restOf(source.text.slice(0, end), at),
  kind: 'remark',
});
