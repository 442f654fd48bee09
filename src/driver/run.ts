/**
 * The one path from a source to the end of its run, for the command line, the API and the tests:
 *
 *     prepare   cache, or else parse, check, link and compile
 *     start     instantiate the module on the caller's system
 *     execute   run it, and then each program that it goes on to by CHAIN or RUN
 *
 * These are three calls because what a caller sets up, such as a terminal or a worker thread, depends on the module.
 * This file imports no dialect and no Binaryen, so that a run from the cache loads neither.
 */
import type { Machine, MachineOptions, SuccessorRequest } from '../../runtime/host/machine.js';
import type { System } from '../../runtime/host/system.js';
import type { Analysis, LiveProgram } from '../dialects/front-end.js';
import type { Profile } from '../lowering/target.js';
import type { Source } from '../source/decode.js';
import { aboutFile, type Diagnostic, type SourceLine } from '../source/diagnostic.js';
import type { Choices } from './analyze.js';
import type { CacheSlot, Lookup, Platform } from './platform.js';
import { fromModule, type Runnable } from './runnable.js';
import { awaited, type Steps } from './steps.js';
import type { Succession } from './succession.js';

/** The exit status when a program has a compile error. */
export const REFUSED = 2;

export interface RunSettings extends Choices {
  readonly optimize: boolean;
  /** Filled in with where each line's count is kept. Every module is then compiled afresh. */
  readonly profile?: Profile;
}

/** A standalone module, or a program that needs the compiler while it runs. */
export type Executable = Uint8Array | LiveProgram;

export interface Prepared {
  /** Absent if there is an error. */
  readonly executable?: Executable;
  readonly diagnostics: readonly Diagnostic[];
  readonly cache?: 'hit' | 'miss';
}

/** Lets the caller of `execute` surround each program's run, to time it or to stop it. */
export interface Supervisor<Interruption> {
  /** Runs compiled code, and returns its exit status or the reason why it was cut short. */
  run(code: () => number): number | Interruption;
  /** Called when a program has ended in order to go on to another, while its memory can still be read. */
  beforeSuccessor?(): void;
}

export class ProgramRun {
  private analysis: Analysis | undefined;
  private succession: Succession | undefined;
  /** The successors' modules, by identity. They are kept since a menu and its programs may take turns many times. */
  private readonly modules = new Map<string, Uint8Array>();

  constructor(
    private readonly source: Source,
    private readonly settings: RunSettings,
    private readonly platform: Platform,
  ) {}

  /** The lines of the program that the run has gone on to, if it has. */
  get successorLines(): readonly SourceLine[] | undefined {
    return this.succession?.current.lines;
  }

  *prepare(): Steps<Prepared> {
    const { source, settings, platform } = this;
    const slot = this.cacheSlot(source.contents, { file: source.file, dialect: settings.dialect });
    const cached = slot?.read();
    if (cached) return { executable: cached.bytes, diagnostics: cached.diagnostics, cache: 'hit' };

    const { analyzeSource } = yield* awaited(platform.loadFrontEnds());
    const { analysis, diagnostics: own } = platform.analyzing(() => analyzeSource(source, settings));
    if (!analysis) return { diagnostics: own };
    this.analysis = analysis;
    const lookups: Lookup[] = [];
    const diagnostics = [...own, ...platform.analyzing(() => this.linkCallees(analysis, lookups))];
    if (!analysis.hasMainProgram) return { diagnostics: [...diagnostics, noMainProgram(source.file)] };
    const { live } = analysis;
    if (live) return { executable: live, diagnostics };

    const bytes = yield* this.compile(analysis);
    slot?.write({ bytes, diagnostics }, lookups);
    return { executable: bytes, diagnostics, cache: slot && 'miss' };
  }

  /** `executable` may come from the `prepare` of another thread. */
  *start(executable: Executable, system: System, options: MachineOptions): Steps<Runnable> {
    if (executable instanceof Uint8Array) return fromModule(executable, system, options);
    const { platform } = this;
    const { launchWithCompiler } = yield* awaited(platform.loadBackEnd());
    const liveOptions = yield* awaited(platform.liveOptions(system));
    return launchWithCompiler(executable, { ...liveOptions, compiling: platform.compiling });
  }

  /** Returns the last program's outcome. The caller must then close the files with `machine.finish`. */
  *execute<Interruption = never>(
    { machine, run }: Runnable,
    supervisor: Supervisor<Interruption> = { run: (code) => code() },
  ): Steps<number | Interruption> {
    for (;;) {
      const outcome = supervisor.run(run);
      const request = outcome === 0 && machine.takeRequest();
      if (!request) return outcome;
      supervisor.beforeSuccessor?.();
      if (!(yield* this.loadSuccessor(machine, request))) return REFUSED;
    }
  }

  /** Links the files that the program calls by constant names, and adds each search for one to `lookups`. */
  private linkCallees(analysis: Analysis, lookups: Lookup[]): readonly Diagnostic[] {
    const { callees } = this.platform;
    if (!callees || !analysis.linkCallees) return [];
    return analysis.linkCallees({
      ...callees,
      findFile(paths) {
        const found = callees.findFile(paths);
        lookups.push({ paths, found });
        return found;
      },
    });
  }

  /** Loads the program that CHAIN or RUN has asked for into the machine. Returns false if it has an error. */
  private *loadSuccessor(machine: Machine, request: SuccessorRequest): Steps<boolean> {
    const { source, settings, platform } = this;
    const { analyzeSource, Succession } = yield* awaited(platform.loadFrontEnds());
    // A module from the cache comes without its analysis.
    const first = (this.analysis ??= platform.analyzing(() => analyzeSource(source, settings)).analysis as Analysis);
    const succession = (this.succession ??= new Succession(machine, first));
    const { successor, diagnostics } = platform.analyzing(() => succession.find(request));
    platform.report(diagnostics, machine.system.streams);
    if (!successor) return false;

    const { analysis, identity } = successor;
    const slot = this.cacheSlot(identity);
    const known = this.modules.get(identity) ?? slot?.read()?.bytes;
    const bytes = known ?? (yield* this.compile(analysis));
    if (!known) slot?.write({ bytes, diagnostics: [] });
    if (!settings.profile) this.modules.set(identity, bytes);
    platform.instantiating(() => succession.enter(bytes));
    return true;
  }

  private *compile(analysis: Analysis): Steps<Uint8Array> {
    const { optimize, profile } = this.settings;
    const { compiling, sharesTasks } = this.platform;
    const { generate } = yield* awaited(this.platform.loadBackEnd());
    const options = { optimize, profile, sharesTasks, others: [], hasHost: false, loadsSuccessors: true };
    // Only linking can fail, and this links no further file.
    return compiling(() => generate(analysis, options)).output?.bytes as Uint8Array;
  }

  private cacheSlot(input: Uint8Array | string, options?: object): CacheSlot | undefined {
    const { strict, extended, optimize, profile } = this.settings;
    return profile ? undefined : this.platform.cacheSlot?.(input, { ...options, strict, extended, optimize });
  }
}

const noMainProgram = (file: string): Diagnostic =>
  aboutFile(
    file,
    'error',
    'no-main-program',
    'No main program: the file has only subprograms',
    'run the program that calls them',
  );
