/**
 * The direct mode of BEYSIK. A line has one statement, so its number serves as the statement id. A run stops by leaving
 * its module, and goes on in another that is compiled with its entry at the right line. `FETCH` works the same way: the
 * code departs, the session replaces the lines, and the run goes on in the new program.
 */
import { DIRECT_LINE } from '../../../../runtime/abi/faults.js';
import { Departure } from '../../../../runtime/abi/host-calls.js';
import { MAX_LINE_NUMBER } from '../../../../runtime/abi/limits.js';
import { Failure, type Outcome, Refusal, Session, type SessionOptions } from '../../../live/session.js';
import { type StoredLine, textOf } from '../../../live/stored-program.js';
import { between, everyLine, type Selection } from '../../../live/unsaved-lines.js';
import type { Target } from '../../../lowering/target.js';
import { type Diagnostic, isError, type SourceLine } from '../../../source/diagnostic.js';
import { isNumbered } from '../../../source/numbering.js';
import { withAsciiPunctuation } from '../../../source/punctuation.js';
import { printable } from '../../../source/render.js';
import { largestArray } from '../shared/check/unit.js';
import { wordsFor } from '../shared/lower/dynamic-loops.js';
import { unlinked } from '../shared/check/linked-file.js';
import { type DirectNeeds, ProgramLowering } from '../shared/lower/program.js';
import { type Language, languageOf } from '../shared/syntax/dialect.js';
import type { ParsedLine } from '../shared/syntax/lines.js';
import { Problems } from '../shared/syntax/problems.js';
import type { Statement } from '../shared/syntax/tree.js';
import { Books, EXTENSION } from './books.js';
import { type Command, COMMAND_FORMS, parseCommand } from './commands.js';
import { beysik, beysikError } from './dialect.js';
import { BeysikProgram } from './program.js';
import { isReply, parseDirectOperator } from './script.js';
import { BeysikValues } from './values.js';

/** The program as it would be with a book's lines in it. Nothing changes until the draft is adopted. */
interface Draft {
  readonly program: BeysikProgram;
  /** The lines that were added or removed. */
  readonly changed: ParsedLine[];
  /** The lowest number in the book. */
  readonly first: number;
  readonly hasErrors: boolean;
  /** Selects the lines of the present program that the draft removes or replaces. */
  readonly isReplaced: Selection;
  /** Present if the book replaces the whole program. `isWhole` says whether all of its lines were stored. */
  readonly origin?: { readonly book: string; readonly isWhole: boolean };
}

const LINES_PER_PAGE = 15;

export class BeysikSession extends Session {
  private readonly language: Language;
  private readonly values = new BeysikValues(this.runtime, () => this.forgetCode());
  private readonly books = new Books(this.options.library);
  private readonly loopBits = new Map<string, number>();
  private program: BeysikProgram;
  /** `CONTINUE` goes on at the first line from this number. */
  private resumeAt: number | undefined;
  private nextListed = 0;
  private isTracing = false;
  private isPrinting = false;

  constructor(options: SessionOptions) {
    super(options, beysik.settings(options));
    this.language = languageOf(beysik, options);
    this.program = new BeysikProgram(this.language);
  }

  protected override write(fd: 1 | 2, bytes: Uint8Array): void {
    super.write(fd, bytes);
    if (!this.isPrinting) return;
    const failure = this.print(bytes);
    if (failure) super.write(2, new TextEncoder().encode(`${failure}\n`));
  }

  /** Copies output to the printer's file. Returns an error message if that fails. */
  private print(bytes: Uint8Array): string | undefined {
    try {
      this.options.print?.(bytes);
      return undefined;
    } catch (error) {
      this.isPrinting = false;
      this.noteFailure(Failure.running);
      return beysikError('001F', `the printer's file cannot be written: ${(error as Error).message}`);
    }
  }

  /** In a script, a line of numbers that comes next is the reply to `INPUT`. */
  protected override readReply(): string | undefined {
    const next = this.typedAhead.at(-1);
    return next && isReply(next) ? this.typedAhead.pop()?.text : super.readReply();
  }

  protected storedLines(): readonly StoredLine[] {
    return this.program.lines();
  }

  protected untitled(): string {
    return `untitled${EXTENSION}`;
  }

  protected help(): string {
    const commands = COMMAND_FORMS.map((form) => `  ${form}\n`).join('');
    return `A line with a number is stored, and an operator without one runs at once. The commands are:\n${commands}`;
  }

  protected tooLong(cause: string): string {
    return beysikError('0015', cause);
  }

  protected enter(typed: SourceLine): void {
    const [source] = withAsciiPunctuation([typed], beysik.quotes);
    if (isNumbered(source)) return this.noteChanges(accepted(this.program.enter(source)));
    const command = parseCommand(source, this.language);
    if (command) return void this.obey(accepted(command));
    const problems = new Problems(this.language);
    const statement = parseDirectOperator(source, problems);
    this.runDirect(accepted(problems.diagnostics.find(isError) ?? (statement as Statement)));
  }

  /** Discards the arrays of each `DIM` among lines that were added or removed, so that a new `DIM` starts afresh. */
  private noteChanges(lines: readonly ParsedLine[]): void {
    const arrays = lines.flatMap(({ statements: [statement] }) => (statement.kind === 'dim' ? statement.arrays : []));
    for (const { name } of arrays) this.values.discardArray(name);
  }

  private clearValues(): void {
    this.values.clear();
    this.resumeAt = undefined;
  }

  private obey(command: Command): unknown {
    const { program } = this;
    switch (command.kind) {
      case 'run':
        if (command.line === undefined) this.clearValues();
        else if (!program.get(command.line)) throw refusal('001A', `there is no line ${command.line}`);
        this.values.leaveLoopsAndSubroutines();
        return this.runFrom(command.line ?? 0);
      case 'continue':
        if (this.resumeAt === undefined)
          throw refusal('001B', 'no program has been interrupted, so there is nothing to continue');
        return this.runFrom(this.resumeAt);
      case 'end':
        return this.leave();
      case 'select':
        return this.selectPrinter();
      case 'trace':
        return (this.isTracing = command.isOn);
      case 'clear':
        this.unsaved.release(everyLine);
        this.noteChanges(program.remove(0, Infinity));
        this.unsaved.noteSaved(everyLine);
        this.savedFiles.forget();
        this.nextListed = 0;
        return this.clearValues();
      case 'clearValues':
        return this.clearValues();
      case 'clearLines':
        return this.noteChanges(program.remove(command.first, command.last));
      case 'list':
        return this.runtime.say(1, textOf(program.lines(command.first, command.last)));
      case 'listNext':
        return this.listPage();
      case 'load':
        return this.load(command.book, command.keeps);
      case 'save':
        return this.save(command.book, command.first, command.last);
      case 'renumber':
        return this.renumber(command.first, command.step);
    }
  }

  private selectPrinter(): void {
    if (!this.options.print) throw refusal('001F', 'there is no printer: name its file with --printer');
    const failure = this.print(new Uint8Array());
    if (failure) throw new Refusal(`${failure}\n`, Failure.running);
    this.isPrinting = true;
  }

  private listPage(): void {
    const rest = this.program.lines(this.nextListed);
    const page = (rest.length > 0 ? rest : this.program.lines()).slice(0, LINES_PER_PAGE);
    this.nextListed = (page.at(-1)?.number ?? -1) + 1;
    this.runtime.say(1, textOf(page));
  }

  /** Reads a book into a copy of the program that lacks the `removed` lines, and reports the book's errors. */
  private draft(book: string, removed: readonly [number, number] | undefined, line: number): Draft {
    const sources = this.books.read(book);
    if (!sources) throw refusal('0018', `the book '${book}' is not in the library`, line);
    if (!Array.isArray(sources)) throw refusal('0018', `the book '${book}' cannot be read: ${sources.message}`, line);
    const program = this.program.copy();
    const changed = removed ? program.remove(...removed) : [];
    const incoming = new Set<number>();
    let [first, hasErrors] = [MAX_LINE_NUMBER + 1, false];
    for (const source of withAsciiPunctuation(sources, beysik.quotes)) {
      const entered = program.enter(source);
      if ('severity' in entered) {
        this.runtime.say(2, describe(entered));
        this.noteFailure(Failure.running);
        hasErrors = true;
        continue;
      }
      const [added, replaced] = entered as [ParsedLine, ParsedLine?];
      first = Math.min(first, added.number);
      incoming.add(added.number);
      if (added.source.text !== replaced?.source.text) changed.push(...entered);
    }
    const isReplaced: Selection = (number) => incoming.has(number) || (removed ? between(...removed)(number) : false);
    const isAll = removed?.[1] === Infinity;
    const origin = isAll ? { book, isWhole: program.lines().length === sources.length } : undefined;
    return { program, changed, first, hasErrors, isReplaced, origin };
  }

  private adopt({ program, changed, isReplaced, origin }: Draft): void {
    this.unsaved.release(isReplaced);
    this.program = program;
    this.noteChanges(changed);
    this.unsaved.noteSaved(isReplaced);
    if (origin) this.savedFiles.noteRead(this.books.pathFor(origin.book), origin.isWhole);
  }

  private load(book: string, keeps: boolean): void {
    const draft = this.draft(book, keeps ? undefined : [0, Infinity], DIRECT_LINE);
    if (draft.hasErrors && !keeps && this.program.lines().length > 0)
      throw refusal('0018', `the book '${book}' has errors, so the program is kept: after CLEAR, LOAD takes the rest`);
    if (!keeps) this.obey({ kind: 'clear' });
    this.adopt(draft);
  }

  /** Replaces lines by a book's, and returns the line to go on at. After an error, nothing has changed. */
  private fetch({ book, removed, entry, line }: Statement<'fetch'>): number {
    const draft = this.draft(book, removed ? [removed[0].line, removed[1].line] : [0, Infinity], line);
    if (draft.hasErrors) throw refusal('001C', `the book '${book}' has errors`, line);
    if (entry && !draft.program.get(entry.line))
      throw refusal('0122', `there is no line ${entry.line} to go on at`, line);
    this.adopt(draft);
    return entry?.line ?? draft.first;
  }

  private save(book: string, first = 0, last = Infinity): void {
    const lines = this.program.lines(first, last);
    if (lines.length === 0) throw refusal('0019', `there are no lines to save, so '${book}' is not written`);
    this.savedFiles.write(this.books.pathFor(book), lines, {
      part: lines.length < this.program.lines().length ? `${first}-${last}` : undefined,
      failure: (cause) => refusal('0019', `the book '${book}' cannot be written: ${cause}`),
    });
    this.unsaved.noteSaved(between(first, last));
  }

  private renumber(first: number, step: number): void {
    const dangling = this.program.jumpsToMissingLines();
    const numbers = this.program.renumber(first, step);
    if (!numbers) throw refusal('001D', 'a line number or a line would become too long');
    for (const { from, to } of dangling.filter(({ to }) => this.program.get(to))) {
      const jump = `Line ${numbers.get(from)} (which was ${from}) transfers to ${to}, a line that did not exist`;
      this.runtime.say(2, `${jump}. After RENUMBER it does: correct the transfer before you RUN\n`);
    }
    // A run goes on after the line that it remembers. If that line has been removed, the one before it will do.
    const newNumber = (line: number): number =>
      numbers.get(line) ?? [...numbers].findLast(([old]) => old < line)?.[1] ?? 0;
    this.values.renumber(newNumber);
    if (this.resumeAt !== undefined) this.resumeAt = newNumber(this.resumeAt - 1) + 1;
  }

  private runDirect(statement: Statement): void {
    this.isPrinting = false;
    if (statement.kind === 'fetch') {
      const entry = this.fetch(statement);
      this.values.leaveLoopsAndSubroutines();
      return this.runFrom(entry);
    }
    const line = {
      number: Infinity,
      numberSpan: { at: 0, end: 0 },
      source: statement.source,
      statements: [statement],
      isFaulty: false,
    };
    if (this.runLines([...this.program.neededBy(statement), line], DIRECT_LINE) === 'interrupted')
      this.runtime.say(2, 'INTERRUPTED\n');
    // On a terminal the next prompt needs a line of its own. Elsewhere a trailing `;` carries over to the next `PRINT`.
    if (this.options.isInteractive && this.options.system.streams.isTerminal(1)) this.runtime.say(1, '');
  }

  private runFrom(from: number): void {
    const { runtime } = this;
    for (let isFirst = true; ; isFirst = false) {
      this.resumeAt = runtime.control.resumeLine = from;
      const outcome = !isFirst && this.isInterrupted() ? 'interrupted' : this.runLines(this.program.lines(), from);
      const line = (this.resumeAt = runtime.control.resumeLine);
      if (outcome === Departure.resumeAfter) from = line + 1;
      else if (outcome === Departure.fetch)
        from = this.fetch(this.program.get(line)?.statements[0] as Statement<'fetch'>);
      else return this.endRun(outcome, line);
    }
  }

  private endRun(outcome: Outcome, line: number): void {
    this.runtime.say(
      2,
      outcome === 'interrupted' ? `INTERRUPTED AT ${this.program.lines(line).at(0)?.number ?? line}\n` : '',
    );
    if (outcome === Departure.finished) this.resumeAt = undefined;
    if (outcome !== Departure.stopped) return;
    this.resumeAt = line + 1;
    this.isPrinting = false;
  }

  /** Runs `lines` from the first whose number is at least `from`. Code is cached by its text, so overlays reuse it. */
  private runLines(lines: ParsedLine[], from: number): Outcome {
    const key = `${this.isTracing} ${wordsFor(this.loopBits)} ${from}\n${textOf(lines)}`;
    return this.execute(() => this.compiled(key, (target) => this.lower(target, lines, from))());
  }

  private lower(target: Target, lines: ParsedLine[], from: number): void {
    const unit = accepted(this.program.check(lines));
    for (const [name, shape] of unit.arrays) {
      if (this.values.admits(name, shape)) continue;
      const cause = `the array ${name.toUpperCase()} is in use with another number of dimensions`;
      throw refusal('0023', cause, shape.span.line);
    }
    // Arrays are allocated as they are lowered.
    this.runtime.machine.shared.line = largestArray(unit)?.span.line ?? DIRECT_LINE;
    const entry = unit.statements.findIndex(({ line }) => (from === DIRECT_LINE ? line === DIRECT_LINE : line >= from));
    const direct: DirectNeeds = {
      polls: this.polls,
      trace: this.isTracing ? 'notice' : undefined,
      idOf: ({ line }) => line,
      loopBits: this.loopBits,
    };
    const options = { hasHost: false, isTimed: false, direct };
    new ProgramLowering(target, this.language, unlinked({ file: '', units: [unit] }), options)
      .exportDirect(entry < 0 ? unit.statements.length : entry)
      .finish();
  }
}

const describe = ({ message, hint }: Diagnostic): string => `${printable(message + (hint ? ` (${hint})` : ''))}\n`;

const refusal = (number: string, cause: string, line?: number): Refusal =>
  new Refusal(`${printable(beysikError(number, cause, line))}\n`, Failure.running);

function accepted<T extends object>(result: T | Diagnostic): T {
  if ('severity' in result) throw new Refusal(describe(result), Failure.compiling);
  return result;
}
