/**
 * The direct mode of Multics and Minimal BASIC. Variables, and a run that has stopped, survive changes to the program.
 *
 * A run of the main program stops by leaving its module, with its variables in persistent storage and a statement id in
 * `CONTROL.resumeLine`. CONT compiles the program again with its entry at that statement. A subprogram or a function
 * cannot be entered in the middle, so it pauses instead: it calls the host, which takes typed lines in a nested loop
 * and returns at CONT.
 */
import { LOCATION, UNIT } from '../../../../../runtime/abi/layouts.js';
import { Departure } from '../../../../../runtime/abi/host-calls.js';
import { viewRecord } from '../../../../../runtime/abi/record.js';
import type { HostCalls } from '../../../../../runtime/host/machine.js';
import { COMMAND_WORDS, parseCommand } from '../../../../live/commands.js';
import { EditingSession, type Entered } from '../../../../live/editing-session.js';
import { type FileConventions, hasExtension } from '../../../../live/program-files.js';
import { type Outcome, type Refusal, refusal, type SessionOptions } from '../../../../live/session.js';
import { readLines, type Source } from '../../../../source/decode.js';
import { type Diagnostic, type SourceLine, TYPED } from '../../../../source/diagnostic.js';
import type { Outline } from '../../../../source/outline.js';
import { withAsciiPunctuation } from '../../../../source/punctuation.js';
import { nearMatch } from '../../../../source/spelling.js';
import { DartmouthAnalysis } from '../analysis.js';
import type { Unit } from '../check/unit.js';
import { type LinkedFile, unlinked } from '../check/linked-file.js';
import { type DirectNeeds, ProgramLowering } from '../lower/program.js';
import { withAdvice } from '../typos.js';
import { type DartmouthDialect, type Language, languageOf } from '../syntax/dialect.js';
import { parseLine } from '../syntax/lines.js';
import { Problems } from '../syntax/problems.js';
import type { Statement } from '../syntax/tree.js';
import { DIRECT_ID, StatementIds } from './statement-ids.js';
import { DIRECT_ROW, isDirect, parseDirect, reachesProgram, SessionProgram } from './program.js';
import { SessionValues } from './values.js';

/** Where a run starts: with a direct line, at a line, or at or after the statement with an id. */
type Entry = { direct: readonly Statement[] } | { line: number } | { id: number; isAfter: boolean };

interface Ending {
  readonly outcome: Outcome;
  /** Whether the run ended in a subprogram or a function of several lines, whose local variables are now gone. */
  readonly isInCall: boolean;
}

/** Thrown through paused calls to abandon them. */
class Abandonment {}

const cannotContinue = (why: string): Refusal => refusal(`Can't continue: ${why}`);

export class DartmouthSession extends EditingSession {
  protected readonly inDirectLine = ' in ****';
  protected readonly language: Language;
  private readonly values = new SessionValues(this.runtime, () => this.forgetCode());
  private ids = new StatementIds();
  private checked: SessionProgram | undefined;
  private isTracing = false;
  /** Where CONT goes on, or why it cannot. */
  private stop: Entry | string = 'no run has stopped';
  /** Present while a call is paused. `bounds` has the arrays' bounds at that moment, which the call may have cached. */
  private paused: { isOver: boolean; readonly bounds: ReadonlyMap<string, string> } | undefined;
  /** The line being obeyed. */
  private present: SourceLine | undefined;

  constructor(
    options: SessionOptions,
    dialect: DartmouthDialect,
    private readonly extension: string,
  ) {
    super(options, dialect.settings(options));
    this.language = languageOf(dialect, options);
  }

  protected override hostCalls(): HostCalls {
    return { pauseInCall: (isStop: number) => (isStop || this.poll()) && this.pauseInCall() };
  }

  protected fileConventions(): FileConventions {
    return {
      completed: (name) => (hasExtension(name) ? name : name + this.extension),
    };
  }

  protected read(source: Source): readonly SourceLine[] | Diagnostic {
    return readLines(source);
  }

  private normalized(line: SourceLine): SourceLine {
    return withAsciiPunctuation([line], this.language.dialect.quotes)[0];
  }

  protected parse(line: SourceLine): Entered {
    const [source, problems] = [this.normalized(line), new Problems(this.language)];
    const parsed = parseLine(source, problems);
    const isEmpty = source.text.slice(parsed?.numberSpan.end).trim() === '';
    // A file may have an empty line for a jump to go to.
    const removes = !!parsed && isEmpty && line.file === TYPED;
    return {
      number: parsed?.number,
      source,
      isEmpty: removes,
      diagnostics: removes ? [] : problems.diagnostics.map(withAdvice),
    };
  }

  protected outline(lines: readonly SourceLine[]): Outline {
    return new DartmouthAnalysis(this.language.dialect, TYPED, lines, this.language).outline();
  }

  protected override enter(line: SourceLine): void {
    this.present = line;
    super.enter(line);
  }

  protected willChange(isNew: boolean): void {
    this.leavePause();
    this.forgetCode();
    this.checked = undefined;
    if (isNew) this.clear();
  }

  protected willRenumber(numbers: ReadonlyMap<number, number>): void {
    this.willChange(false);
    this.ids.renumber(numbers);
  }

  protected clear(): void {
    this.values.clear();
    this.forgetCode();
    this.ids = new StatementIds();
    this.stop = 'no run has stopped';
  }

  protected trace(isOn: boolean): void {
    this.isTracing = isOn;
  }

  private get sessionProgram(): SessionProgram {
    return (this.checked ??= new SessionProgram(this.listing(), this.language));
  }

  private demandSoundProgram(): void {
    this.demandNoErrors(this.sessionProgram.diagnostics.map(withAdvice));
  }

  protected enterDirect(line: SourceLine): void {
    const source = this.normalized({ ...line, row: DIRECT_ROW });
    const command = parseCommand(source.text);
    if (command) return void this.obey(command);
    const { statements, diagnostics } = parseDirect(source, this.language);
    const near = nearMatch(/^\s*([a-z]{3,})\b/i.exec(source.text)?.[1].toUpperCase() ?? '', COMMAND_WORDS);
    const advised = (each: Diagnostic): Diagnostic =>
      near && statements.length === 0 && !each.hint?.startsWith('did')
        ? { ...each, hint: `did you mean ${near}?` }
        : withAdvice(each);
    this.demandNoErrors(diagnostics.map(advised));
    if (statements.some(reachesProgram)) this.demandSoundProgram();
    if (statements.some((each) => reachesProgram(each) || each.kind === 'dim')) this.leavePause();
    this.runFrom({ direct: statements });
  }

  protected start(line = 0): void {
    this.demandSoundProgram();
    if (!this.sessionProgram.hasMainProgram) throw refusal('No main program: there are only subprograms');
    this.leavePause();
    this.show(this.sessionProgram.diagnostics);
    this.clear();
    this.runFrom({ line });
  }

  protected resume(): void {
    const { paused, stop } = this;
    if (paused) {
      const now = this.values.bounds();
      const [changed] = [...paused.bounds].find(([name, bounds]) => bounds !== now.get(name)) ?? [];
      if (changed) throw cannotContinue(`the bounds of "${changed}" have changed while a call is waiting`);
      paused.isOver = true;
    } else if (typeof stop === 'string') throw cannotContinue(stop);
    else {
      this.demandSoundProgram();
      this.runFrom(stop);
    }
  }

  /**
   * Takes typed lines while a call waits on the stack, with its locals in registers. The call goes on when this
   * returns.
   */
  private pauseInCall(): void {
    const { control, machine } = this.runtime;
    const [{ unit, resumeLine, location }, { line }, outer] = [control, machine.shared, this.paused];
    const name = location ? machine.readText(BigInt(viewRecord(LOCATION, machine.memory, location).procedure)) : '';
    this.pause();
    this.tell(`Break in ${line}${name && ` of subprogram "${name}"`}`);
    const paused = (this.paused = { isOver: false, bounds: this.values.bounds() });
    try {
      this.converse(() => paused.isOver);
    } finally {
      this.paused = outer;
      Object.assign(control, { unit, resumeLine, location });
    }
    if (!paused.isOver) throw new Abandonment();
  }

  /** Abandons any paused calls, and queues the present line to be obeyed again once they have unwound. */
  private leavePause(): void {
    if (!this.paused) return;
    this.typedAhead.push(this.present as SourceLine);
    throw new Abandonment();
  }

  private runFrom(first: Entry): void {
    try {
      for (let entry: Entry | undefined = first; entry;) entry = this.entryAfter(this.runOnce(entry));
    } catch (error) {
      if (!(error instanceof Abandonment) || this.paused) throw error;
      this.stop = 'the call that was waiting has been given up';
    } finally {
      this.pause();
    }
  }

  private runOnce(entry: Entry): Ending {
    const { runtime, values, ids } = this;
    const arrays = values.arrays();
    const { units, diagnostics } = this.sessionProgram.with('direct' in entry ? entry.direct : [], arrays);
    this.demandNoErrors(diagnostics);
    const [main] = units;
    const { statements } = main;
    const index =
      'id' in entry
        ? ids.indexIn(statements, entry.id, entry.isAfter)
        : statements.findIndex((each) => ('line' in entry ? each.line >= entry.line : isDirect(each)));
    const direct = { ...this.needs(), idOf: ids.of(statements) };
    runtime.control.resumeLine = direct.idOf(statements[index]);
    const resized = [...main.arrays].flatMap(([name, { isResized }]) => (isResized ? name : []));
    const key = JSON.stringify([index, statements.at(-1)?.source.text, this.isTracing, resized, this.files.current]);
    let isInCall = false;
    const outcome = this.execute(() => {
      for (const name of values.admit(main.arrays)) this.tell(`The array "${name}" has a new shape, and starts empty`);
      const code = this.compiled(key, (target) => {
        const options = { hasHost: true, isTimed: false, direct };
        new ProgramLowering(target, this.language, this.linked(units), options).exportDirect(index).finish();
      });
      try {
        code();
      } finally {
        const { line } = runtime.machine.shared;
        const isInFunction = [...main.functions.values()].some((each) =>
          each.statements.some((own) => own.line === line),
        );
        isInCall = this.leaveSubprograms() || isInFunction;
      }
    });
    return { outcome, isInCall };
  }

  /** The program's units, with whatever else they can call without the session's help. */
  protected linked(units: readonly Unit[]): LinkedFile {
    return unlinked({ file: this.files.current, units });
  }

  /** What the session needs from any code that it runs, in this file or another. */
  protected needs(): DirectNeeds {
    const trace = this.isTracing ? 'brackets' : undefined;
    return { polls: this.polls, trace, idOf: () => DIRECT_ID, loopBits: new Map() };
  }

  /** Frees the frames of the subprograms that were running, and returns whether there were any. */
  private leaveSubprograms(): boolean {
    const { control, machine } = this.runtime;
    const { unit } = control;
    while (control.unit !== 0 && viewRecord(UNIT, machine.memory, control.unit).caller !== 0)
      machine.call('leaveUnit', control.unit);
    return control.unit !== unit;
  }

  /** Acts on how a run ended. Returns where to go on at once, if the code left only to be entered elsewhere. */
  private entryAfter({ outcome, isInCall }: Ending): Entry | undefined {
    const id = this.runtime.control.resumeLine;
    if (id <= DIRECT_ID) return void (outcome === 'interrupted' && this.tell('Break'));
    if (outcome === Departure.resumeAfter) return { id, isAfter: true };
    if (outcome === Departure.finished) {
      this.stop = 'the run has ended';
      return void this.values.closeFiles();
    }
    const line = this.ids.lineOf(id);
    const isAfter = outcome === Departure.stopped;
    this.stop = isInCall && !isAfter ? `the run ended inside a call; GOTO ${line} makes it again` : { id, isAfter };
    this.pause();
    if (outcome !== 'failed') this.tell(`Break in ${line}`);
    return undefined;
  }

  protected override pause(): void {
    super.pause();
    this.runtime.say(1, '');
  }
}
