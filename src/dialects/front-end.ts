/**
 * The interface between a dialect and the rest of basjit, which knows nothing else of it. A `FrontEnd` parses and
 * checks a file into an `Analysis`, and the analysis lowers itself to IR.
 */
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
  /** The extension of its files, in lower case. Several dialects may have the same one. */
  readonly extension: string;
  /** The vocabulary is loaded on demand, since only an editor needs it. */
  vocabulary(): Promise<Vocabulary>;
  /** Decodes a file into lines, or says why it cannot. Only a dialect with file formats of its own needs this. */
  read?(source: Source): readonly SourceLine[] | Diagnostic;
  /** Applies edits to a file in a format that only `read` knows. Returns undefined for a text file. */
  patch?(contents: Uint8Array, lines: readonly SourceLine[], edits: readonly Edit[]): Uint8Array | undefined;
  /** Turns a line from `read` into a line of text with the same meaning, or warns that there is none. */
  list?(line: SourceLine): { readonly text: string; readonly warning?: Diagnostic };
  analyze(file: string, lines: readonly SourceLine[], options: AnalysisOptions): Analysis;

  /** Whether a line without a number is always a mistake. */
  readonly needsLineNumbers: boolean;
  /** The constructs that this dialect has, among those that others list in `Analysis.refused`. */
  readonly constructs?: ReadonlySet<string>;
  /** The constructs of `Analysis.idioms` to which this dialect gives their older meaning. */
  readonly idioms?: ReadonlySet<string>;
  /** Gives an error a better hint, if it points at a well-known mistake. */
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
  /** The evidence that the text is not in this dialect: its errors, and the warnings that are as telling. */
  readonly objections: readonly Diagnostic[];
  /** Finds the pieces of text that mean something else in another dialect. Computed at each call. */
  idioms?(): readonly Idiom[];
  readonly hasMainProgram: boolean;
  /** Whether the file can run despite its errors, as if it were typed in. The run then reports each in its turn. */
  readonly reportsOwnErrors?: boolean;
  /** Present if the program needs the compiler while it runs. */
  readonly live?: LiveProgram;
  /**
   * Links the files that a run would call, where reading them early cannot change what it does. The program may then
   * cease to be `live`. Returns the warnings of those files.
   */
  linkCallees?(search: CalleeSearch): readonly Diagnostic[];
  /** Computed at each call. */
  outline(): Outline;
  /**
   * Says why these uses of a name cannot be renamed to `name`, although the text would still parse: because of its
   * type, or because something else knows the old name.
   */
  obstacleToRenaming?(uses: readonly NameUse[], name: string): string | undefined;
  lower(target: Target, linking: Linking): Lowered;
  /** Analyses the program that a run has asked to go on to. See `SUCCESSOR`. */
  successor?(source: Source, request: { readonly terms: string; readonly line: number }): Successor;
}

export interface Successor {
  readonly analysis: Analysis;
  /** The key for caching its module: everything that the module depends on, apart from the options. */
  readonly identity: string;
}

/** A piece of text that is valid in two dialects, with different meanings. */
export interface Idiom extends Position {
  /** The dialects that have the other meaning list this in `FrontEnd.idioms`. */
  readonly construct: string;
  /** What the text does in this dialect and in the others. Each is a phrase that follows the text in a message. */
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
  /** Those of the files that linking brought in, and any about what the module cannot do. */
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
