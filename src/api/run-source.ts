/** The API's `run` for a source: drives a `ProgramRun` synchronously, on the embedder's input and files. */
import { type Embedding, TimeUp } from '../../runtime/api/embedding.js';
import { noMainProgram } from '../../runtime/api/modules.js';
import type { RunResult } from '../../runtime/api/types.js';
import { hasSuccessors } from '../../runtime/host/module-file.js';
import { inTier } from '../../runtime/host/node-engine.js';
import type { CalleeSearch } from '../dialects/front-end.js';
import type { Platform } from '../driver/platform.js';
import { PRELOADED } from '../driver/preloaded.js';
import { ProgramRun, REFUSED } from '../driver/run.js';
import { completeSync } from '../driver/steps.js';
import { firstSource } from '../source/find.js';
import { renderDiagnostics } from '../source/render.js';
import { settingsOf, sourceOf } from './compile.js';
import type { SourceOptions } from './types.js';

/** Later runs use the same Binaryen, so it must not be stopped in mid-compile. It gets this long past the limit. */
const COMPILER_GRACE_SECONDS = 0.5;

export function runSource(contents: unknown, options: SourceOptions, embedding: Embedding): RunResult {
  const [source, settings] = [sourceOf(contents, options), settingsOf(options)];
  const { system, callEmbedder } = embedding;
  const { echo, memoryLimit, timeLimit = Infinity } = embedding.options;
  const { files } = system;
  let deadline = Infinity;
  const platform: Platform = {
    ...PRELOADED,
    callees: calleeSearch(embedding),
    liveOptions: () => ({
      ...settings,
      file: source.file,
      quiet: true,
      echo,
      memoryLimit,
      system,
      callEmbedder,
      library: { files, folders: ['.'] },
      replaceFile: files.replace,
      safekeeping: files.keepCopy && { files, keepCopy: files.keepCopy },
    }),
    compiling(action) {
      if (performance.now() > deadline) throw new TimeUp();
      return inTier('baseline', action);
    },
  };

  const run = new ProgramRun(source, settings, platform);
  const { executable, diagnostics } = completeSync(run.prepare());
  if (diagnostics.some(({ code }) => code === 'no-main-program')) throw noMainProgram();
  if (!executable) return embedding.refuse(REFUSED, renderDiagnostics(diagnostics));
  deadline = performance.now() + 1000 * timeLimit;
  const mayCompile = !(executable instanceof Uint8Array) || hasSuccessors(executable);
  return embedding.runProgram(
    () => {
      const runnable = completeSync(run.start(executable, system, { echo, memoryLimit }));
      return { machine: runnable.machine, run: () => completeSync(run.execute(runnable)) };
    },
    mayCompile ? COMPILER_GRACE_SECONDS : 0,
  );
}

/**
 * How to find callees before the run. With both `subs` and real `directories` none is linked early, since a function of
 * the embedder's could write the callee's file before the call is reached.
 */
function calleeSearch({ system, options: { subs = {}, directories } }: Embedding): CalleeSearch | undefined {
  if (directories && Object.keys(subs).length > 0) return undefined;
  return { findFile: (paths) => firstSource(system.files, paths), isExternal: (name) => Object.hasOwn(subs, name) };
}
