/**
 * Dynamic linking for Multics BASIC. A `call` that was not linked at compile time comes here through the host call
 * `callExternal`. The file that it names is then found, compiled to a side module, and entered.
 */
import { ARGUMENT, ARGUMENT_KINDS } from '../../../../runtime/abi/layouts.js';
import { COMPILER_SUBPROGRAM, ENTRY_POINTS } from '../../../../runtime/abi/module-format.js';
import { viewRecord } from '../../../../runtime/abi/record.js';
import type { SideModule, RuntimeInstance } from '../../../live/runtime-instance.js';
import type { LiveOptions } from '../../../live/live-run.js';
import { readLines, type Source } from '../../../source/decode.js';
import { type Diagnostic, isError } from '../../../source/diagnostic.js';
import { firstSource } from '../../../source/find.js';
import { otherDialectIn } from '../../../source/named-dialect.js';
import { renderDiagnostics } from '../../../source/render.js';
import { DartmouthAnalysis } from '../shared/analysis.js';
import { unlinked } from '../shared/check/linked-file.js';
import { type DirectNeeds, ProgramLowering } from '../shared/lower/program.js';
import type { Language } from '../shared/syntax/dialect.js';
import { multics } from './dialect.js';
import { hasTimeLimit } from './link.js';
import { parseProgramName, searchPaths, segmentName, unitNamed } from './names.js';

/** The files that a program has called so far. */
export class Callees {
  /** Whether any code so far has a time limit. Every file that is compiled after it must poll for that limit too. */
  isTimed = false;
  /** Whether a file that `call "basic"` names could not be run. */
  hasFailed = false;
  /** The calls that have been resolved, by the caller's file and the name that it called. */
  private readonly called = new Map<string, { sideModule: SideModule; entry: string }>();
  private readonly compiled = new Map<string, SideModule | undefined>();

  constructor(
    private readonly runtime: RuntimeInstance,
    private readonly language: Language,
    private readonly options: LiveOptions,
    private readonly direct?: DirectNeeds,
  ) {}

  /** Releases the side modules. None of their code may run afterwards. */
  dispose(): void {
    for (const sideModule of this.compiled.values()) sideModule?.dispose();
  }

  /** The host call `callExternal`. Returns 0 if there is no such subprogram, or if its file does not compile. */
  readonly call = (name: bigint, caller: bigint, list: number, count: number, depth: number): number => {
    const { machine } = this.runtime;
    const [wanted, from] = [machine.readText(name).trimEnd(), machine.readText(caller)];
    if (this.options.callEmbedder?.(machine, wanted, list, count)) return 1;
    if (wanted === COMPILER_SUBPROGRAM && count === 1) return this.compileAndRun(list, depth);
    const key = `${from}\0${wanted}`;
    let found = this.called.get(key);
    if (!found) {
      const { path, entry } = parseProgramName(wanted);
      const source = this.find(searchPaths(from, path));
      const sideModule = source && this.compile(source);
      if (!sideModule) return 0;
      this.called.set(key, (found = { sideModule, entry }));
    }
    return this.enter(found.sideModule, found.entry, list, count, depth);
  };

  private enter(sideModule: SideModule, entry: string, list: number, count: number, depth: number): number {
    const { machine, control } = this.runtime;
    const watermark = control.temporaries;
    const wasFound = sideModule.exports[ENTRY_POINTS.call](machine.temporaryText(entry), list, count, depth);
    machine.call('releaseTemporaries', watermark);
    return wasFound;
  }

  /** `call "basic": file$`. A file that does not compile is reported, and the caller goes on. */
  private compileAndRun(list: number, depth: number): number {
    const { machine } = this.runtime;
    const argument = viewRecord(ARGUMENT, machine.memory, list);
    if (ARGUMENT_KINDS[argument.kind] !== 'string') return 0;
    const { path } = parseProgramName(machine.readString(argument.address));
    const source = this.find([path]);
    if (!source)
      this.runtime.say(
        2,
        `basic: "${path}" is not there, or is outside the folders that the program may use (allow one with --dir)\n`,
      );
    const sideModule = source && this.compile(source);
    this.hasFailed ||= !sideModule || !this.enter(sideModule, segmentName(path), 0, 0, depth);
    return 1;
  }

  private find(paths: string[]): Source | Diagnostic | undefined {
    this.runtime.machine.call('flushOpenFiles');
    return firstSource(this.runtime.machine.system.files, paths);
  }

  private compile(source: Source | Diagnostic): SideModule | undefined {
    const { runtime, language, direct } = this;
    const lines = 'contents' in source ? (otherDialectIn(source, 'multics') ?? readLines(source)) : source;
    const key = JSON.stringify([source.file, lines]);
    if (this.compiled.has(key)) return this.compiled.get(key);
    const analysis = Array.isArray(lines) && new DartmouthAnalysis(multics, source.file, lines, language);
    const diagnostics = analysis
      ? analysis.diagnostics.filter((each) => isError(each) || !this.options.quiet)
      : [lines].flat().filter((each) => 'severity' in each);
    if (diagnostics.length > 0) runtime.say(2, renderDiagnostics(diagnostics));
    if (!analysis || diagnostics.some(isError)) return undefined;

    this.isTimed ||= hasTimeLimit(analysis);
    const sideModule = runtime.load((target) => {
      const file = unlinked(analysis);
      const unit = unitNamed(file, segmentName(file.file));
      if (unit) file.callable.set(segmentName(file.file), { file, unit });
      const options = { hasHost: true, isTimed: this.isTimed, direct, isCalledByModules: true };
      new ProgramLowering(target, language, file, options).exportCalls().finish();
    });
    this.compiled.set(key, sideModule);
    return sideModule;
  }
}
