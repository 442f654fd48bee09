import type { LanguageOptions, Settings, Target } from '../lowering/target.js';
import type { Source } from '../source/decode.js';
import type { Diagnostic, SourceLine } from '../source/diagnostic.js';

export const DIALECT_NAMES = ['multics', 'bas', 'beysik', 'ecma55'] as const;
export type DialectName = (typeof DIALECT_NAMES)[number];

export interface AnalysisOptions extends LanguageOptions {
  /** Whether to warn of unreachable lines and of variables that are never set. */
  readonly lints?: boolean;
}

/** What else goes into a module that stands alone. */
export interface Linking {
  readonly others: readonly Analysis[];
  /** Finds the file that a `call` in `caller` may mean by `path`. */
  readonly findFile?: (caller: string, path: string) => Source | undefined;
  /** Whether calls that are not linked are left to the host. */
  readonly hasHost: boolean;
}

export interface Lowered {
  readonly settings: Settings;
  /** From the files that linking brought in, and about what the module cannot do. */
  readonly diagnostics: readonly Diagnostic[];
}

/** A file, parsed and checked in one dialect. */
export interface Analysis {
  readonly dialect: DialectName;
  readonly file: string;
  readonly lines: readonly SourceLine[];
  readonly diagnostics: readonly Diagnostic[];
  /** For a diagnostic about a construct of other dialects, those dialects. */
  readonly owners?: ReadonlyMap<Diagnostic, readonly DialectName[]>;
  /** Whether it parses, but was most likely meant for another dialect. */
  readonly isSuspect: boolean;
  readonly hasMainProgram: boolean;
  /** Whether a full run needs the compiler at hand. */
  readonly needsCompiler: boolean;
  /** Whether it has commands, and so is read as if typed instead of being run. */
  readonly isScript?: boolean;
  /** Whether it can be read as if typed in spite of its errors, each of which is then reported in its turn. */
  readonly reportsOwnErrors?: boolean;
  lower(target: Target, linking: Linking): Lowered;
}

export interface FrontEnd {
  readonly title: string;
  analyze(file: string, lines: readonly SourceLine[], options: AnalysisOptions): Analysis;
}
