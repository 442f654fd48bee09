import type { Machine } from '../../runtime/host/machine.js';
import type { Files, System } from '../../runtime/host/system.js';
import type { LanguageOptions } from '../lowering/target.js';
import type { Source } from '../source/decode.js';
import type { RuntimeInstance, RuntimeOptions } from './runtime-instance.js';

/** A run that compiles more as it goes. */
export interface LiveRun {
  readonly runtime: RuntimeInstance;
  /** Gives the exit status. */
  run(): number;
}

/** What its host gives such a run, or a session. A dialect takes what it has a use for. */
export interface LiveOptions extends RuntimeOptions, LanguageOptions {
  readonly system: System;
  /** The program's file, or an empty name. */
  readonly file: string;
  /** Whether the warnings about what it compiles are hidden. */
  readonly quiet: boolean;
  readonly library: Library;
  /** In direct mode: the name of its dialect, and whether a file would be run in that with no option given. */
  readonly ownDialect?: { readonly name: string; isTakenFor(source: Source): boolean };
  /** Replaces a file whole, or throws. */
  readonly replaceFile: (path: string, text: string) => void;
  /** Absent if the files are in memory, where whoever gave them still has them. */
  readonly safekeeping?: Safekeeping;
  /** Adds to the printer's file, if there is one, or throws. */
  readonly print?: (bytes: Uint8Array) => void;
  /** Makes a call that the embedder has taken on, and says whether there was one. */
  readonly callEmbedder?: (machine: Machine, name: string, list: number, count: number) => boolean;
}

/** What a host with real files offers, so that a session loses none of them, and no typed line. */
export interface Safekeeping {
  /** Can read whatever `replaceFile` may replace. */
  readonly files: Files;
  /** Gives the path of the copy, which is named after `original`, or throws. */
  keepCopy(original: string, contents: Uint8Array): string;
}

/** Where saved programs are kept. They are looked for in each folder in turn, and saved in the first. */
export interface Library {
  readonly files: Files;
  readonly folders: readonly string[];
}
