/**
 * The work of `basjit run`. It adds to the driver's `ProgramRun` what a process needs: the terminal, a worker thread,
 * the time limit, the picture and the profile.
 */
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
import { inTier, tuneEngine } from '../../runtime/host/node-engine.js';
import { standardStreams } from '../../runtime/host/node-streams.js';
import type { System } from '../../runtime/host/system.js';
import type { Runnable } from '../driver/runnable.js';
import { type Executable, type Prepared, ProgramRun } from '../driver/run.js';
import { completeAsync } from '../driver/steps.js';
import { printable } from '../source/render.js';
import { savePicture } from './picture.js';
import { commandLinePlatform, type RunSetup } from './platform.js';
import { type CountedLine, countedLines, renderProfile } from './profile.js';
import { complain, inform, showDiagnostics, Status, UsageError } from './report.js';
import { hasSignalListener, isShortOfAddressSpace, restartInThread } from './restart.js';
import { programStreams, readsBlock } from './standard-input.js';
import { heedStop, runUntilStopped, stopRun } from './stopping.js';
import { systemFor } from './system.js';
import type { Terminal } from './terminal/terminal.js';

export interface RunRequest extends RunSetup {
  /** A source or a built module. */
  readonly contents: Uint8Array;
  /** The module, if the main thread has already made it. */
  readonly bytes?: Uint8Array;
  /** In seconds. */
  readonly timeLimit?: number;
  readonly showsTimings: boolean;
}

/** Runs a file until it ends, is interrupted or has had its time. Returns the exit status. */
export async function runFile(request: RunRequest): Promise<number> {
  const { contents, choices, timings, profile } = request;
  const system = { ...systemFor(choices), streams: programStreams, poll: heedStop };
  const platform = commandLinePlatform(request, system.files);
  const run = new ProgramRun({ file: choices.file, contents }, { ...choices, profile }, platform);

  const { executable, diagnostics, cache } = readyModule(request) ?? (await completeAsync(run.prepare()));
  if (cache) timings.cache = cache;
  const bytes = executable instanceof Uint8Array ? executable : undefined;
  const isHandedOver = executable && needsWorker(executable);
  // A worker that is given no module analyzes the source again, and shows the diagnostics itself.
  if (bytes || !isHandedOver) showDiagnostics(diagnostics, choices.quiet);
  if (!executable) return Status.refused;
  if (isHandedOver) return restartInThread({ contents, timings, bytes, profile });

  const terminal =
    bytes && usesTerminal(bytes) ? new (await import('./terminal/terminal.js')).Terminal(stopRun) : undefined;
  const runnable = await start(
    run,
    executable,
    terminal ? { ...system, streams: terminal.streams, viewer: terminal } : system,
    request,
  );
  const status = await execute(run, runnable, terminal, request);
  if (request.showsTimings) inform(timings.toString());
  return status;
}

const isBuilt = ({ contents, choices }: RunRequest): boolean => isWasm(contents) || /\.wasm$/i.test(choices.file);

const usesTerminal = (bytes: Uint8Array): boolean =>
  hasScreen(bytes) && (standardStreams.isTerminal(0) || standardStreams.isTerminal(1));

/** The module, if there is nothing to compile. */
function readyModule(request: RunRequest): Prepared | undefined {
  const { bytes, contents, choices, profile } = request;
  if (bytes) return { executable: bytes, diagnostics: [] };
  if (!isBuilt(request)) return undefined;
  if (profile) throw new UsageError('--profile needs the source, not a built module');
  try {
    checkModule(contents);
  } catch (error) {
    throw namingFile(choices.file, error);
  }
  return { executable: contents, diagnostics: [] };
}

/**
 * A program runs in a worker if the main thread must stay free: to hear a signal and have the program's files and
 * terminal put in order, or to read standard input for it. A worker can also be given a larger stack.
 */
function needsWorker(executable: Executable): boolean {
  if (!(executable instanceof Uint8Array)) return isMainThread && (!!executable.needsLargeStack || readsBlock());
  if (hasSignalListener()) return false;
  return usesTerminal(executable) || writesFiles(executable) || (readsBlock() && readsInput(executable));
}

async function start(run: ProgramRun, executable: Executable, system: System, request: RunRequest): Promise<Runnable> {
  const { choices } = request;
  // This must not come sooner, since V8 takes twice as long to start a thread once its flags have changed.
  tuneEngine();
  if (!isBuilt(request)) {
    const usesThreads = executable instanceof Uint8Array && sharesTasks(executable) && !isShortOfAddressSpace();
    const threadPool = usesThreads
      ? (await import('./threads/thread-pool.js')).threadPoolOf(choices.threads)
      : undefined;
    return completeAsync(run.start(executable, system, { ...choices, threadPool }));
  }
  try {
    const runnable = await completeAsync(run.start(executable, system, choices));
    if (runnable.machine.exports[ENTRY_POINTS.start]) return runnable;
    throw new ModuleError('the module has only subprograms, and no main program to run');
  } catch (error) {
    throw namingFile(choices.file, error);
  }
}

/** Makes an error about a built module name its file. */
function namingFile(file: string, error: unknown): unknown {
  if (error instanceof ModuleError) error.message = `${file}: ${error.message}`;
  return error;
}

async function execute(
  run: ProgramRun,
  runnable: Runnable,
  terminal: Terminal | undefined,
  request: RunRequest,
): Promise<number> {
  const { machine } = runnable;
  const { choices, profile, timings, timeLimit } = request;
  const started = performance.now();
  let earlierCounts: CountedLine[] = [];
  let outcome: number | 'interrupted' | 'timeUp';
  try {
    outcome = await completeAsync(
      run.execute<'interrupted' | 'timeUp'>(runnable, {
        run(code) {
          timings.lap('load');
          const timeLeft = timeLimit && timeLimit - (performance.now() - started) / 1000;
          if (timeLeft !== undefined && timeLeft <= 0) return 'timeUp';
          const result = inTier('optimizing', () => runUntilStopped(code, timeLeft));
          timings.lap('execute');
          return result;
        },
        beforeSuccessor() {
          terminal?.rest();
          if (profile) earlierCounts = countedLines(profile, machine.memory, earlierCounts);
          profile?.clear();
        },
      }),
    );
  } finally {
    machine.finish(Status.done);
    terminal?.close(() => machine.screen?.show());
  }
  const { faultLine } = machine.shared;
  if (typeof outcome === 'number' && faultLine > 0 && standardStreams.isTerminal(2))
    await showLine(run, request, faultLine - 1);
  await savePicture(machine, choices);
  if (outcome === 'timeUp') complain(machine.timeUpMessage(timeLimit));
  if (profile) inform(renderProfile(countedLines(profile, machine.memory, earlierCounts)));
  return outcome === 'interrupted' ? Status.interrupted : outcome === 'timeUp' ? Status.failed : outcome;
}

/** Shows the source of the BASIC line in which the run has failed. */
async function showLine(run: ProgramRun, { contents }: RunRequest, number: number): Promise<void> {
  // Imported here because a run from the cache has no other need of the decoders.
  const { readLines } = await import('../source/decode.js');
  const lines = run.successorLines ?? readLines({ file: '', contents });
  const line = !('severity' in lines) && lines.find(({ text }) => parseInt(text) === number);
  if (line) inform(`  ${printable(line.text.trim())}\n`);
}
