/**
 * The read-compile-run loop of direct mode, which every dialect's session extends. It reads lines from a file or the
 * keyboard, and hands each to the dialect's `enter`. The dialect compiles code as side modules of one long-lived
 * `RuntimeInstance`, and runs it with `execute`.
 *
 * Compiled code returns control early by calling the host, which throws a JavaScript exception through the wasm frames:
 * `Departed` for a statement such as STOP, and `Interrupt` for Ctrl-C.
 */
import { Departure } from '../../runtime/abi/host-calls.js';
import { MAX_SOURCE_LINE_LENGTH } from '../../runtime/abi/limits.js';
import { ENTRY_POINTS } from '../../runtime/abi/module-format.js';
import { Errno } from '../../runtime/abi/wasi.js';
import type { Exported, HostCalls } from '../../runtime/host/machine.js';
import { reader } from '../../runtime/host/memory-system.js';
import { type Streams, SystemError, writeText } from '../../runtime/host/system.js';
import { Exit } from '../../runtime/host/wasi.js';
import type { Settings, Target } from '../lowering/target.js';
import type { SourceLine } from '../source/diagnostic.js';
import { isNumbered } from '../source/numbering.js';
import { printable } from '../source/render.js';
import { type SideModule, RuntimeInstance } from './runtime-instance.js';
import type { LiveOptions } from './live-run.js';
import { SavedFiles } from './saved-files.js';
import type { StoredLine } from './stored-program.js';
import { everyLine, UnsavedLines, type User } from './unsaved-lines.js';

/** Thrown through compiled code when the user presses Ctrl-C. */
export class Interrupt {}

/** The exit status that an error gives a file that is read as if typed. */
export const Failure = { running: 1, compiling: 2 } as const;

/** Thrown to abandon a typed line. `text` is the error, worded in the dialect's way. */
export class Refusal {
  constructor(
    readonly text: string,
    readonly failure: number,
  ) {}
}

export const refusal = (message: string): Refusal => new Refusal(`${printable(message)}\n`, Failure.running);

/** Thrown through compiled code that hands control back to the session, with a `Departure` that says why. */
class Departed {
  constructor(readonly departure: number) {}
}

/** Where typed lines come from. */
export interface Keyboard {
  /** Returns undefined at the end of the input. `isReply` says that a program is asking. May throw an `Interrupt`. */
  readLine(isReply: boolean): string | undefined;
  /** Asks the user a yes-or-no question. Returns undefined if nobody is there to answer. May throw an `Interrupt`. */
  confirm?(question: string): boolean | undefined;
  /** Pre-fills the next line with this text. Absent if lines cannot be edited. */
  offer?(text: string): void;
  /** Whether Ctrl-C has been pressed since this was last asked. Absent if runs need not be resumable. */
  takeInterrupt?(): boolean;
}

export interface SessionOptions extends LiveOptions {
  readonly keyboard: Keyboard;
  /** Whether lines are also taken from the keyboard, once those of the file run out. */
  readonly isInteractive: boolean;
}

/** How a piece of compiled code ended. A number is a `Departure`. */
export type Outcome = number | 'failed' | 'interrupted';

const POLLS_BETWEEN_CHECKS = 20_000;
const MAX_CACHED_MODULES = 64;

export abstract class Session {
  readonly runtime: RuntimeInstance;
  /** Whether compiled code has to poll for Ctrl-C. */
  protected readonly polls: boolean;
  /** The lines of the file that have not been read yet, last first. */
  protected typedAhead: SourceLine[] = [];
  protected readonly savedFiles: SavedFiles;
  protected readonly unsaved: UnsavedLines;
  private hasEnded = false;
  private status = 0;
  /** The cache of compiled code: see `compiled`. */
  private readonly sideModules = new Map<string, SideModule>();
  /** Modules that have left the cache but are not freed yet, because one may still be running beneath a pause. */
  private readonly forgotten: SideModule[] = [];
  private runningCount = 0;
  private typedRows = 0;

  constructor(
    protected readonly options: SessionOptions,
    settings: Settings,
  ) {
    const { system, keyboard } = options;
    this.polls = keyboard.takeInterrupt !== undefined;
    const streams: Streams = {
      isTerminal: (fd) => system.streams.isTerminal(fd),
      read: reader(() => {
        const line = this.readReply();
        return line === undefined ? undefined : new TextEncoder().encode(`${line}\n`);
      }),
      write: (fd, bytes) => this.write(fd, bytes),
      sleep: (milliseconds) => this.sleep(milliseconds),
    };
    const user = userOf(options);
    this.savedFiles = new SavedFiles(options, user);
    const name = (): string => this.savedFiles.latestPath ?? this.untitled();
    this.unsaved = new UnsavedLines({ lines: () => this.storedLines(), name }, user, options);
    this.runtime = new RuntimeInstance(
      { ...system, streams, files: this.savedFiles.watchedFiles() },
      settings,
      options,
      {
        ...this.hostCalls(),
        depart: (departure: number) => {
          throw new Departed(departure);
        },
        pollInterrupt: () => {
          if (this.poll()) throw new Interrupt();
        },
      },
    );
  }

  /** Acts on one typed line. May throw a `Refusal`. */
  protected abstract enter(line: SourceLine): void;

  protected abstract storedLines(): readonly StoredLine[];

  /** The name for a backup of a program that has no file. */
  protected abstract untitled(): string;

  /** The dialect's error for a typed line that is longer than a line of a file may be. */
  protected abstract tooLong(cause: string): string;

  /** The text that HELP prints. */
  protected abstract help(): string;

  /** Whether a word such as `quit` is one of the user's variables, and so is not a command. */
  protected isVariable?(word: string): boolean;

  protected hostCalls(): HostCalls {
    return {};
  }

  protected readReply(): string | undefined {
    return this.options.keyboard.readLine(true);
  }

  /** Whether Ctrl-C has been pressed. If so, the rest of the file is dropped. */
  protected isInterrupted(): boolean {
    if (!this.options.keyboard.takeInterrupt?.()) return false;
    this.typedAhead = [];
    return true;
  }

  /** Called by compiled code when its countdown runs out. Returns whether Ctrl-C has been pressed. */
  protected poll(): boolean {
    this.runtime.flush();
    this.runtime.control.interruptCountdown = POLLS_BETWEEN_CHECKS;
    return this.isInterrupted();
  }

  private sleep(milliseconds: number): void {
    this.options.system.streams.sleep?.(milliseconds);
    this.runtime.control.interruptCountdown = 0;
  }

  protected write(fd: 1 | 2, bytes: Uint8Array): void {
    // Writing to a terminal can be so slow that the next poll would come too late, so it is brought forward.
    this.runtime.control.interruptCountdown = 0;
    try {
      this.options.system.streams.write(fd, bytes);
    } catch (error) {
      this.hasEnded ||= fd === 1;
      if (fd === 1 && (error as SystemError).errno !== Errno.brokenPipe) this.status = Failure.running;
      throw error;
    }
  }

  /** Records an error in the exit status, unless the session is interactive, where errors are routine. */
  protected noteFailure(failure: number): void {
    if (!this.options.isInteractive && !this.hasEnded) this.status = Math.max(this.status, failure);
  }

  /**
   * Takes the lines of the session's file, then those of the keyboard if it is interactive. Returns the exit status.
   */
  run(lines: readonly SourceLine[]): number {
    this.savedFiles.noteRead(this.options.file, false);
    if (this.takeFile(lines)) this.savedFiles.noteWhole();
    this.unsaved.start();
    try {
      this.converse(() => false);
    } finally {
      this.unsaved.keepAtEnd();
    }
    return this.status;
  }

  /** Takes a file's lines as if they were typed. Returns whether the stored program then has them all. */
  protected takeFile(lines: readonly SourceLine[]): boolean {
    this.typedAhead = lines.toReversed();
    this.converse(() => this.typedAhead.length === 0);
    return lines.every(isNumbered) && this.storedLines().length === lines.length;
  }

  /** Ends the session, unless the user would rather keep what is not saved. */
  protected leave(): void {
    this.unsaved.release(everyLine, 'Leave all the same?');
    this.hasEnded = true;
  }

  /** The main loop: takes lines until `isOver` returns true, or the session has ended. */
  protected converse(isOver: () => boolean): void {
    while (!this.hasEnded && !isOver()) {
      try {
        const line = this.typedAhead.pop() ?? this.readTyped();
        if (line?.text.trim() !== '') this.enterOrRefuse(line);
      } catch (error) {
        // Ctrl-C at the prompt, or output that has nowhere to go.
        if (!(error instanceof Interrupt || error instanceof SystemError || error instanceof Exit)) throw error;
      }
    }
  }

  /** `line` is undefined at the end of the input. */
  private enterOrRefuse(line: SourceLine | undefined): void {
    try {
      if (!line) return this.leave();
      if (line.text.length > MAX_SOURCE_LINE_LENGTH)
        throw new Refusal(
          `${this.tooLong(`a line has at most ${MAX_SOURCE_LINE_LENGTH} characters`)}\n`,
          Failure.compiling,
        );
      if (!this.obeysHelpOrQuit(line.text.trim())) this.enter(line);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.noteFailure(error.failure);
      this.runtime.say(2, error.text);
    }
  }

  /**
   * Obeys `help`, `quit` and `exit`, which no dialect has but newcomers try first. Returns whether the text was one.
   */
  private obeysHelpOrQuit(text: string): boolean {
    const word = text.toLowerCase();
    if (!this.options.isInteractive || !['help', 'quit', 'exit'].includes(word) || this.isVariable?.(text))
      return false;
    if (word === 'help')
      this.runtime.say(1, `${this.help()}To leave, type quit, exit or Ctrl-D. Ctrl-C stops a program.\n`);
    else this.leave();
    return true;
  }

  private readTyped(): SourceLine | undefined {
    const text = this.options.isInteractive ? this.options.keyboard.readLine(false) : undefined;
    return text === undefined ? undefined : { file: '', row: ++this.typedRows, text };
  }

  /** Runs compiled code. However it ends, its temporaries are freed and its output is flushed. */
  protected execute(code: () => unknown): Outcome {
    const { runtime } = this;
    const watermark = runtime.control.temporaries;
    this.runningCount++;
    try {
      if (runtime.machine.attempt(code) === undefined) return Departure.finished;
      this.noteFailure(Failure.running);
      return 'failed';
    } catch (error) {
      if (error instanceof Departed) return error.departure;
      if (error instanceof Interrupt) return 'interrupted';
      throw error;
    } finally {
      this.runningCount--;
      this.forget([]);
      runtime.machine.call('releaseTemporaries', watermark);
      runtime.machine.attempt(() => runtime.flush());
    }
  }

  /**
   * Compiles a side module and returns its entry point. The module is cached under `key` until `forgetCode`, or until
   * it is the least recently used of too many.
   */
  protected compiled(key: string, lower: (target: Target) => void): Exported {
    const sideModule = this.sideModules.get(key) ?? this.runtime.load(lower);
    // The map's order is that of last use.
    this.sideModules.delete(key);
    this.sideModules.set(key, sideModule);
    if (this.sideModules.size > MAX_CACHED_MODULES) {
      const [[oldestKey, oldest]] = this.sideModules;
      this.forget([oldest]);
      this.sideModules.delete(oldestKey);
    }
    return sideModule.exports[ENTRY_POINTS.start];
  }

  protected forgetCode(): void {
    this.forget([...this.sideModules.values()]);
    this.sideModules.clear();
  }

  private forget(sideModules: readonly SideModule[]): void {
    this.forgotten.push(...sideModules);
    if (this.runningCount === 0) for (const sideModule of this.forgotten.splice(0)) sideModule.dispose();
  }
}

function userOf({ keyboard, system }: SessionOptions): User {
  return {
    agrees(question) {
      const answer = keyboard.confirm?.(question);
      if (answer === false) throw refusal('Cancelled');
      return answer ?? false;
    },
    tell(message) {
      try {
        writeText(system.streams, 2, `${message.split('\n').map(printable).join('\n')}\n`);
      } catch (error) {
        // After a hang-up there is nobody to tell.
        if (!(error instanceof SystemError)) throw error;
      }
    },
  };
}
