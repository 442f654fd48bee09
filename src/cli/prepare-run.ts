import { ENTRY_POINTS } from '../../runtime/abi/module-format.js';
import { Machine } from '../../runtime/host/machine.js';
import { checkModule, isWasm, ModuleError } from '../../runtime/host/module-file.js';
import type { Streams, System } from '../../runtime/host/system.js';
import type { FamilyAnalysis } from '../dialects/family/front-end.js';
import type { Analysis } from '../dialects/front-end.js';
import type { Profile } from '../dialects/target.js';
import { LineSplitter } from '../repl/line-splitter.js';
import type { Keyboard } from '../repl/session.js';
import { aboutFile } from '../source/diagnostic.js';
import { CacheSlot } from './cache.js';
import { showDiagnostics, UsageError } from './report.js';
import { type RunChoices, systemFor } from './surroundings.js';
import type { Timings } from './timings.js';

/** A program that is ready to go. */
export interface Runnable {
  readonly machine: Machine;
  /** Gives the exit status. */
  run(): number;
}

export interface Preparation {
  readonly choices: RunChoices;
  readonly usesCache: boolean;
  readonly timings: Timings;
  readonly profile?: Profile;
}

/** Takes the shortest way from a file to something that runs. Undefined if it has errors, which have been shown. */
export async function prepareRun(contents: Uint8Array, preparation: Preparation): Promise<Runnable | undefined> {
  const { choices, usesCache, timings, profile } = preparation;
  const { file, dialect, strict, extended, optimize, quiet } = choices;
  const system = systemFor(choices);
  if (isWasm(contents) || /\.wasm$/i.test(file)) {
    if (profile) throw new UsageError('--profile needs the source, not a built module');
    return fromBuiltModule(contents, system, choices);
  }
  const slot =
    usesCache && !profile ? new CacheSlot(contents, { file, dialect, strict, extended, optimize }) : undefined;
  const cached = slot?.read();
  timings.cache = cached ? 'hit' : slot ? 'miss' : 'not used';
  if (cached) {
    showDiagnostics(cached.diagnostics, quiet);
    return fromModule(cached.bytes, system, choices);
  }

  const { analyzeSource } = await import('../analyze.js');
  timings.lap('load');
  const { analysis, diagnostics } = analyzeSource({ file, contents }, choices);
  timings.lap('parse');
  showDiagnostics(diagnostics, quiet);
  if (analysis && !analysis.hasMainProgram)
    showDiagnostics(
      [aboutFile(file, 'error', 'No main program: the file has only subprograms', 'run the program that calls them')],
      quiet,
    );
  if (!analysis?.hasMainProgram) return undefined;
  if (analysis.needsCompiler) return withCompiler(analysis, system, preparation);

  const { generate } = await import('../compiler.js');
  timings.lap('load');
  const { bytes } = generate(analysis, { optimize, profile, others: [], hasHost: false }).output as {
    bytes: Uint8Array;
  };
  timings.lap('optimize');
  slot?.write({ bytes, diagnostics });
  return fromModule(bytes, system, choices);
}

function fromBuiltModule(bytes: Uint8Array, system: System, choices: RunChoices): Runnable {
  try {
    checkModule(bytes);
    const runnable = fromModule(bytes, system, choices);
    if (!runnable.machine.exports[ENTRY_POINTS.start])
      throw new ModuleError('the module has only subprograms, and no main program to run');
    return runnable;
  } catch (error) {
    if (error instanceof ModuleError) error.message = `${choices.file}: ${error.message}`;
    throw error;
  }
}

function fromModule(bytes: Uint8Array, system: System, choices: RunChoices): Runnable {
  const machine = new Machine(bytes, system, choices, { callExternal: () => 0 });
  return { machine, run: () => machine.attempt(() => machine.call(ENTRY_POINTS.start)) ?? 0 };
}

/** For a program that compiles more as it runs. */
async function withCompiler(
  analysis: Analysis,
  system: System,
  { choices, timings, profile }: Preparation,
): Promise<Runnable> {
  const [{ LinkingRun }, { kernelOptions, openSession }] = await Promise.all([
    import('../compiler.js'),
    import('./sessions.js'),
  ]);
  const { dialect, file, lines, isScript } = analysis;
  timings.cache = 'not used';
  if (dialect === 'bas' || dialect === 'beysik') {
    const session = openSession(
      dialect,
      choices,
      { system, keyboard: keyboardOn(system.streams), isInteractive: false },
      profile,
    );
    return {
      machine: session.kernel.machine,
      run: () => session.run(isScript ? lines : [...lines, { file, row: 0, text: 'run' }]),
    };
  }
  const run = new LinkingRun(analysis as FamilyAnalysis, system, {
    ...kernelOptions(choices, profile),
    quiet: choices.quiet,
  });
  return { machine: run.kernel.machine, run: () => run.run() };
}

function keyboardOn(streams: Streams): Keyboard {
  const splitter = new LineSplitter();
  const buffer = new Uint8Array(65_536);
  return {
    readLine() {
      for (let hasEnded = false; ;) {
        const line = splitter.take();
        if (line !== undefined || hasEnded) return line;
        const count = streams.read(buffer);
        hasEnded = count === 0;
        splitter.push(hasEnded ? undefined : buffer.subarray(0, count));
      }
    },
  };
}
