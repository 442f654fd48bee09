import { Departure } from '../../../runtime/abi/host-calls.js';
import { ENTRY_POINTS } from '../../../runtime/abi/module-format.js';
import { pictureNameFor } from '../../../runtime/abi/picture.js';
import type { HostCalls } from '../../../runtime/host/machine.js';
import { Failure, type Outcome, Refusal, Session, type SessionOptions } from '../../live/session.js';
import { type StoredLine, StoredProgram } from '../../live/stored-program.js';
import { between } from '../../live/unsaved-lines.js';
import { variableKey } from '../../lowering/storage.js';
import { Target } from '../../lowering/target.js';
import type { SourceLine } from '../../source/diagnostic.js';
import { withAsciiPunctuation } from '../../source/punctuation.js';
import {
  BasCompileError,
  isValidNumber,
  parseLine,
  parseReply,
  SIGNIFICANT,
  storedNumber,
  tidyListing,
} from './parser.js';
import { BasProgram, LEVEL_KEY } from './program.js';
import { basSettings } from './settings.js';
import { assignedIn, builtinValue, constantsIn, type Expression, type Line, nodesIn, type Statement } from './tree.js';

const UNNAMED_SAVE = 'b.out';

/** The direct mode of Unix bas. */
export class BasSession extends Session {
  /**
   * A stored line's error is reported only when something needs the program compiled, so the line holds it until then.
   */
  private readonly stored = new StoredProgram<Line | (StoredLine & { readonly error: BasCompileError })>();
  /** The built-in names that any line has assigned to. Compiled code treats the others as constants. */
  private readonly overridden = new Set<string>();
  private readonly assigned = new Set<string>();
  private readonly usedBuiltins = new Set<string>();
  private readonly constants = new Map<string, number>();
  private freeListing: (() => void) | undefined;
  private isListed = false;
  private keepsJournal: boolean;

  constructor(options: SessionOptions) {
    super(options, basSettings(options));
    this.keepsJournal = options.isInteractive;
  }

  override run(lines: readonly SourceLine[]): number {
    this.keepsJournal ||= lines.some(({ text }) => text.includes('dump'));
    return super.run(tidyListing(lines, this.options.strict));
  }

  protected override hostCalls(): HostCalls {
    return {
      evaluate: (text: bigint, frame: number, depth: number) =>
        this.evaluate(this.runtime.machine.readText(text), frame, depth),
      saveLines: (first: number, last: number) => this.save(Math.trunc(first), last),
    };
  }

  /** `expr()` takes the file's next line as its reply, as long as there is one. */
  protected override readReply(): string | undefined {
    return this.typedAhead.pop()?.text ?? super.readReply();
  }

  protected storedLines(): readonly StoredLine[] {
    return this.stored.lines();
  }

  protected untitled(): string {
    return 'untitled.bas';
  }

  protected help(): string {
    return `A line with a number is stored, and any other runs at once. The value of an expression is printed.
  run, list [first [last]], save [first [last]], dump, done
  print, prompt, goto, if, else, fi, for, next, return, comment, draw, display, erase
`;
  }

  protected override isVariable(word: string): boolean {
    return this.assigned.has(word.slice(0, SIGNIFICANT));
  }

  protected tooLong(cause: string): string {
    return cause;
  }

  protected enter(typed: SourceLine): void {
    const [source] = withAsciiPunctuation([typed], '"');
    const number = storedNumber(source.text);
    if (number !== undefined && isValidNumber(number, this.options.strict)) return this.store(number, source);
    let outcome: Outcome = 'failed';
    try {
      outcome = this.runImmediate(source);
    } catch (error) {
      if (!(error instanceof BasCompileError)) throw error;
      const isStored = error.showsLine && storedNumber(error.source.text) !== undefined;
      throw new Refusal(describe(error, isStored ? `${error.source.text}\n` : ''), Failure.compiling);
    } finally {
      if (outcome === 'failed' || outcome === 'interrupted') this.typedAhead = [];
    }
    if (outcome === Departure.quit) this.leave();
    if (outcome === 'interrupted') this.runtime.say(2, `\n${this.currentLine()}ready\n`);
  }

  private store(number: number, source: SourceLine): void {
    try {
      const line = parseLine(source, this.options.strict);
      this.noteNames(line.statement);
      this.stored.store(line);
    } catch (error) {
      if (!(error instanceof BasCompileError)) throw error;
      this.stored.store({ number, source, error });
    }
    this.isListed = false;
    this.forgetCode();
  }

  private runImmediate(source: SourceLine): Outcome {
    if (storedNumber(source.text) === 0) throw new Refusal(`${source.text}\n`, Failure.compiling);
    const line = parseLine(source, this.options.strict);
    this.noteNames(line.statement);
    let outcome = this.execute(() => {
      this.updateListing();
      this.code(source.text, (program) => program.lowerImmediate([line]))();
    });
    for (let isFirst = true; outcome === Departure.run; isFirst = false)
      outcome = !isFirst && this.isInterrupted() ? 'interrupted' : this.execute(() => this.restart());
    return outcome;
  }

  /** The stored line that is running, as messages show it. */
  private currentLine(): string {
    const line = this.stored.get(this.runtime.machine.shared.line);
    return line ? `${line.source.text}\n` : '';
  }

  private checkedLines(): Line[] {
    return this.stored.lines().map((line) => {
      if ('error' in line) throw line.error;
      return line;
    });
  }

  private noteNames(node: Statement | Expression): void {
    const nodes = nodesIn(node);
    for (const [name, value] of constantsIn(nodes)) this.constants.set(name, value);
    for (const { name } of assignedIn(nodes)) (builtinValue(name) < 0 ? this.overridden : this.assigned).add(name);
    for (const each of nodes) if (each.kind === 'cell' && builtinValue(each.name) < 0) this.usedBuiltins.add(each.name);
  }

  private program(target: Target, result: 'f64' | 'none'): BasProgram {
    const { strict, extended, file } = this.options;
    const options = {
      strict,
      extended,
      session: { polls: this.polls, overridden: this.overridden, constants: this.constants },
      lines: () => this.checkedLines(),
      pictureName: pictureNameFor(file),
      keepsJournal: this.keepsJournal,
    };
    return new BasProgram(target, options, result);
  }

  private code(key: string, lower: (program: BasProgram) => void): () => unknown {
    return this.compiled(`${this.overridden.size} ${key}`, (target) => lower(this.program(target, 'none')));
  }

  private restart(): void {
    const { runtime } = this;
    const start = this.code('\nrun', (program) => program.lowerRun());
    runtime.zero(variableKey(''), 8);
    for (const [, root] of runtime.persistentUnder(LEVEL_KEY)) runtime.machine.call('clearLevel', root);
    runtime.machine.call('forgetCells');
    runtime.machine.call('rewindRandom');
    start();
  }

  /** A reply is compiled, run and freed, so that a program can take any number of them. */
  private evaluate(text: string, frame: number, depth: number): number {
    const expression = this.parseReply(text);
    const { line } = this.runtime.machine.shared;
    const sideModule = this.runtime.load((target) => this.program(target, 'f64').lowerReply(expression, line));
    try {
      return sideModule.exports[ENTRY_POINTS.start](frame, depth);
    } finally {
      sideModule.dispose();
    }
  }

  private parseReply(text: string): Expression {
    const [source] = withAsciiPunctuation([{ file: '', row: 0, text }], '"');
    let expression: Expression;
    try {
      expression = parseReply(source, this.options.strict);
    } catch (error) {
      throw error instanceof BasCompileError
        ? new Refusal(describe(error, this.currentLine()), Failure.running)
        : error;
    }
    // The code that is waiting for this reply has the built-in's value compiled in as a constant.
    const fixed = assignedIn(nodesIn(expression)).find(
      ({ name }) => this.usedBuiltins.has(name) && !this.overridden.has(name),
    );
    if (fixed) throw new Refusal(`${this.currentLine()}a reply cannot redefine ${fixed.name}\n`, Failure.running);
    this.noteNames(expression);
    return expression;
  }

  private save(first: number, last: number): void {
    const path = this.options.file || UNNAMED_SAVE;
    const lines = this.stored.lines(first, last);
    if (lines.length === 0) throw new Refusal(`${this.currentLine()}no lines to save\n`, Failure.running);
    this.savedFiles.write(path, lines, {
      part: lines.length < this.stored.lines().length ? `${first}-${last}` : undefined,
      failure: (cause) => new Refusal(`${this.currentLine()}Cannot create ${path}: ${cause}\n`, Failure.running),
    });
    this.unsaved.noteSaved(between(first, last));
  }

  /**
   * Copies the stored lines into memory. The library shows them in `list` and in messages, and looks up computed
   * targets.
   */
  private updateListing(): void {
    if (this.isListed) return;
    const { runtime } = this;
    this.freeListing?.();
    const { memory, dispose } = runtime.allocation();
    this.freeListing = dispose;
    const lines = this.stored.lines().map(({ number, source }) => ({ number, text: source.text }));
    const listing = memory.constant(new Target(memory).listing(lines));
    for (const segment of memory.segments) runtime.write(segment);
    Object.assign(runtime.control, { listing, listingLength: lines.length });
    this.isListed = true;
  }
}

/**
 * bas reports a syntax error by printing the line again, with an underscore and a backspace where the parse stopped.
 */
function describe({ source: { text }, span: { at }, message }: BasCompileError, context: string): string {
  return message ? `${context}${message}\n` : `${text.slice(0, at)}_\b${text.slice(at)}\n`;
}
