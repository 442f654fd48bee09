import type { Code } from './codes.js';
import type { Span } from './span.js';

/** Stands for the file of a line that a session holds. */
export const TYPED = '(typed)';

/** A line of a source file. */
export interface SourceLine {
  readonly file: string;
  /** Counted from 1. Not the line number that BASIC gives it. */
  readonly row: number;
  readonly text: string;
}

export interface Position {
  readonly file: string;
  /** The line of the file, counted from 1. */
  readonly line: number;
  /** Counted from 1. */
  readonly column: number;
  /** The column after the last that is meant. */
  readonly endColumn: number;
  /** The text of that line. */
  readonly source: string;
}

export interface Diagnostic extends Position {
  readonly severity: 'error' | 'warning' | 'note';
  readonly code: Code;
  readonly message: string;
  /** What to do about it. */
  readonly hint?: string;
  /** Another place that bears on it, such as the `FOR` of a `NEXT`. */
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
