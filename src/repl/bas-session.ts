import { DIRECT_LINE } from '../../runtime/abi/faults.js';
import { Departure } from '../../runtime/abi/host-calls.js';
import type { HostCalls } from '../../runtime/host/machine.js';
import { Exit } from '../../runtime/host/wasi.js';
import { pictureNameFor, tidyListing } from '../dialects/bas/front-end.js';
import { BasFault, isValidNumber, parseLine, parseReply, storedNumber } from '../dialects/bas/parser.js';
import { BasProgram, LEVEL_KEY, VARIABLE_KEY } from '../dialects/bas/program.js';
import { BAS_SETTINGS } from '../dialects/bas/settings.js';
import { assignedIn, builtinValue, type Expression, type Line, nodesIn, type Statement } from '../dialects/bas/tree.js';
import { Target } from '../dialects/target.js';
import type { SourceLine } from '../source/diagnostic.js';
import { withPlainPunctuation } from '../source/punctuation.js';
import { type Outcome, Session, type SessionOptions } from './session.js';

const UNNAMED_SAVE = 'b.out';

/** The direct mode of Unix bas. */
export class BasSession extends Session {
  private readonly stored = new Map<number, SourceLine>();
  private parsed: Line[] | undefined;
  private readonly assigned = new Set<string>();
  private freeListing: (() => void) | undefined;
  private isListed = false;
  private keepsJournal: boolean;
  /** Counts the built-in names that have been assigned to, since code may have taken them for constants. */
  private overrides = 0;

  constructor(options: SessionOptions) {
    super(options, BAS_SETTINGS);
    this.keepsJournal = options.isInteractive;
  }

  override run(lines: readonly SourceLine[]): number {
    this.keepsJournal ||= lines.some(({ text }) => text.includes('dump'));
    return super.run(tidyListing(lines, this.options.strict));
  }

  protected override hostCalls(): HostCalls {
    return {
      evaluate: (text: bigint, frame: number, depth: number) =>
        this.evaluate(this.kernel.machine.readText(text), frame, depth),
      saveLines: (first: number, last: number) => this.save(Math.trunc(first), last),
    };
  }

  /** `expr()` reads on in the file, while it has lines left. */
  protected override readReply(): string | undefined {
    return this.typedAhead.pop()?.text ?? super.readReply();
  }

  protected enter(typed: SourceLine): void {
    const [source] = withPlainPunctuation([typed], '"');
    const number = storedNumber(source.text);
    if (number !== undefined && isValidNumber(number, this.options.strict)) {
      this.stored.set(number, source);
      this.parsed = undefined;
      this.isListed = false;
      return this.forgetCode();
    }
    let outcome = this.attempt(() => {
      const line = parseLine(source, this.options.strict);
      this.noteAssignments(line.statement);
      this.code(source.text, (program) => program.lowerImmediate([line]))();
    });
    while (outcome === Departure.run) outcome = this.attempt(() => this.restart());
    this.hasEnded ||= outcome === Departure.quit;
    if (outcome === 'interrupted') this.kernel.say(2, `\n${this.lineText(this.kernel.machine.shared.line)}ready\n`);
    if (outcome === 'failed' || outcome === 'interrupted') this.typedAhead = [];
  }

  private attempt(action: () => void): Outcome {
    return this.execute(() => {
      try {
        this.updateListing();
        action();
      } catch (fault) {
        if (!(fault instanceof BasFault)) throw fault;
        this.report(fault);
        throw new Exit(1);
      }
    });
  }

  /** A syntax error is the line again, with an underscore and a backspace where the parse stopped. */
  private report({ source: { text }, at, message, showsLine }: BasFault): void {
    const context = showsLine && storedNumber(text) !== undefined ? `${text}\n` : '';
    this.kernel.say(2, message ? `${context}${message}\n` : `${text.slice(0, at)}_\b${text.slice(at)}\n`);
  }

  private lineText(number: number): string {
    return this.stored.has(number) ? `${this.stored.get(number)?.text}\n` : '';
  }

  private inOrder(): [number, SourceLine][] {
    return [...this.stored].sort(([a], [b]) => a - b);
  }

  /** Stored text is checked only when something needs it compiled. */
  private lines(): Line[] {
    if (!this.parsed) {
      this.parsed = this.inOrder().map(([, source]) => parseLine(source, this.options.strict));
      for (const { statement } of this.parsed) this.noteAssignments(statement);
    }
    return this.parsed;
  }

  private noteAssignments(node: Statement | Expression): void {
    for (const { name } of assignedIn(nodesIn(node))) {
      if (builtinValue(name) < 0 && !this.assigned.has(name)) this.overrides++;
      this.assigned.add(name);
    }
  }

  private code(key: string, lower: (program: BasProgram) => void, isReply = false): (...args: number[]) => number {
    const { strict, extended, file, keyboard } = this.options;
    const session = { polls: !!keyboard.takeInterrupt, assigned: this.assigned };
    const options = {
      strict,
      extended,
      session,
      lines: () => this.lines(),
      pictureName: pictureNameFor(file),
      keepsJournal: this.keepsJournal,
    };
    return this.compiled(
      `${this.overrides} ${key}`,
      (target) => lower(new BasProgram(target, options, isReply ? 'f64' : 'none')),
      isReply,
    );
  }

  private restart(): void {
    const { kernel } = this;
    this.lines();
    const start = this.code('\nrun', (program) => program.lowerRun());
    this.zero(VARIABLE_KEY, 8);
    for (const [, root] of kernel.keptUnder(LEVEL_KEY)) kernel.machine.call('clearLevel', root);
    kernel.machine.call('forgetCells');
    kernel.machine.call('rewindRandom');
    start();
  }

  private evaluate(text: string, frame: number, depth: number): number {
    const [source] = withPlainPunctuation([{ file: '', row: 0, text }], '"');
    const expression = parseReply(source, this.options.strict);
    const { line } = this.kernel.machine.shared;
    this.noteAssignments(expression);
    return this.code(`\nreply ${line} ${text}`, (program) => program.lowerReply(expression, line), true)(frame, depth);
  }

  private save(first: number, last: number): void {
    const path = this.options.file || UNNAMED_SAVE;
    const text = this.inOrder()
      .flatMap(([number]) => (number >= first && number <= last ? this.lineText(number) : []))
      .join('');
    try {
      this.options.replaceFile(path, text);
    } catch (error) {
      throw new BasFault(
        { file: '', row: DIRECT_LINE, text: '' },
        0,
        `Cannot create ${path}: ${(error as Error).message}`,
      );
    }
  }

  /** The library shows stored lines in `list` and in messages, and finds computed targets among them. */
  private updateListing(): void {
    if (this.isListed) return;
    const { kernel } = this;
    this.freeListing?.();
    const { memory, dispose } = kernel.allocation();
    this.freeListing = dispose;
    const listing = memory.constant(
      new Target(memory).listing(this.inOrder().map(([number, { text }]) => ({ number, text }))),
    );
    for (const segment of memory.segments) kernel.write(segment);
    Object.assign(kernel.control, { listing, listingLength: this.stored.size });
    this.isListed = true;
  }
}
