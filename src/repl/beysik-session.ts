import { DIRECT_LINE } from '../../runtime/abi/faults.js';
import { Departure } from '../../runtime/abi/host-calls.js';
import { ARRAY } from '../../runtime/abi/layouts.js';
import { Exit } from '../../runtime/host/wasi.js';
import { type Command, parseCommand } from '../dialects/beysik-commands.js';
import { isNumbered, parseDirectOperator } from '../dialects/beysik-script.js';
import { beysik, beysikError } from '../dialects/beysik.js';
import type { Language } from '../dialects/family/dialect.js';
import { languageOf } from '../dialects/family/front-end.js';
import { ProgramLowering } from '../dialects/family/lower/program.js';
import { GOSUB_LINES } from '../dialects/family/lower/statements.js';
import { arrayKey, variableKey } from '../dialects/family/lower/storage.js';
import type { ParsedLine } from '../dialects/family/parse/lines.js';
import { Problems } from '../dialects/family/problems.js';
import type { Statement } from '../dialects/family/tree.js';
import { type Diagnostic, isError, type SourceLine } from '../source/diagnostic.js';
import { withPlainPunctuation } from '../source/punctuation.js';
import { printable } from '../source/render.js';
import type { Books } from './books.js';
import { type Outcome, Session, type SessionOptions } from './session.js';
import { StoredProgram } from './stored-program.js';

export interface BeysikOptions extends SessionOptions {
  readonly books: Books;
  /** Adds to the printer's file, if there is one. */
  readonly print?: (bytes: Uint8Array) => void;
}

const LINES_PER_PAGE = 15;

/** Abandons a command, with an error in the manual's form. */
class Refusal {
  constructor(readonly text: string) {}
}

/** The direct mode of BEYSIK. */
export class BeysikSession extends Session {
  private readonly language: Language;
  private readonly program: StoredProgram;
  private readonly loopBits = new Map<string, number>();
  /** `CONTINUE` goes on at the first line from this number. */
  private resumeAt: number | undefined;
  private nextListed = 0;
  private isTracing = false;
  private isPrinting = false;

  constructor(protected override readonly options: BeysikOptions) {
    super(options, beysik.settings(options));
    this.language = languageOf(beysik, options);
    this.program = new StoredProgram(this.language);
  }

  protected override write(fd: 1 | 2, bytes: Uint8Array): void {
    super.write(fd, bytes);
    if (this.isPrinting) this.options.print?.(bytes);
  }

  protected enter(typed: SourceLine): void {
    const [source] = withPlainPunctuation([typed], beysik.quotes);
    try {
      if (isNumbered(source)) return void this.edit(source);
      const problems = new Problems(this.language);
      const command = parseCommand(source, problems);
      if (command) return void this.obey(accepted(command));
      const statement = parseDirectOperator(source, problems);
      this.runDirect(accepted(problems.diagnostics.find(isError) ?? (statement as Statement)));
    } catch (refusal) {
      if (!(refusal instanceof Refusal)) throw refusal;
      this.hasFailed = true;
      this.kernel.say(2, `${printable(refusal.text)}\n`);
    }
  }

  private edit(source: SourceLine): ParsedLine | undefined {
    if (/^[\s\d]+$/.test(source.text)) {
      const number = Number(source.text.replace(/\s/g, ''));
      if (!this.program.get(number)) throw new Refusal(beysikError('0013', 'there is no such line to remove', number));
      return void this.removeLines(number, number);
    }
    const replaced = this.program.get(parseInt(source.text));
    const line = accepted(this.program.store(source));
    this.changed([line, ...(replaced ? [replaced] : [])]);
    return line;
  }

  private removeLines(first: number, last: number): void {
    this.changed(this.program.remove(first, last));
  }

  /** An array goes with the `DIM` that declared it, and a new `DIM` starts afresh. */
  private changed(lines: readonly ParsedLine[]): void {
    this.forgetCode();
    const names = lines.flatMap(({ statements: [statement] }) => (statement.kind === 'dim' ? statement.arrays : []));
    for (const { name } of names) for (const [key] of this.kernel.keptUnder(arrayKey(name))) this.kernel.discard(key);
  }

  private clearValues(): void {
    this.zero(variableKey(''), 8);
    this.zero(arrayKey('').trimEnd(), ARRAY.size);
    this.resumeAt = undefined;
  }

  private obey(command: Command): unknown {
    const { program, options } = this;
    switch (command.kind) {
      case 'run':
        if (command.line === undefined) this.clearValues();
        else if (!program.get(command.line)) throw new Refusal(beysikError('001A', `there is no line ${command.line}`));
        for (const control of ['depth', 'loops.']) this.zero(variableKey(control), 8);
        return this.runFrom(command.line ?? 0);
      case 'continue':
        if (this.resumeAt === undefined)
          throw new Refusal(beysikError('001B', 'no program has been interrupted, so there is nothing to continue'));
        return this.runFrom(this.resumeAt);
      case 'end':
        return (this.hasEnded = true);
      case 'select':
        if (!options.print) throw new Refusal(beysikError('001F', 'there is no printer: name its file with --printer'));
        return (this.isPrinting = true);
      case 'trace':
        return (this.isTracing = command.isOn);
      case 'clear':
        this.removeLines(0, Infinity);
        return this.clearValues();
      case 'clearValues':
        return this.clearValues();
      case 'clearLines':
        return this.removeLines(command.first, command.last);
      case 'list':
        return this.kernel.say(1, textOf(program.lines(command.first, command.last)));
      case 'listNext': {
        const page = program
          .lines(program.lines(this.nextListed).length > 0 ? this.nextListed : 0)
          .slice(0, LINES_PER_PAGE);
        this.nextListed = (page.at(-1)?.number ?? -1) + 1;
        return this.kernel.say(1, textOf(page));
      }
      case 'load': {
        const lines = this.readBook(command.book, DIRECT_LINE);
        if (!command.keeps) this.obey({ kind: 'clear' });
        return this.storeAll(lines);
      }
      case 'save':
        return this.save(command.book, textOf(program.lines(command.first, command.last)));
      case 'renumber':
        return this.renumber(command.first, command.step);
    }
  }

  private readBook(book: string, line: number): SourceLine[] {
    const lines = this.options.books.read(book);
    if (Array.isArray(lines)) return withPlainPunctuation(lines, beysik.quotes);
    throw new Refusal(
      beysikError(
        '0018',
        lines ? `the book '${book}' cannot be read: ${lines.message}` : `the book '${book}' is not in the library`,
        line,
      ),
    );
  }

  /** Stores what it can, and reports the rest. Gives the lowest number stored, and whether that was all. */
  private storeAll(lines: SourceLine[]): { first: number; isWhole: boolean } {
    const result = { first: Infinity, isWhole: true };
    for (const source of lines) {
      try {
        result.first = Math.min(result.first, this.edit(source)?.number ?? Infinity);
      } catch (refusal) {
        if (!(refusal instanceof Refusal)) throw refusal;
        this.kernel.say(2, `${printable(refusal.text)}\n`);
        this.hasFailed = true;
        result.isWhole = false;
      }
    }
    return result;
  }

  private save(book: string, text: string): void {
    try {
      this.options.replaceFile(this.options.books.pathFor(book), text);
    } catch (error) {
      throw new Refusal(beysikError('0019', `the book '${book}' cannot be written: ${(error as Error).message}`));
    }
  }

  /** An interrupted run remembers places by line number, so those are renumbered too. */
  private renumber(first: number, step: number): void {
    const { kernel } = this;
    const resumed = this.resumeAt === undefined ? undefined : this.program.lines(this.resumeAt).at(0);
    const numbers = this.program.renumber(first, step);
    if (!numbers) throw new Refusal(beysikError('001D', 'a line number or a line would become too long'));
    this.forgetCode();
    this.resumeAt = resumed && numbers.get(resumed.number);
    const words = new Int32Array(kernel.machine.memory.buffer);
    const depth = words[(kernel.keptUnder(variableKey('depth')).at(0)?.[1] ?? 0) / 4];
    const calls = kernel
      .keptUnder(GOSUB_LINES)
      .flatMap(([, stack]) => Array.from({ length: depth }, (_, index) => stack + 4 * index));
    const loops = kernel
      .keptUnder(variableKey(''))
      .flatMap(([key, address]) => (key.endsWith('.start') ? address : []));
    for (const address of [...calls, ...loops])
      words[address / 4] = numbers.get(words[address / 4]) ?? words[address / 4];
  }

  /** Compiles `lines` if need be, and runs them from the first whose number is at least `from`. */
  private runLines(key: string, lines: () => ParsedLine[], from: number): Outcome {
    const { isTracing: traces, loopBits, language } = this;
    const direct = { polls: !!this.options.keyboard.takeInterrupt, traces, loopBits };
    return this.execute(() => {
      const start = this.compiled(`${traces} ${key}`, (target) => {
        const unit = this.program.check(lines());
        if ('severity' in unit) {
          this.kernel.say(2, `${describe(unit)}\n`);
          throw new Exit(1);
        }
        const entry = unit.statements.findIndex(({ line }) =>
          from === DIRECT_LINE ? line === DIRECT_LINE : line >= from,
        );
        new ProgramLowering(target, language, { hasHost: false, isTimed: false, direct }).exportDirect(
          unit,
          entry < 0 ? unit.statements.length : entry,
        );
      });
      start();
    });
  }

  private runDirect(statement: Statement): void {
    this.isPrinting = false;
    if (statement.kind === 'fetch') return this.runFrom(this.fetch(statement));
    const line = { number: Infinity, source: statement.source, statements: [statement], isFaulty: false };
    if (
      this.runLines(statement.source.text, () => [...this.program.declarations(), line], DIRECT_LINE) === 'interrupted'
    )
      this.kernel.say(2, 'INTERRUPTED\n');
    this.endOutputLine(statement.kind === 'print');
  }

  private runFrom(first: number): void {
    const { kernel, program } = this;
    for (let from: number | undefined = first; from !== undefined;) {
      kernel.control.resumeLine = from;
      const outcome = this.runLines(`\n${from}`, () => program.lines(), from);
      const line = kernel.control.resumeLine;
      this.resumeAt = outcome === Departure.finished ? undefined : outcome === Departure.stopped ? line + 1 : line;
      from =
        outcome === Departure.resumeAfter
          ? line + 1
          : outcome === Departure.fetch
            ? this.fetch(program.get(line)?.statements[0] as Statement<'fetch'>)
            : undefined;
      if (outcome === Departure.stopped) this.isPrinting = false;
      if (outcome === 'interrupted') kernel.say(2, `INTERRUPTED AT ${line}\n`);
    }
    this.endOutputLine(false);
  }

  /** On a terminal the next prompt needs a line of its own. Elsewhere a trailing `;` carries over to the next `PRINT`. */
  private endOutputLine(mayCarryOver: boolean): void {
    if (!mayCarryOver || this.options.system.streams.isTerminal(1)) this.kernel.say(1, '');
  }

  /** Replaces lines by a book's, and gives the line to go on at. */
  private fetch({ book, removed = [0, Infinity], entry, line }: Statement<'fetch'>): number {
    const lines = this.readBook(book, line);
    this.removeLines(...removed);
    const { first, isWhole } = this.storeAll(lines);
    this.resumeAt = entry ?? first;
    if (!isWhole) throw new Refusal(beysikError('001C', `the book '${book}' has errors`, line));
    if (entry !== undefined && !this.program.get(entry))
      throw new Refusal(beysikError('0122', `there is no line ${entry} to go on at`, line));
    return Math.min(entry ?? first, 2 ** 31 - 1);
  }
}

const textOf = (lines: ParsedLine[]): string => lines.map(({ source }) => `${source.text}\n`).join('');
const describe = ({ message, hint }: Diagnostic): string => message + (hint ? ` (${hint})` : '');

function accepted<T extends object>(result: T | Diagnostic): T {
  if ('severity' in result) throw new Refusal(describe(result));
  return result;
}
