import { isMainThread } from 'node:worker_threads';
import { ENTRY_POINTS } from '../../runtime/abi/module-format.js';
import {
  checkModule,
  hasScreen,
  isWasm,
  ModuleError,
  readsInput,
  sharesTasks,
  writesFiles,
} from '../../runtime/host/module-file.js';
import { tuneEngine } from '../../runtime/host/node-engine.js';
import { standardStreams } from '../../runtime/host/node-streams.js';
import type { System } from '../../runtime/host/system.js';
import type { LiveProgram } from '../dialects/front-end.js';
import type * as Compiler from '../driver/compiler.js';
import { fromModule, type Runnable } from '../driver/runnable.js';
import type { Profile } from '../lowering/target.js';
import { aboutFile } from '../source/diagnostic.js';
import { CacheSlot } from './cache.js';
import { areCurrent, type Lookup, recordingFinder } from './called-files.js';
import { loadBinaryen } from './load-binaryen.js';
import { showDiagnostics, Status, UsageError } from './report.js';
import { hasSignalListener, isShortOfAddressSpace, restartInThread } from './restart.js';
import { programStreams, readsBlock } from './standard-input.js';
import { heedStop, stopRun } from './stopping.js';
import { type RunChoices, systemFor } from './system.js';
import type { Terminal } from './terminal/terminal.js';
import type { Timings } from './timings.js';

export interface Preparation {
  readonly choices: RunChoices;
  readonly usesCache: boolean;
  readonly timings: Timings;
  readonly profile?: Profile;
  /** The module, if the main thread has already made it. */
  readonly bytes?: Uint8Array;
}

/** `terminal` is there if it shows the program's screen, or gives it keys. */
export type Prepared = Runnable & { readonly terminal?: Terminal };

export const loadCompiler = (): Promise<typeof Compiler> => loadBinaryen().then(() => import('../driver/compiler.js'));

/** Takes the shortest way from a file to something that runs. An exit status if there is nothing left to run. */
export async function prepareRun(contents: Uint8Array, preparation: Preparation): Promise<Prepared | number> {
  const { choices, usesCache, timings, profile } = preparation;
  const { file, dialect, strict, extended, optimize, quiet } = choices;
  const system = { ...systemFor(choices), streams: programStreams, poll: heedStop };
  const isBuilt = isWasm(contents) || /\.wasm$/i.test(file);
  const start = async (bytes: Uint8Array): Promise<Prepared | number> => {
    const isInteractive = hasScreen(bytes) && (standardStreams.isTerminal(0) || standardStreams.isTerminal(1));
    // Each has something to put right, however it is ended, or else needs this thread to read for it.
    if (!hasSignalListener() && (isInteractive || writesFiles(bytes) || (readsBlock() && readsInput(bytes))))
      return restartInThread({ contents, timings, bytes, profile });
    const terminal = isInteractive ? new (await import('./terminal/terminal.js')).Terminal(stopRun) : undefined;
    const seen = { ...system, ...(terminal && { streams: terminal.streams, viewer: terminal }) };
    // Not sooner, since under other flags V8 takes twice as long to start a thread.
    tuneEngine();
    if (isBuilt) return { ...naming(file, () => fromBuiltModule(bytes, seen, choices)), terminal };
    const threadPool =
      sharesTasks(bytes) && !isShortOfAddressSpace()
        ? (await import('./threads/thread-pool.js')).threadPoolOf(choices.threads)
        : undefined;
    return { ...fromModule(bytes, seen, { ...choices, threadPool }), terminal };
  };
  if (preparation.bytes) return start(preparation.bytes);
  if (isBuilt) {
    if (profile) throw new UsageError('--profile needs the source, not a built module');
    naming(file, () => checkModule(contents));
    return start(contents);
  }
  const slot =
    usesCache && !profile ? new CacheSlot(contents, { file, dialect, strict, extended, optimize }) : undefined;
  const stored = slot?.read();
  const cached = stored && areCurrent(system.files, stored.lookups) ? stored : undefined;
  timings.cache = cached ? 'hit' : slot ? 'miss' : 'not used';
  if (cached) {
    showDiagnostics(cached.diagnostics, quiet);
    return start(cached.bytes);
  }

  tuneEngine();
  const { analyzeSource } = await import('../driver/analyze.js');
  timings.lap('load');
  const { analysis, diagnostics: own } = analyzeSource({ file, contents }, choices);
  const lookups: Lookup[] = [];
  const diagnostics = [...own, ...(analysis?.gather?.(recordingFinder(system.files, lookups)) ?? [])];
  timings.lap('parse');
  const live = analysis?.live;
  if (live && (live.needsLargeStack || readsBlock()) && isMainThread) return restartInThread({ contents, timings });
  showDiagnostics(diagnostics, quiet);
  if (analysis && !analysis.hasMainProgram)
    showDiagnostics(
      [
        aboutFile(
          file,
          'error',
          'no-main-program',
          'No main program: the file has only subprograms',
          'run the program that calls them',
        ),
      ],
      quiet,
    );
  if (!analysis?.hasMainProgram) return Status.refused;
  if (live) return withCompiler(live, system, preparation);

  const { generate } = await loadCompiler();
  timings.lap('load');
  const options = { optimize, profile, others: [], hasHost: false, loadsSuccessors: true, sharesTasks: true };
  const { bytes } = generate(analysis, options).output as { bytes: Uint8Array };
  timings.lap('optimize');
  slot?.write({ bytes, diagnostics, lookups });
  return start(bytes);
}

function fromBuiltModule(bytes: Uint8Array, system: System, choices: RunChoices): Runnable {
  const runnable = fromModule(bytes, system, choices);
  if (!runnable.machine.exports[ENTRY_POINTS.start])
    throw new ModuleError('the module has only subprograms, and no main program to run');
  return runnable;
}

/** Has what is wrong with a built module name its file. */
function naming<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof ModuleError) error.message = `${file}: ${error.message}`;
    throw error;
  }
}

/** For a program that compiles more as it runs. */
async function withCompiler(program: LiveProgram, system: System, preparation: Preparation): Promise<Runnable> {
  const { choices, timings, profile } = preparation;
  const { launchWithCompiler } = await loadCompiler();
  const { launchOptions } = await import('./sessions.js');
  timings.cache = 'not used';
  const options = launchOptions(choices, system, profile);
  return launchWithCompiler(program, {
    ...options,
    compiling: (action) => timings.apart('optimize', () => options.compiling(action)),
  });
}
