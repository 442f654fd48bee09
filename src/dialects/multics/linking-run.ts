import { ARGUMENT, ARGUMENT_KINDS } from '../../../runtime/abi/layouts.js';
import { MAX_SOURCE_BYTES } from '../../../runtime/abi/limits.js';
import { COMPILER_SUBPROGRAM, ENTRY_POINTS } from '../../../runtime/abi/module-format.js';
import { viewRecord } from '../../../runtime/abi/record.js';
import type { Machine } from '../../../runtime/host/machine.js';
import { type Files, readWhole, type System } from '../../../runtime/host/system.js';
import { type Guest, Kernel, type KernelOptions } from '../../live/kernel.js';
import { readLines, type Source } from '../../source/decode.js';
import { aboutFile, type Diagnostic, isError } from '../../source/diagnostic.js';
import { renderDiagnostics } from '../../source/render.js';
import { FamilyAnalysis } from '../dartmouth/analysis.js';
import { ProgramLowering } from '../dartmouth/lower/program.js';
import { parseProgramName, segmentName, unitNamed, unlinked } from './link.js';

/** The places where `call` looks for a file: beside the caller, then in the current folder. */
export function searchPaths(caller: string, path: string): string[] {
  return path.startsWith('/') ? [path] : [caller.replace(/[^/\\]*$/, '') + path, path];
}

/** The first of the files that exists, or why it cannot be read. */
export function firstSource(files: Files, paths: string[]): Source | Diagnostic | undefined {
  for (const file of paths) {
    const contents = readWhole(files, file, MAX_SOURCE_BYTES);
    if (typeof contents === 'string') return aboutFile(file, 'error', 'unreadable-file', contents);
    if (contents) return { file, contents };
  }
  return undefined;
}

export interface LinkingOptions extends KernelOptions {
  readonly quiet: boolean;
  /** Makes a call that the embedder has taken on, and says whether there was one. */
  readonly callEmbedder?: (machine: Machine, name: string, list: number, count: number) => boolean;
}

/** A run of a Multics program that calls other files, which are found and compiled as it asks for them. */
export class LinkingRun {
  readonly kernel: Kernel;
  /** By caller and name. */
  private readonly called = new Map<string, { guest: Guest; entry: string }>();
  private readonly compiled = new Map<string, Guest | undefined>();
  private isTimed: boolean;
  private hasFailed = false;

  constructor(
    private readonly main: FamilyAnalysis,
    system: System,
    private readonly options: LinkingOptions,
  ) {
    this.isTimed = main.isTimed;
    this.kernel = new Kernel(system, main.language.dialect.settings(main.language), options, {
      callExternal: this.callExternal,
    });
  }

  run(): number {
    const { main, kernel } = this;
    const status = kernel.machine.attempt(() => {
      const guest = kernel.load((target) => {
        new ProgramLowering(target, main.language, { hasHost: true, isTimed: this.isTimed }).exportMain(
          unlinked(main),
          main.units[0],
          false,
        );
      });
      guest.exports[ENTRY_POINTS.start]();
    });
    return status || Number(this.hasFailed);
  }

  private readonly callExternal = (
    name: bigint,
    caller: bigint,
    list: number,
    count: number,
    depth: number,
  ): number => {
    const { machine } = this.kernel;
    const [wanted, from] = [machine.readText(name).trimEnd(), machine.readText(caller)];
    if (this.options.callEmbedder?.(machine, wanted, list, count)) return 1;
    if (wanted === COMPILER_SUBPROGRAM && count === 1) return this.compileAndRun(list, depth);
    const key = `${from}\0${wanted}`;
    let found = this.called.get(key);
    if (!found) {
      const { path, entry } = parseProgramName(wanted);
      const source = this.find(searchPaths(from, path));
      const guest = source && this.compile(source);
      if (!guest) return 0;
      this.called.set(key, (found = { guest, entry }));
    }
    return this.enter(found.guest, found.entry, list, count, depth);
  };

  private enter(guest: Guest, entry: string, list: number, count: number, depth: number): number {
    const { machine, control } = this.kernel;
    const mark = control.temporaries;
    const wasFound = guest.exports[ENTRY_POINTS.call](machine.temporaryText(entry), list, count, depth);
    machine.call('releaseTemporaries', mark);
    return wasFound;
  }

  /** `call "basic": file$`. A file that does not compile is reported, and the caller goes on. */
  private compileAndRun(list: number, depth: number): number {
    const { machine } = this.kernel;
    const argument = viewRecord(ARGUMENT, machine.memory, list);
    if (ARGUMENT_KINDS[argument.kind] !== 'string') return 0;
    const { path } = parseProgramName(machine.readString(argument.address));
    const source = this.find([path]);
    if (!source)
      this.kernel.say(
        2,
        `basic: "${path}" is not there, or is outside the folders that the program may use (allow one with --dir)\n`,
      );
    const guest = source && this.compile(source);
    this.hasFailed ||= !guest || !this.enter(guest, segmentName(path), 0, 0, depth);
    return 1;
  }

  private find(paths: string[]): Source | Diagnostic | undefined {
    this.kernel.machine.call('flushOpenFiles');
    return firstSource(this.kernel.machine.system.files, paths);
  }

  private compile(source: Source | Diagnostic): Guest | undefined {
    const { kernel, main } = this;
    const lines = 'contents' in source ? readLines(source) : source;
    const key = JSON.stringify([source.file, lines]);
    if (this.compiled.has(key)) return this.compiled.get(key);
    const analysis = Array.isArray(lines) && new FamilyAnalysis(main.language, source.file, lines);
    const diagnostics = analysis
      ? analysis.diagnostics.filter((each) => isError(each) || !this.options.quiet)
      : [lines].flat().filter((each) => 'severity' in each);
    if (diagnostics.length > 0) kernel.say(2, renderDiagnostics(diagnostics));
    if (!analysis || diagnostics.some(isError)) return undefined;

    this.isTimed ||= analysis.isTimed;
    const guest = kernel.load((target) => {
      const file = unlinked(analysis);
      const unit = unitNamed(file, segmentName(file.file));
      if (unit) file.callable.set(segmentName(file.file), { file, unit });
      new ProgramLowering(target, main.language, { hasHost: true, isTimed: this.isTimed }).exportCalls(file);
    });
    this.compiled.set(key, guest);
    return guest;
  }
}
