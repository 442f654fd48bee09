/** What a dialect answers for itself. Nothing outside its folder knows more of it than this. */
import type { LiveOptions, LiveRun } from '../live/live-run.js';
import type { Session, SessionOptions } from '../live/session.js';
import type { LanguageOptions, Settings, Target } from '../lowering/target.js';
import type { Source } from '../source/decode.js';
import type { Diagnostic, Position, SourceLine } from '../source/diagnostic.js';
import type { NameUse, Outline } from '../source/outline.js';
import type { Edit } from '../source/renumber.js';
import type { Vocabulary } from '../source/vocabulary.js';

export interface FrontEnd {
  readonly title: string;
  /** What the names of its files end in, in lower case. Several dialects may have the same. */
  readonly extension: string;
  /** It is loaded on request, since only an editor needs it. */
  vocabulary(): Promise<Vocabulary>;
  /** For a dialect whose files are not the usual text: their lines, or why there are none. */
  read?(source: Source): readonly SourceLine[] | Diagnostic;
  /** Makes edits in a file of a kind that only `read` knows. Undefined for a text. */
  patch?(contents: Uint8Array, lines: readonly SourceLine[], edits: readonly Edit[]): Uint8Array | undefined;
  /** A line that `read` gave, as one line of a text that means the same; or a warning that none does. */
  list?(line: SourceLine): { readonly text: string; readonly warning?: Diagnostic };
  analyze(file: string, lines: readonly SourceLine[], options: AnalysisOptions): Analysis;

  /** Whether a line without a number is always a mistake. */
  readonly needsLineNumbers: boolean;
  /** Which of the `Analysis.refused` constructs of other dialects it has. */
  readonly constructs?: ReadonlySet<string>;
  /** The constructs of `Analysis.idioms` that it has in their older sense. */
  readonly idioms?: ReadonlySet<string>;
  /** Gives an error a better hint, if it points at a well-known slip. */
  readonly advise?: (diagnostic: Diagnostic) => Diagnostic;

  /** Whether several files can be built into one module. */
  readonly linksFiles?: boolean;
  readonly directMode: DirectMode;
}

export interface DirectMode {
  /** How to get help and how to leave, for a terminal. */
  readonly greeting: string;
  open(options: SessionOptions): Session;
}

export interface AnalysisOptions extends LanguageOptions {
  /** Whether to warn of unreachable lines and of variables that are never set. */
  readonly lints?: boolean;
}

/** A file, parsed and checked in one dialect. */
export interface Analysis {
  readonly file: string;
  readonly lines: readonly SourceLine[];
  readonly diagnostics: readonly Diagnostic[];
  /** For a diagnostic about a construct that another dialect may have, that construct. */
  readonly refused?: ReadonlyMap<Diagnostic, string>;
  /** What speaks against the text's being in this dialect: its errors, and the warnings that are as telling. */
  readonly objections: readonly Diagnostic[];
  /** The places that another dialect may mean otherwise. Worked out at each call, and not before. */
  idioms?(): readonly Idiom[];
  readonly hasMainProgram: boolean;
  /** Whether it can be read as if typed in spite of its errors, each of which is then reported in its turn. */
  readonly reportsOwnErrors?: boolean;
  /** Present if a full run needs the compiler at hand. */
  readonly live?: LiveProgram;
  /**
   * Links the files that a run would call, where reading them beforehand cannot change what it does. The program may
   * then no longer be `live`. Gives the warnings of those files.
   */
  linkCallees?(search: CalleeSearch): readonly Diagnostic[];
  /** Worked out at each call, and not before. */
  outline(): Outline;
  /** Why these uses of one name cannot take another, where the text would parse as before: its type, or who else knows it. */
  obstacleToRenaming?(uses: readonly NameUse[], name: string): string | undefined;
  lower(target: Target, linking: Linking): Lowered;
  /** The program that a run has asked to go on with: see `SUCCESSOR`. */
  successor?(source: Source, request: { readonly terms: string; readonly line: number }): Successor;
}

export interface Successor {
  readonly analysis: Analysis;
  /** All that its module depends on, apart from the options. */
  readonly identity: string;
}

/** A piece of text that is valid in two dialects, with different meanings. */
export interface Idiom extends Position {
  /** The dialects that have the other meaning list this in `FrontEnd.idioms`. */
  readonly construct: string;
  /** What it does in this dialect, and in those. Each follows the piece in a sentence. */
  readonly here: string;
  readonly there: string;
}

/** The construct of a name that is a variable in one dialect and a built-in function in another. */
export const builtinIdiom = (name: string): string => `${name.toLowerCase()}()`;

export interface LiveProgram {
  /** Whether its calls pass through JavaScript, whose frames a main thread has too little stack for. */
  readonly needsLargeStack?: boolean;
  start(options: LiveOptions): LiveRun;
}

/** What else goes into a module that stands alone. */
export interface Linking {
  readonly others: readonly Analysis[];
  /** Reads the first of these files that exists. */
  readonly findFile?: (paths: readonly string[]) => Source | undefined;
  /** The names in a folder, for a dialect to which their case does not matter. */
  readonly listFolder?: (folder: string) => readonly string[];
  /** Whether calls that are not linked are left to the host. */
  readonly hasHost: boolean;
  /** Whether the host loads the programs that this one goes on to, so that none is linked. */
  readonly loadsSuccessors?: boolean;
}

export interface Lowered {
  readonly settings: Settings;
  /** From the files that linking brought in, and about what the module cannot do. */
  readonly diagnostics: readonly Diagnostic[];
}

/** The first of the files that exists, or why it cannot be read. */
export type SourceFinder = (paths: readonly string[]) => Source | Diagnostic | undefined;

/** How the files that a program calls are found before its run. */
export interface CalleeSearch {
  readonly findFile: SourceFinder;
  /** Whether the embedder has a function of this name, which a call reaches before any file. */
  readonly isExternal?: (name: string) => boolean;
}
