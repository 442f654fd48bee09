/** The one record in which every front end reports an error, a warning or a note. `render.ts` turns it into text. */
import type { Code } from './codes.js';
import type { Span } from './span.js';

/** The file name of a line that was typed into a session, and so is in no file. */
export const TYPED = '(typed)';

/** A line of a source file. */
export interface SourceLine {
  readonly file: string;
  /** The line's position in the file, counted from 1. This is not its BASIC line number. */
  readonly row: number;
  readonly text: string;
}

export interface Position {
  readonly file: string;
  /** The line of the file, counted from 1. */
  readonly line: number;
  /** Counted from 1. */
  readonly column: number;
  /** The column just past the last one that is meant. */
  readonly endColumn: number;
  /** The text of that line. */
  readonly source: string;
}

export interface Diagnostic extends Position {
  readonly severity: 'error' | 'warning' | 'note';
  readonly code: Code;
  readonly message: string;
  /** What the user can do about it. */
  readonly hint?: string;
  /** A second position that explains the first, such as the `FOR` that a `NEXT` fails to match. */
  readonly related?: Position & { readonly message: string };
}

export function positionIn({ file, row, text }: SourceLine, { at, end }: Span): Position {
  return { file, line: row, column: at + 1, endColumn: end + 1, source: text };
}

/** A diagnostic about a file as a whole. */
export function aboutFile(
  file: string,
  severity: Diagnostic['severity'],
  code: Code,
  message: string,
  hint?: string,
): Diagnostic {
  return { file, line: 1, column: 1, endColumn: 1, source: '', severity, code, message, hint };
}

export const isError = ({ severity }: Pick<Diagnostic, 'severity'>): boolean => severity === 'error';

export function inSourceOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.toSorted((a, b) => a.line - b.line || a.column - b.column);
}
