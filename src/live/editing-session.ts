/**
 * The line editor that the sessions of GW-BASIC, Multics and Minimal BASIC share. It stores numbered lines, and obeys
 * the commands of `commands.ts`. A dialect's subclass parses lines and runs them.
 */
import type { Settings } from '../lowering/target.js';
import type { Source } from '../source/decode.js';
import { type Diagnostic, isError, type SourceLine, TYPED } from '../source/diagnostic.js';
import { otherDialectIn } from '../source/named-dialect.js';
import { isNumbered } from '../source/numbering.js';
import type { Outline } from '../source/outline.js';
import { printable, renderDiagnostics } from '../source/render.js';
import { applyEdits, renumber } from '../source/renumber.js';
import { type Command, COMMAND_HELP } from './commands.js';
import { type FileConventions, ProgramFiles } from './program-files.js';
import { Failure, Refusal, refusal, Session, type SessionOptions } from './session.js';
import { type StoredLine, StoredProgram } from './stored-program.js';
import { everyLine, type Selection } from './unsaved-lines.js';

/** A numbered line, as a dialect has parsed it. */
export interface Entered {
  /** Absent if the line has no valid number. */
  readonly number?: number;
  readonly source: SourceLine;
  /** Whether the line is a bare number, which removes the stored line of that number. */
  readonly isEmpty: boolean;
  /** Whether SAVE would write a text that means something else. */
  readonly isInexact?: boolean;
  /** A line with errors is stored all the same, so that it can be listed and corrected. */
  readonly diagnostics: readonly Diagnostic[];
}

export const GREETING = 'Type HELP for the commands, or Ctrl-D to leave.';

export abstract class EditingSession extends Session {
  protected program = new StoredProgram<StoredLine>();
  protected readonly files: ProgramFiles;
  /** The words by which a run-time message names a direct line. `write` removes them. */
  protected abstract readonly inDirectLine: string;

  constructor(options: SessionOptions, settings: Settings) {
    super(options, settings);
    this.files = new ProgramFiles(options, this.fileConventions(), this.savedFiles);
    this.runtime.control.outlivesFaults = 1;
  }

  protected abstract fileConventions(): FileConventions;

  /** Decodes a file into lines, or says why it cannot. */
  protected abstract read(source: Source): readonly SourceLine[] | Diagnostic;

  protected abstract parse(line: SourceLine): Entered;

  protected abstract outline(lines: readonly SourceLine[]): Outline;

  /** Acts on a line without a number. */
  protected abstract enterDirect(line: SourceLine): void;

  /** Called before the stored lines change. With `isNew`, the whole program is going, and its variables with it. */
  protected abstract willChange(isNew: boolean): void;

  /** Called before the lines are renumbered, with each new number by the old. */
  protected abstract willRenumber(numbers: ReadonlyMap<number, number>): void;

  /** RUN. If `line` is given, it is known to exist. */
  protected abstract start(line?: number): void;

  /** CONT. */
  protected abstract resume(): void;

  protected abstract trace(isOn: boolean): void;

  /** Lets a dialect renumber a file's lines before they are stored, if its files may use a number more than once. */
  protected arranged(lines: readonly SourceLine[]): readonly SourceLine[] {
    return lines;
  }

  /** Loads the session's file, and runs nothing in it. */
  protected override takeFile(lines: readonly SourceLine[]): boolean {
    return this.storeFile(this.parseFile(lines));
  }

  protected storedLines(): readonly StoredLine[] {
    return this.program.lines();
  }

  protected untitled(): string {
    return this.fileConventions().completed('untitled');
  }

  protected help(): string {
    return `A line with a number is stored, and a statement without one runs at once. The commands are:\n${COMMAND_HELP}`;
  }

  protected tooLong(cause: string): string {
    return `Line too long: ${cause}`;
  }

  protected override write(fd: 1 | 2, bytes: Uint8Array): void {
    const text = fd === 2 ? new TextDecoder().decode(bytes) : '';
    const isDirect = text.includes(this.inDirectLine);
    super.write(fd, isDirect ? new TextEncoder().encode(text.replace(this.inDirectLine, '')) : bytes);
  }

  /** The stored lines, with rows as if they were a file. */
  protected listing(): SourceLine[] {
    return this.program.lines().map(({ source }, index) => ({ ...source, file: TYPED, row: index + 1 }));
  }

  protected enter(typed: SourceLine): void {
    const line = { ...typed, file: TYPED };
    if (!isNumbered(line)) return this.enterDirect(line);
    const entered = this.parse(line);
    const { number, isEmpty, diagnostics } = entered;
    if (number !== undefined && isEmpty) this.demandLine(number);
    if (number !== undefined) this.willChange(false);
    this.store(entered);
    this.show(diagnostics);
  }

  private store({ number, source, isEmpty }: Entered): void {
    if (number === undefined) return;
    if (isEmpty) this.program.remove(number, number);
    else this.program.store({ number, source });
  }

  /** Stores a file's lines. Returns whether the program is then exactly the file, so that SAVE would lose nothing. */
  private storeFile(entered: readonly Entered[]): boolean {
    entered.forEach((each) => this.store(each));
    this.show(entered.flatMap(({ diagnostics }) => diagnostics));
    const leftOut = entered.filter(({ number }) => number === undefined).length;
    const subject = leftOut > 1 ? `${leftOut} lines of the file are` : 'One line of the file is';
    if (leftOut > 0) this.tell(`${subject} not in the program`);
    return this.program.lines().length === entered.length && !entered.some(({ isInexact }) => isInexact);
  }

  private parseFile(lines: readonly SourceLine[]): Entered[] {
    return this.arranged(lines).map((line) => this.parse(line));
  }

  protected show(diagnostics: readonly Diagnostic[]): void {
    const shown = diagnostics.filter((each) => isError(each) || !this.options.quiet);
    if (shown.length > 0) this.runtime.say(2, renderDiagnostics(shown));
  }

  protected tell(message: string): void {
    this.runtime.say(2, `${printable(message)}\n`);
  }

  /** Throws a `Refusal` if there is an error among the diagnostics. */
  protected demandNoErrors(diagnostics: readonly Diagnostic[]): void {
    if (diagnostics.some(isError)) throw new Refusal(renderDiagnostics(diagnostics.filter(isError)), Failure.compiling);
  }

  private demandLine(number: number): StoredLine {
    const line = this.program.get(number);
    if (!line) throw refusal(`Undefined line number: there is no line ${number}`);
    return line;
  }

  protected obey(command: Command): unknown {
    switch (command.kind) {
      case 'list':
        return this.list(this.program.lines(command.first, command.last));
      case 'edit':
        return this.edit(this.demandLine(command.line));
      case 'delete':
        return this.delete(command.first, command.last);
      case 'renum':
        return this.renumber(command);
      case 'load':
      case 'merge':
        this.load(this.files.read(command.name), command.kind === 'merge' ? () => false : undefined);
        return command.runs && this.start();
      case 'save':
        return this.save(command.name, command.protects);
      case 'new':
        this.unsaved.release(everyLine);
        this.erase();
        return this.trace(false);
      case 'run':
        return this.start(command.line === undefined ? undefined : this.demandLine(command.line).number);
      case 'cont':
        return this.resume();
      case 'trace':
        return this.trace(command.isOn);
      case 'system':
        return this.leave();
    }
  }

  private list(lines: readonly StoredLine[]): void {
    const shown = this.options.system.streams.isTerminal(1) ? printable : (text: string) => text;
    this.runtime.say(1, lines.map(({ source }) => `${shown(source.text)}\n`).join(''));
  }

  /**
   * EDIT. A line with a control character is only listed, because the keyboard's line editor would drop the character.
   */
  private edit(line: StoredLine): void {
    const { keyboard } = this.options;
    if (keyboard.offer && !/\p{Cc}/u.test(line.source.text)) keyboard.offer(line.source.text);
    else this.list([line]);
  }

  private delete(first: number, last: number): void {
    if (this.program.lines(first, last).length === 0) throw refusal('There is no such line to delete');
    this.willChange(false);
    this.program.remove(first, last);
  }

  private renumber({ start, from, step }: Command & { kind: 'renum' }): void {
    const [stored, lines] = [this.program.lines(), this.listing()];
    const options = { start, step, from: from || undefined, missingLines: 'warning' } as const;
    const { numbers, edits, diagnostics } = renumber(this.outline(lines), options);
    this.demandNoErrors(diagnostics);
    this.willRenumber(numbers);
    this.program = new StoredProgram();
    applyEdits(lines, edits).forEach((source, index) => {
      const { number } = stored[index];
      this.program.store({ number: numbers.get(number) ?? number, source });
    });
    if (diagnostics.length > 0) this.runtime.say(2, renderDiagnostics(diagnostics));
  }

  private erase(): void {
    this.willChange(true);
    this.program = new StoredProgram();
    this.files.current = '';
    this.savedFiles.forget();
    this.unsaved.noteSaved(everyLine);
  }

  /** Throws a `Refusal` if the file is not a program, before anything in the session has changed. */
  private readProgram(source: Source): readonly SourceLine[] {
    const { ownDialect } = this.options;
    const lines = (ownDialect && otherDialectIn(source, ownDialect.name)) ?? this.read(source);
    if ('severity' in lines) throw new Refusal(renderDiagnostics([lines]), Failure.running);
    if (lines.length > 0 && !lines.some(isNumbered))
      throw refusal(`"${source.file}" has no numbered lines, so it is not loaded`);
    return lines;
  }

  /**
   * Replaces the program with a file's. Given `deleted`, it merges instead: only those lines are removed, and the
   * file's are laid over the rest. `prepare` is called just before the lines change.
   */
  protected load(source: Source, deleted?: Selection, prepare = () => this.willChange(!deleted)): void {
    const entered = this.parseFile(this.readProgram(source));
    const incoming = new Set(entered.map(({ number }) => number));
    const isReplaced: Selection = (number) => !deleted || deleted(number) || incoming.has(number);
    this.unsaved.release(isReplaced);
    prepare();
    for (const { number } of this.program.lines()) if (!deleted || deleted(number)) this.program.remove(number, number);
    const isWhole = this.storeFile(entered);
    this.unsaved.noteSaved(isReplaced);
    if (deleted) return;
    this.files.current = source.file;
    this.savedFiles.noteRead(source.file, isWhole);
  }

  private save(name: string | undefined, protects: boolean): void {
    if (protects) throw refusal('A program is saved only as text, and cannot be protected: leave out ,P');
    const notice = this.files.write(name, this.program.lines());
    this.unsaved.noteSaved(everyLine);
    if (notice) this.tell(notice);
  }

  /** Flushes the terminal and all open files, before the prompt comes back. */
  protected pause(): void {
    const { machine } = this.runtime;
    machine.attempt(() => machine.call('pauseRun'));
  }
}
