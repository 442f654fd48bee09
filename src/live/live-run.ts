/**
 * A live run is one that needs the compiler while it runs: a session, or a program that compiles text or other files on
 * demand. These types are what the driver and such a run know of each other.
 */
import type { Machine } from '../../runtime/host/machine.js';
import type { Files, System } from '../../runtime/host/system.js';
import type { LanguageOptions } from '../lowering/target.js';
import type { Source } from '../source/decode.js';
import type { RuntimeInstance, RuntimeOptions } from './runtime-instance.js';

export interface LiveRun {
  readonly runtime: RuntimeInstance;
  /** Runs to the end, and returns the exit status. */
  run(): number;
}

/** What the host supplies to a live run. Each dialect uses only the parts that it needs. */
export interface LiveOptions extends RuntimeOptions, LanguageOptions {
  readonly system: System;
  /** The program's file, or an empty name. */
  readonly file: string;
  /** Whether to hide the warnings about code that is compiled during the run. */
  readonly quiet: boolean;
  readonly library: ProgramFolders;
  /** In direct mode, the session's dialect, with a test of whether `basjit run` would choose it for a file unaided. */
  readonly ownDialect?: { readonly name: string; isTakenFor(source: Source): boolean };
  /** Replaces a file whole, or throws. */
  readonly replaceFile: (path: string, text: string) => void;
  /** Absent if the files are in memory, since whoever supplied them still has the originals. */
  readonly safekeeping?: Safekeeping;
  /** Appends to the printer's file, or throws. Absent if there is no printer. */
  readonly print?: (bytes: Uint8Array) => void;
  /** Calls a subprogram that the embedding JavaScript supplies. Returns false if it has none of that name. */
  readonly callEmbedder?: (machine: Machine, name: string, list: number, count: number) => boolean;
}

/** Backups. A host with real files supplies this, so that a session loses neither a file nor a typed line. */
export interface Safekeeping {
  /** A view of the files that can read whatever `replaceFile` may replace. */
  readonly files: Files;
  /** Writes a backup that is named after `original`, and returns its path. Throws if it cannot. */
  keepCopy(original: string, contents: Uint8Array): string;
}

/** Where saved programs are kept. They are looked for in each folder in turn, and saved in the first. */
export interface ProgramFolders {
  readonly files: Files;
  readonly folders: readonly string[];
}
