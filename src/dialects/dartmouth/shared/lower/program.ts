/**
 * The top of lowering. A `ProgramLowering` makes one module, with a `UnitLowering` for the main program and for each
 * copy of a subprogram, which has a `Scope` for each IR function. `calls.ts` describes how units call one another.
 */
import { Severity } from '../../../../../runtime/abi/faults.js';
import { Departure } from '../../../../../runtime/abi/host-calls.js';
import { SHARED, SHARED_ADDRESS } from '../../../../../runtime/abi/layouts.js';
import { MAX_STATIC_LOCAL_BYTES } from '../../../../../runtime/abi/limits.js';
import { ENTRY_POINTS } from '../../../../../runtime/abi/module-format.js';
import { Func, type NonEscapingArray } from '../../../../ir/ir.js';
import { Layout, Storage, type StorageClass } from '../../../../lowering/storage.js';
import { type Settings, startLibrary, storeControl, type Target } from '../../../../lowering/target.js';
import { CallSummaries } from '../check/call-summaries.js';
import type { LinkedFile, LinkedUnit } from '../check/linked-file.js';
import { LinkedShapes } from '../check/linked-shapes.js';
import { arrayBytes, type Unit } from '../check/unit.js';
import type { Language } from '../syntax/dialect.js';
import type { Statement } from '../syntax/tree.js';
import type { Signature } from '../check/bindings.js';
import { makeDispatcher, makeEntry } from './dynamic-calls.js';
import { ProcedureLowering } from './procedure.js';
import { UnitLowering } from './unit.js';

/** What a session needs from the code that is compiled for it. */
export interface DirectNeeds {
  /** Whether the code must poll for Ctrl-C. */
  readonly polls: boolean;
  /** If tracing is on, how a line is shown as it runs: as `TRACE 10` on a line of its own, or as `[10]`. */
  readonly trace?: 'notice' | 'brackets';
  /** The statement id by which the session can later resume at a statement of the main program. */
  idOf(statement: Statement): number;
  /** The bit that stands for each loop variable, the same through the session. */
  readonly loopBits: Map<string, number>;
}

export interface LoweringOptions {
  /** Whether a host may supply the subprograms that are not linked. */
  readonly hasHost: boolean;
  /** Whether a `time` statement may be in force, here or in a caller, so that the code must poll the clock. */
  readonly isTimed: boolean;
  readonly direct?: DirectNeeds;
  /** Whether each statement behaves as if typed: see `direct-lines.ts`. */
  readonly isTyped?: boolean;
  /** Whether code in another module may call this one's subprograms, and so perhaps enter one twice. */
  readonly isCalledByModules?: boolean;
}

/** A subprogram's copies may have this many statements in all. Any subprogram may have `MIN_COPIES`. */
const STATEMENTS_IN_COPIES = 300;
const [MIN_COPIES, MAX_COPIES] = [3, 16];

/** What the copies of one subprogram share. */
interface Subprogram {
  readonly storageClass: StorageClass;
  readonly layout: Layout;
  /** What sets its alias classes apart from those of other units. */
  readonly prefix: string;
  /** By the key of their signature. */
  readonly copies: Map<string, ProcedureLowering>;
  entry?: Func;
}

/** Lowers the files of one module. A unit is lowered when something first refers to it. */
export class ProgramLowering {
  readonly settings: Settings;
  readonly isTimed: boolean;
  readonly isTyped: boolean;
  readonly direct: DirectNeeds | undefined;
  readonly summaries: CallSummaries;
  readonly shapes: LinkedShapes;
  /** The arrays of numbers that start as zeros, by alias class. */
  readonly numericArrays = new Map<string, NonEscapingArray>();
  /** The alias classes that the library or unknown code may reach: see `ArrayAccess.escape`. */
  readonly escaping = new Set<string>();
  /** The alias classes of the arrays whose descriptors are used. */
  readonly described = new Set<string>();
  private readonly subprograms = new Map<Unit, Subprogram>();
  private readonly dispatchers = new Map<LinkedFile, Func>();
  private readonly tableIndices = new Map<Func, number>();
  private readonly functionIds = new Map<Func, number>();
  private readonly pending: (() => void)[] = [];
  private readonly gaps: (() => void)[] = [];
  private staticBytes = 0;

  constructor(
    readonly target: Target,
    readonly language: Language,
    private readonly file: LinkedFile,
    private readonly options: LoweringOptions,
  ) {
    this.settings = language.dialect.settings(language);
    this.isTimed = options.isTimed;
    this.isTyped = options.isTyped ?? false;
    this.direct = options.direct;
    this.summaries = new CallSummaries(file);
    this.shapes = new LinkedShapes(this.summaries, language.dialect);
    target.survivesMathFaults = this.settings.messages.divisionByZero?.severity !== Severity.fatal;
  }

  private mainProgram(storageClass: StorageClass): UnitLowering {
    const { file, target } = this;
    const { func } = target.exported(ENTRY_POINTS.start);
    return new UnitLowering(this, { file, unit: file.units[0] }, new Storage(target.memory, storageClass, func), func);
  }

  /** Exports the main program as the module's start. With `starts`, it initializes the library first. */
  exportMain(starts: boolean): this {
    const main = this.mainProgram('static');
    const builder = main.lower(0, starts ? startLibrary : undefined);
    if (main.procedure) {
      // A fault in closing the files would otherwise be reported where a subprogram was last seen.
      storeControl(builder, 'location', 0);
      builder.store(SHARED_ADDRESS + SHARED.offsets.line, builder.i32(main.tree.all[main.tree.all.length - 1].line));
    }
    builder.call('exitProgram');
    builder.return();
    return this;
  }

  /** Exports a session's main program, to be entered at the statement with index `entry`. */
  exportDirect(entry: number): this {
    const builder = this.mainProgram('session').lower(entry);
    builder.call('depart', Departure.finished);
    builder.return();
    return this;
  }

  /** Exports a dispatcher, by which a host can call the file's units by name. */
  exportCalls(): this {
    this.target.exports.set(ENTRY_POINTS.call, makeDispatcher(this, this.file, 'missing'));
    return this;
  }

  /** Lowers all that the exports lead to. */
  finish(): void {
    for (let next; (next = this.pending.pop());) next();
    for (const fill of this.gaps) fill();
    const main = this.target.exports.get(ENTRY_POINTS.start);
    for (const [aliasClass, array] of this.numericArrays)
      if (!this.escaping.has(aliasClass)) main?.nonEscapingArrays.set(aliasClass, array);
  }

  /** Has a gap in the code filled when every unit has been lowered, and so what each needs is known. */
  later(fill: () => void): void {
    this.gaps.push(fill);
  }

  private subprogram(unit: Unit): Subprogram {
    let found = this.subprograms.get(unit);
    if (found) return found;
    const bytes = [...unit.arrays.values()].reduce((sum, shape) => sum + arrayBytes(shape), 0);
    const mayReenter = this.direct || this.options.isCalledByModules || this.summaries.isReentrant(unit);
    const isStatic = !mayReenter && this.staticBytes + bytes <= MAX_STATIC_LOCAL_BYTES;
    if (isStatic) this.staticBytes += bytes;
    const prefix = `${unit.name?.replace(/\W/g, '') ?? 'main'}.${this.subprograms.size + 1}.`;
    found = { storageClass: isStatic ? 'static' : 'frame', layout: new Layout(), prefix, copies: new Map() };
    this.subprograms.set(unit, found);
    return found;
  }

  private keyOf(signature: Signature): string {
    const { functionIds: ids } = this;
    return JSON.stringify(signature, (_, part: unknown) =>
      part instanceof Func ? (ids.get(part) ?? ids.set(part, ids.size).get(part)) : part,
    );
  }

  /** Whether a subprogram has a copy for this signature, or is small enough to get one more. */
  hasRoomFor({ unit }: LinkedUnit, signature: Signature): boolean {
    const { copies } = this.subprogram(unit);
    const allowed = Math.max(MIN_COPIES, Math.min(MAX_COPIES, STATEMENTS_IN_COPIES / unit.all.length));
    return copies.size < allowed || copies.has(this.keyOf(signature));
  }

  procedureOf(callee: LinkedUnit, signature: Signature): ProcedureLowering {
    const { storageClass, layout, prefix, copies } = this.subprogram(callee.unit);
    const key = this.keyOf(signature);
    const known = copies.get(key);
    if (known) return known;
    const body = new Func(callee.unit.name ?? 'main', 'none');
    const storage = new Storage(this.target.memory, storageClass, body, layout);
    const procedure = new ProcedureLowering(this, callee, storage, body, signature, prefix);
    copies.set(key, procedure);
    this.target.unwinds = true;
    this.pending.push(() => procedure.lower());
    return procedure;
  }

  entryOf(callee: LinkedUnit): Func {
    return (this.subprogram(callee.unit).entry ??= makeEntry(this, callee));
  }

  /** The function that makes a file's calls by name: see `dynamic-calls.ts`. */
  dispatcher(file: LinkedFile): Func {
    const dispatcher =
      this.dispatchers.get(file) ?? makeDispatcher(this, file, this.options.hasHost ? 'host' : 'refused');
    this.dispatchers.set(file, dispatcher);
    return dispatcher;
  }

  tableIndexOf(func: Func): number {
    const index = this.tableIndices.get(func) ?? this.target.memory.reserveTableIndex();
    this.tableIndices.set(func, index);
    this.target.table.set(index, func);
    return index;
  }
}
