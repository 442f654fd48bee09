/**
 * The top of lowering. A `ProgramLowering` makes one module, with a `UnitLowering` for each main program or subprogram,
 * which has a `Scope` for each IR function. `calls.ts` describes how units call one another.
 */
import { faultCode } from '../../../../../runtime/abi/faults.js';
import { Departure } from '../../../../../runtime/abi/host-calls.js';
import { COMPILER_SUBPROGRAM, ENTRY_POINTS } from '../../../../../runtime/abi/module-format.js';
import { Builder } from '../../../../ir/builder.js';
import { Func } from '../../../../ir/ir.js';
import type { Type } from '../../../../ir/types.js';
import { type Settings, startLibrary, type Target } from '../../../../lowering/target.js';
import type { Unit } from '../check/unit.js';
import type { Language } from '../syntax/dialect.js';
import type { Statement } from '../syntax/tree.js';
import { kindCode } from './calls.js';
import { allowsFastCall, type FastCallee } from './fast-calls.js';
import { UnitLowering } from './unit.js';

export interface LinkedFile {
  readonly file: string;
  readonly units: readonly Unit[];
  /** What `call` reaches from this file, by name. */
  readonly callable: Map<string, { readonly file: LinkedFile; readonly unit: Unit }>;
}

/** Makes a `LinkedFile` that can call only its own subprograms. */
export function unlinked({ file, units }: Pick<LinkedFile, 'file' | 'units'>): LinkedFile {
  const linked: LinkedFile = { file, units, callable: new Map() };
  for (const unit of units) if (unit.name !== undefined) linked.callable.set(unit.name, { file: linked, unit });
  return linked;
}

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
}

/** The parameters of an entry function: the argument list, its length, and the call depth. */
const CALL_PARAMETERS: Type[] = ['i32', 'i32', 'i32'];

/** Lowers the files of one module. A unit is lowered when something first refers to it. */
export class ProgramLowering {
  readonly settings: Settings;
  readonly isTimed: boolean;
  readonly isTyped: boolean;
  readonly direct: DirectNeeds | undefined;
  private readonly entries = new Map<Unit, Func>();
  private readonly fastCallees = new Map<Unit, FastCallee>();
  private readonly dispatchers = new Map<LinkedFile, Func>();
  private readonly tableIndices = new Map<Func, number>();
  private readonly pending: (() => void)[] = [];

  constructor(
    readonly target: Target,
    readonly language: Language,
    private readonly options: LoweringOptions,
  ) {
    this.settings = language.dialect.settings(language);
    this.isTimed = options.isTimed;
    this.isTyped = options.isTyped ?? false;
    this.direct = options.direct;
  }

  /** Exports the main program as the module's start. With `starts`, it initializes the library first. */
  exportMain(file: LinkedFile, unit: Unit, starts: boolean): void {
    const { func } = this.target.exported(ENTRY_POINTS.start);
    const builder = new UnitLowering(this, file, unit, 'static', func).lower(0, starts ? startLibrary : undefined);
    builder.call('exitProgram');
    builder.return();
    this.finish();
  }

  /** Exports a session's main program, to be entered at the statement with index `entry`. */
  exportDirect(file: LinkedFile, unit: Unit, entry: number): void {
    const { func } = this.target.exported(ENTRY_POINTS.start);
    const builder = new UnitLowering(this, file, unit, 'session', func).lower(entry);
    builder.call('depart', Departure.finished);
    builder.return();
    this.finish();
  }

  /** Exports a dispatcher, by which a host can call the file's units by name. */
  exportCalls(file: LinkedFile): void {
    this.target.exports.set(ENTRY_POINTS.call, this.makeDispatcher(file, false));
    this.finish();
  }

  private finish(): void {
    for (let next; (next = this.pending.pop());) next();
  }

  /** The entry function of the subprogram that `name` means in a file. Undefined if none is linked. */
  linked(from: LinkedFile, name: string): Func | undefined {
    const found = from.callable.get(name);
    if (!found) return undefined;
    const { file, unit } = found;
    const known = this.entries.get(unit);
    if (known) return known;
    const entry = withParameters(new Func(`${name}.entry`, 'none'), CALL_PARAMETERS);
    this.entries.set(unit, entry);
    this.target.unwinds = true;
    const body = new Func(name, 'none');
    // A fast call's frame has no deadline for `time` to check, and in a session a pause may change any argument.
    body.isCaught = !this.isTimed && !this.direct && allowsFastCall(unit);
    let copy: Func | undefined;
    const overlapping = (): Func => {
      if (copy) return copy;
      const made = (copy = Object.assign(new Func(`${name}.overlapping`, 'none'), { isCaught: true }));
      this.pending.push(() => new UnitLowering(this, file, unit, 'frame', made, true, false).lower().return());
      return made;
    };
    if (body.isCaught) this.fastCallees.set(unit, { unit, body, overlapping });
    this.pending.push(() =>
      new UnitLowering(this, file, unit, 'frame', body, body.isCaught).lowerEntry(entry, unit.name ?? name),
    );
    return entry;
  }

  fastCallee = (unit: Unit): FastCallee => this.fastCallees.get(unit) as FastCallee;

  /** The linked subprogram `name`, if it allows fast calls and takes arguments of these kinds. */
  findFastCallee(from: LinkedFile, name: string, kinds: number[]): FastCallee | undefined {
    const unit = this.linked(from, name) && from.callable.get(name)?.unit;
    return unit && unit.parameters.map(kindCode).join() === kinds.join() ? this.fastCallees.get(unit) : undefined;
  }

  /** The function (name, arguments, count, depth) that calls a subprogram by name. It returns 0 if there is none. */
  dispatcher(file: LinkedFile): Func {
    const dispatcher = this.dispatchers.get(file) ?? this.makeDispatcher(file, true);
    this.dispatchers.set(file, dispatcher);
    return dispatcher;
  }

  /** With `looksFurther`, a name that is not linked is passed on to the host, if there is one. */
  private makeDispatcher(file: LinkedFile, looksFurther: boolean): Func {
    const { target } = this;
    const builder = new Builder(withParameters(new Func('call', 'i32'), ['i64', ...CALL_PARAMETERS]));
    const [name, ...operands] = builder.func.entry.params;
    builder.enter(builder.newBlock());
    const isNamed = (wanted: string) => builder.op('not', builder.call('compareStrings', name, target.text(wanted), 1));
    for (const known of file.callable.keys()) {
      builder.when(isNamed(known), () => {
        builder.invoke(this.linked(file, known) as Func, [...operands]);
        builder.return(builder.i32(1));
      });
    }
    if (looksFurther && this.options.hasHost) {
      target.unwinds = true;
      builder.return(builder.call('callExternal', name, target.text(file.file), ...operands));
    }
    if (looksFurther) builder.slowPath(isNamed(COMPILER_SUBPROGRAM), 0, 'raiseFault', faultCode('needsCompiler'));
    builder.return(builder.i32(0));
    return builder.func;
  }

  tableIndexOf(func: Func): number {
    const index = this.tableIndices.get(func) ?? this.target.memory.reserveTableIndex();
    this.tableIndices.set(func, index);
    this.target.table.set(index, func);
    return index;
  }
}

function withParameters(func: Func, types: Type[]): Func {
  for (const type of types) func.addParam(func.entry, type);
  return func;
}
