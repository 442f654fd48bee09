import type { RunOptions } from '../../runtime/api/types.js';

export type Dialect = 'multics' | 'bas' | 'beysik' | 'ecma55' | 'gwbasic';

/** How a source is read. */
export interface SourceOptions {
  /** The name that diagnostics give. Its extension may tell the dialect. */
  readonly file?: string;
  /** By default, the name and the text decide. */
  readonly dialect?: Dialect;
  /** Whether the manual's syntax and limits are enforced. */
  readonly strict?: boolean;
  /** Multics extended precision, or GW-BASIC with every single a double. */
  readonly extended?: boolean;
  /** True by default. The results are the same without. */
  readonly optimize?: boolean;
}

export interface CompileOptions extends SourceOptions {
  /** The sources that `call`, CHAIN and RUN may name, such as `solver.basic`. Those that it does name are linked in. */
  readonly files?: RunOptions['files'];
  /** Whether a `call` that is not linked goes to the `subs` of a run. The module then needs `basjit/runtime`. */
  readonly externalCalls?: boolean;
}

interface SourceSpan {
  readonly file: string;
  /** The line of the file, counted from 1. Not its BASIC number. */
  readonly line: number;
  /** Counted from 1. */
  readonly column: number;
  /** The column after the last that is meant. */
  readonly endColumn?: number;
  /** The text of that line. */
  readonly source: string;
}

/** `compile` always gives `endColumn` and `code`. One that you make for `formatDiagnostics` needs neither. */
export interface Diagnostic extends SourceSpan {
  readonly severity: 'error' | 'warning' | 'note';
  /** What kind of thing it says, such as `undefined-line`. Unlike the message, it stays the same in later versions. */
  readonly code?: string;
  readonly message: string;
  /** What to do about it. */
  readonly hint?: string;
  /** Another place that bears on it, such as the `FOR` of a `NEXT`. */
  readonly related?: SourceSpan & { readonly message: string };
}

export interface Compiled {
  /** Undefined if there is an error. */
  readonly module: Uint8Array<ArrayBuffer> | undefined;
  readonly diagnostics: readonly (Diagnostic & { readonly endColumn: number; readonly code: string })[];
  /** The dialect that was taken, or that fitted best. Undefined if the source is not a listing at all. */
  readonly dialect: Dialect | undefined;
}
