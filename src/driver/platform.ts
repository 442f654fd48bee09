/**
 * What `ProgramRun` needs from its caller. The command line's platform is in `node/platform.ts`; the others build on
 * `preloaded.ts`.
 */
import type { Streams, System } from '../../runtime/host/system.js';
import type { CalleeSearch, SourceFinder } from '../dialects/front-end.js';
import type { Diagnostic } from '../source/diagnostic.js';
import type * as BackEnd from './back-end.js';
import type * as FrontEnds from './front-ends.js';
import type { LaunchOptions } from './launch.js';
import type { Awaitable } from './steps.js';

type Wrapper = <T>(action: () => T) => T;

export interface Platform {
  loadFrontEnds(): Awaitable<typeof FrontEnds>;
  loadBackEnd(): Awaitable<typeof BackEnd>;
  /** The place in the cache for the module that is made of `input` under `options`. */
  cacheSlot?(input: Uint8Array | string, options: object): CacheSlot;
  /** Where to find the files that the program calls. Without it, each is compiled only when its call is reached. */
  readonly callees?: CalleeSearch;
  /** Whether modules are to offer their large `MAT` tasks to a thread pool. */
  readonly sharesTasks?: boolean;
  /** The rest of what a program needs if it compiles as it runs. */
  liveOptions(system: System): Awaitable<Omit<LaunchOptions, 'compiling'>>;
  /** Shows the diagnostics of a program that a run goes on to. */
  report(diagnostics: readonly Diagnostic[], streams: Streams): void;

  /** Each of these surrounds one kind of work, to time it or to set the engine up for it. */
  readonly analyzing: Wrapper;
  readonly compiling: Wrapper;
  readonly instantiating: Wrapper;
}

export interface CacheEntry {
  readonly bytes: Uint8Array;
  /** The warnings of the compile, which every run shows. */
  readonly diagnostics: readonly Diagnostic[];
}

/** One search for a file that the program calls. */
export interface Lookup {
  readonly paths: readonly string[];
  readonly found: ReturnType<SourceFinder>;
}

export interface CacheSlot {
  /** Undefined if there is no entry, or if one of its lookups would now find something else. */
  read(): CacheEntry | undefined;
  write(entry: CacheEntry, lookups?: readonly Lookup[]): void;
}
