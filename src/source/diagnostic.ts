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
  /** The text of that line. */
  readonly source: string;
}

export interface Diagnostic extends Position {
  readonly severity: 'error' | 'warning' | 'note';
  readonly message: string;
  /** What to do about it. */
  readonly hint?: string;
  /** Another place that bears on it, such as the `FOR` of a `NEXT`. */
  readonly related?: Position & { readonly message: string };
}

/** `at` is an index into the line's text. */
export function positionIn({ file, row, text }: SourceLine, at: number): Position {
  return { file, line: row, column: at + 1, source: text };
}

/** A diagnostic about a file as a whole. */
export function aboutFile(file: string, severity: Diagnostic['severity'], message: string, hint?: string): Diagnostic {
  return { file, line: 1, column: 1, source: '', severity, message, hint };
}

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error';

export function inSourceOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.toSorted((a, b) => a.line - b.line || a.column - b.column);
}
