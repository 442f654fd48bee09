import { type Embedding, TimeUp } from '../../runtime/api/embedding.js';
import { runModule } from '../../runtime/api/modules.js';
import type { RunResult } from '../../runtime/api/types.js';
import { hasSuccessors } from '../../runtime/host/module-file.js';
import { inTier } from '../../runtime/host/node-engine.js';
import { generate } from '../driver/generate.js';
import { type LaunchOptions, launchWithCompiler, launchWithSuccessors } from '../driver/launch.js';
import type { Runnable } from '../driver/runnable.js';
import { renderDiagnostics } from '../source/render.js';
import { analyze } from './compile.js';
import type { SourceOptions } from './types.js';

/** Binaryen lives on after a run, so it must not be stopped in mid-compile. It has this long past the time limit. */
const COMPILER_GRACE_SECONDS = 0.5;

export function runSource(source: unknown, options: SourceOptions, embedding: Embedding): RunResult {
  const { analysis, diagnostics } = analyze(source, options);
  if (!analysis) return embedding.refuse(2, renderDiagnostics(diagnostics));
  const { live, file } = analysis;
  const withCompiler = (launch: (given: LaunchOptions) => Runnable): RunResult => {
    const given = launchOptions(file, options, embedding);
    return embedding.runProgram(() => launch(given), COMPILER_GRACE_SECONDS);
  };
  if (live && analysis.hasMainProgram) return withCompiler((given) => launchWithCompiler(live, given));
  const generated = generate(analysis, {
    optimize: options.optimize ?? true,
    others: [],
    hasHost: false,
    loadsSuccessors: true,
  });
  const bytes = generated.output?.bytes;
  if (!bytes) return embedding.refuse(2, renderDiagnostics(generated.diagnostics));
  return hasSuccessors(bytes)
    ? withCompiler((given) => launchWithSuccessors(analysis, bytes, given))
    : runModule(bytes, embedding);
}

function launchOptions(file: string, options: SourceOptions, embedding: Embedding): LaunchOptions {
  const { system, callEmbedder } = embedding;
  const { echo, memoryLimit, timeLimit = Infinity } = embedding.options;
  const { strict = false, extended = false, optimize = true } = options;
  const { keepCopy } = system.files;
  const deadline = performance.now() + 1000 * timeLimit;
  return {
    file,
    strict,
    extended,
    optimize,
    quiet: true,
    echo,
    memoryLimit,
    system,
    callEmbedder,
    library: { files: system.files, folders: ['.'] },
    replaceFile: system.files.replace,
    safekeeping: keepCopy && { files: system.files, keepCopy },
    compiling(action) {
      if (performance.now() > deadline) throw new TimeUp();
      return inTier('baseline', action);
    },
  };
}
