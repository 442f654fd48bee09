/**
 * Lowers one module of bas. Any line can be called, and a function has no fixed end, so each line that is called gets
 * an IR function of its own, with a copy of all the lines that can be reached from there.
 */
import { DIRECT_LINE } from '../../../runtime/abi/faults.js';
import { Departure } from '../../../runtime/abi/host-calls.js';
import { SPARSE } from '../../../runtime/abi/layouts.js';
import { ENTRY_POINTS } from '../../../runtime/abi/module-format.js';
import { Builder } from '../../ir/builder.js';
import { addTo } from '../../ir/graph.js';
import { Func } from '../../ir/ir.js';
import { CALLERS_LINE } from '../../ir/location.js';
import type { Type } from '../../ir/types.js';
import { Storage } from '../../lowering/storage.js';
import { type LanguageOptions, startLibrary, storeControl, type Target } from '../../lowering/target.js';
import { pairBlocks, type Pairs } from './blocks.js';
import { ARGUMENT_STACK_BYTES, argumentAt, lowerAnyCallee } from './calls.js';
import { FunctionLowering } from './function-lowering.js';
import { StatementLowering } from './statements.js';
import { assignedIn, constantsIn, type Expression, type Line, nodesIn, type Statement } from './tree.js';

/** What lowering needs to know of direct mode, in which variables outlive the module. */
export interface SessionContext {
  readonly polls: boolean;
  /** The built-in names that any line has assigned to. */
  readonly overridden: ReadonlySet<string>;
  /** For each name, the constant that was assigned to it by the latest such line to be typed. */
  readonly constants: ReadonlyMap<string, number>;
}

export interface BasOptions extends LanguageOptions {
  /** The stored lines, in order. It may throw a `BasCompileError`, and is called only if they are needed. */
  readonly lines: () => readonly Line[];
  readonly pictureName: string;
  /** Whether `dump` may be run, so that the library must keep a journal of the cells that are set. */
  readonly keepsJournal: boolean;
  readonly session?: SessionContext;
}

interface Stored {
  readonly lines: readonly Line[];
  readonly pairs: Pairs;
  readonly indices: Map<number, number>;
  /** The lines on which each block opens and closes. */
  readonly blockLines: Map<Statement, number[]>;
}

export const LEVEL_KEY = 'level ';

/** The state of lowering a module: its top-level code, and a function for each line that is called. */
export class BasProgram {
  readonly session: SessionContext | undefined;
  readonly keepsJournal: boolean;
  readonly argumentStack: number;
  readonly storage: Storage;
  /**
   * Without a session, the address of a word that tells each caller to return at once. `run` abandons all calls in this
   * way, and so does running off the end of the program before further immediate statements. The word holds a
   * `Departure` plus one. Undefined if neither can happen.
   */
  departure: number | undefined;
  /** Whether a stored line has a `run`. This is set only without a session, when the whole program is known. */
  restarts = false;
  private readonly main: Func;
  private readonly roots = new Map<string, number>();
  private readonly functions = new Map<string, Func>();
  private readonly pending: (() => void)[] = [];
  /** Every value that is assigned to each scalar, with undefined for one that is no constant. Empty in a session. */
  private readonly assignments = new Map<string, (number | undefined)[]>();
  private constants = new Map<string, number>();
  private storedLines: Stored | undefined;

  constructor(
    readonly target: Target,
    readonly options: BasOptions,
    result: Type = 'none',
  ) {
    this.session = options.session;
    this.keepsJournal = options.keepsJournal;
    this.argumentStack = target.memory.persistent('argument stack', ARGUMENT_STACK_BYTES);
    this.main = target.exported(ENTRY_POINTS.start, result).func;
    this.storage = new Storage(target.memory, this.session ? 'session' : 'static', this.main);
  }

  /** Lowers immediate statements, which run one after another. */
  lowerImmediate(immediate: readonly Line[]): void {
    if (!this.session) this.survey(immediate);
    const fn = new FunctionLowering(this, this.main, false);
    const { builder } = fn;
    builder.line = DIRECT_LINE;
    if (!this.session) this.start(builder);
    for (const line of immediate) {
      const after = builder.newBlock();
      const statements = new StatementLowering(fn, line === immediate.at(-1) ? undefined : after);
      statements.lowerLine(line, pairBlocks([line]));
      builder.jump(after);
      statements.complete();
      builder.block = after;
    }
    new StatementLowering(fn).leave(Departure.finished);
    this.finish();
  }

  /** Lowers a run of the stored lines, for a session that has cleared the variables. */
  lowerRun(): void {
    const fn = new FunctionLowering(this, this.main, false);
    const statements = new StatementLowering(fn);
    fn.builder.jump(statements.blockAt(0));
    statements.complete();
    this.finish();
  }

  /** Lowers a reply to `expr()`, as a function that takes the caller's frame and depth. */
  lowerReply(expression: Expression, line: number): void {
    const fn = new FunctionLowering(this, this.main, true);
    fn.builder.line = line;
    fn.builder.return(fn.value(expression));
    this.finish();
  }

  private start(builder: Builder): void {
    const lines = this.options.lines().map(({ number, source }) => ({ number, text: source.text }));
    startLibrary(builder);
    storeControl(builder, 'listing', this.target.memory.constant(this.target.listing(lines)));
    storeControl(builder, 'listingLength', lines.length);
  }

  private finish(): void {
    for (let next; (next = this.pending.shift());) next();
    // Each array's root has its name in it, for `dump`.
    const builder = new Builder(this.main);
    for (const [name, root] of this.keepsJournal ? this.roots : []) {
      builder.store(
        root,
        builder.i32([...name].reduce((word, letter, at) => word | (letter.charCodeAt(0) << (8 * at)), 0)),
        { offset: SPARSE.offsets.name },
      );
    }
  }

  /** Collects what can be known only of a whole program, which a session never has. */
  private survey(immediate: readonly Line[]): void {
    const stored = this.options.lines().flatMap(({ statement }) => nodesIn(statement));
    this.restarts = stored.some(({ kind }) => kind === 'run');
    if (this.restarts || immediate.length > 1) this.departure = this.target.memory.reserve(8);
    const nodes = [...stored, ...immediate.flatMap(({ statement }) => nodesIn(statement))];
    this.constants = constantsIn(nodes);
    for (const node of nodes) {
      for (const { name } of assignedIn([node]))
        addTo(
          this.assignments,
          name,
          node.kind === 'assign' && node.value.kind === 'number' ? node.value.value : undefined,
        );
      if (node.kind === 'cell' && node.subscripts.length > 0) this.rootOf(node.name);
    }
  }

  stored(): Stored {
    if (this.storedLines) return this.storedLines;
    const lines = this.options.lines();
    const pairs = pairBlocks(lines);
    const blockLines = new Map<Statement, number[]>();
    lines.forEach(({ statement }, index) => {
      for (const node of nodesIn(statement) as Statement[]) {
        addTo(blockLines, node, index);
        if (pairs.has(node)) addTo(blockLines, pairs.get(node) as Statement, index);
      }
    });
    return (this.storedLines = {
      lines,
      pairs,
      blockLines,
      indices: new Map(lines.map(({ number }, index) => [number, index])),
    });
  }

  /** The indices of the stored lines on which a block opens and closes. */
  linesAround(opener: Statement): number[] {
    return this.storedLines?.blockLines.get(opener) ?? [];
  }

  /** Whether a built-in's name may have been assigned to, and so is no constant. */
  isOverridden(name: string): boolean {
    return this.session ? this.session.overridden.has(name) : this.assignments.has(name);
  }

  /** The one constant that a variable is ever given, if there is such, as with a function's line number. */
  onlyValueOf(name: string): number | undefined {
    const values = new Set(this.assignments.get(name));
    return values.size === 1 ? [...values][0] : undefined;
  }

  /** What a name that is called most likely holds. */
  likelyValueOf(name: string): number | undefined {
    return (this.session?.constants ?? this.constants).get(name);
  }

  /** The address of the top level of a name's array. */
  rootOf(name: string): number {
    this.roots.set(name, this.target.memory.persistent(LEVEL_KEY + name, SPARSE.size));
    return this.roots.get(name) as number;
  }

  pictureName(): number {
    return this.target.text(this.options.pictureName);
  }

  /** Lowers the clearing of all values with which `run` starts, where there is no session to do it. */
  forgetValues(builder: Builder): void {
    for (const name of this.assignments.keys()) builder.set(this.storage.variable(`${name}.set`, 'i32'), 0);
    for (const root of this.roots.values()) builder.call('clearLevel', root);
    if (this.keepsJournal) builder.call('forgetCells');
    builder.call('rewindRandom');
  }

  /** The function of this key. It is queued for lowering the first time that it is asked for. */
  private once(key: string, count: number | undefined, lower: (fn: FunctionLowering) => void): Func {
    let func = this.functions.get(key);
    if (!func) {
      this.functions.set(key, (func = new Func(key, 'f64')));
      const fn = new FunctionLowering(this, func, true, count);
      this.pending.push(() => lower(fn));
    }
    return func;
  }

  /** The function that starts at a line, for calls with `count` arguments; undefined if there is no such line. */
  functionAt(line: number, count?: number): Func | undefined {
    const index = this.stored().indices.get(line);
    if (index === undefined) return undefined;
    return this.once(`line${line}/${count ?? 'any'}`, count, (fn) => {
      const statements = new StatementLowering(fn);
      fn.builder.jump(statements.blockAt(index));
      statements.complete();
    });
  }

  /** The function that makes a call whose callee is not constant. It calls the `likelyCallees` directly. */
  dispatcher(): Func {
    return this.once('call', undefined, (fn) => {
      const { builder } = fn;
      const [frame, depth] = builder.func.entry.params;
      builder.line = CALLERS_LINE;
      const callee = argumentAt(fn, frame, builder.i32(0));
      for (const line of this.likelyCallees())
        builder.when(builder.op('eq', callee, line), () =>
          builder.return(builder.invoke(this.functionAt(line) as Func, [frame, depth])),
        );
      builder.return(builder.invoke(this.anyCallee(), [frame, depth]));
    });
  }

  /** The slow path of a computed call: a function that holds every line, and every built-in. */
  anyCallee(): Func {
    const func = this.once('anyCallee', undefined, (fn) => {
      const statements = new StatementLowering(fn);
      fn.builder.line = CALLERS_LINE;
      lowerAnyCallee(fn, (line) => statements.goTo(line));
      statements.complete();
    });
    func.isRare = true;
    return func;
  }

  /**
   * The lines that look like functions: their numbers are assigned or passed somewhere, and nothing falls into them.
   */
  private likelyCallees(): number[] {
    const { lines, indices } = this.stored();
    const given = lines
      .flatMap(({ statement }) => nodesIn(statement))
      .flatMap((node) => (node.kind === 'assign' ? node.value : node.kind === 'call' ? node.args : []));
    const numbers = new Set(
      given.flatMap((value) => (value.kind === 'number' && indices.has(value.value) ? value.value : [])),
    );
    const startsFunction = (line: number): boolean =>
      ['return', 'done', 'goto', 'empty'].includes(lines[(indices.get(line) as number) - 1]?.statement.kind ?? 'done');
    return [...numbers].filter(startsFunction);
  }
}
