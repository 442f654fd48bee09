import { Departure } from '../../runtime/abi/host-calls.js';
import { ENTRY_POINTS } from '../../runtime/abi/module-format.js';
import type { HostCalls } from '../../runtime/host/machine.js';
import { reader } from '../../runtime/host/memory-system.js';
import { type Streams, type System, SystemError } from '../../runtime/host/system.js';
import type { LanguageOptions, Settings, Target } from '../dialects/target.js';
import type { SourceLine } from '../source/diagnostic.js';
import { type Guest, Kernel, type KernelOptions } from './kernel.js';

/** Thrown through compiled code when the user presses Ctrl-C. */
export class Interrupt {}

class Departed {
  constructor(readonly departure: number) {}
}

/** Where typed lines come from. */
export interface Keyboard {
  /** Undefined at the end of the input. `isReply` says that a program is asking. May throw an `Interrupt`. */
  readLine(isReply: boolean): string | undefined;
  /** Whether Ctrl-C has been pressed since this was last asked. Absent if runs need not be resumable. */
  takeInterrupt?(): boolean;
}

export interface SessionOptions extends KernelOptions, LanguageOptions {
  readonly system: System;
  readonly keyboard: Keyboard;
  /** The program's file, or an empty name. */
  readonly file: string;
  /** Whether lines are also taken from the keyboard, once those of the file run out. */
  readonly isInteractive: boolean;
  /** Replaces a file whole, or throws. */
  readonly replaceFile: (path: string, text: string) => void;
}

/** How a piece of compiled code ended: by a `Departure`, or otherwise. */
export type Outcome = number | 'failed' | 'interrupted';

const POLLS_BETWEEN_CHECKS = 20_000;
const MAX_KEPT_GUESTS = 64;

/** What the direct modes of bas and BEYSIK share: lines come in, and are compiled into one long-lived kernel. */
export abstract class Session {
  readonly kernel: Kernel;
  /** The lines of the file that have not been read yet, last first. */
  protected typedAhead: SourceLine[] = [];
  protected hasEnded = false;
  protected hasFailed = false;
  private readonly guests = new Map<string, Guest>();
  private typedRows = 0;

  constructor(
    protected readonly options: SessionOptions,
    settings: Settings,
  ) {
    const { system, keyboard } = options;
    const streams: Streams = {
      isTerminal: (fd) => system.streams.isTerminal(fd),
      read: reader(() => {
        const line = this.readReply();
        return line === undefined ? undefined : new TextEncoder().encode(`${line}\n`);
      }),
      write: (fd, bytes) => this.write(fd, bytes),
    };
    this.kernel = new Kernel({ ...system, streams }, settings, options, {
      ...this.hostCalls(),
      depart: (departure: number) => {
        throw new Departed(departure);
      },
      pollInterrupt: () => {
        this.kernel.control.pollCountdown = POLLS_BETWEEN_CHECKS;
        this.kernel.flush();
        if (keyboard.takeInterrupt?.()) throw new Interrupt();
      },
    });
  }

  /** Acts on one typed line. */
  protected abstract enter(line: SourceLine): void;

  protected hostCalls(): HostCalls {
    return {};
  }

  protected readReply(): string | undefined {
    return this.options.keyboard.readLine(true);
  }

  protected write(fd: 1 | 2, bytes: Uint8Array): void {
    try {
      this.options.system.streams.write(fd, bytes);
    } catch (error) {
      // Nobody is reading any more.
      this.hasEnded ||= fd === 1;
      throw error;
    }
  }

  /** Reads `lines` as if they were typed, then the keyboard if the session is interactive. Gives the exit status. */
  run(lines: readonly SourceLine[]): number {
    this.typedAhead = lines.toReversed();
    while (!this.hasEnded) {
      try {
        const line = this.typedAhead.pop() ?? this.readTyped();
        if (!line) break;
        if (line.text.trim() !== '') this.enter(line);
      } catch (error) {
        if (!(error instanceof Interrupt || error instanceof SystemError)) throw error;
      }
    }
    return Number(this.hasFailed && !this.options.isInteractive);
  }

  private readTyped(): SourceLine | undefined {
    const text = this.options.isInteractive ? this.options.keyboard.readLine(false) : undefined;
    return text === undefined ? undefined : { file: '', row: ++this.typedRows, text };
  }

  /** Runs compiled code. Whatever happens, its output has been sent afterwards. */
  protected execute(code: () => unknown): Outcome {
    const { kernel } = this;
    const mark = kernel.control.temporaries;
    let outcome: Outcome;
    try {
      outcome = kernel.machine.attempt(code) === undefined ? Departure.finished : 'failed';
    } catch (error) {
      if (!(error instanceof Departed || error instanceof Interrupt)) throw error;
      outcome = error instanceof Departed ? error.departure : 'interrupted';
    }
    this.hasFailed ||= outcome === 'failed' && !this.hasEnded;
    kernel.machine.call('releaseTemporaries', mark);
    kernel.machine.attempt(() => kernel.flush());
    return outcome;
  }

  /** The entry point of a guest, which is kept under `key` until `forgetCode`, or until newer ones crowd it out. */
  protected compiled(key: string, lower: (target: Target) => void, isRunning = false): Guest['exports'][string] {
    let guest = this.guests.get(key);
    if (!guest) {
      if (this.guests.size >= MAX_KEPT_GUESTS && !isRunning) this.forgetCode();
      this.guests.set(key, (guest = this.kernel.load(lower)));
    }
    return guest.exports[ENTRY_POINTS.start];
  }

  protected forgetCode(): void {
    for (const guest of this.guests.values()) guest.dispose();
    this.guests.clear();
  }

  /** Zeroes the first `bytes` of each persistent place under `prefix`. */
  protected zero(prefix: string, bytes: number): void {
    for (const [, address] of this.kernel.keptUnder(prefix))
      this.kernel.write({ address, bytes: new Uint8Array(bytes) });
  }
}
