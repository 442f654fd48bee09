import type { Frame, Viewer } from '../../../runtime/host/screen.js';
import type { Streams } from '../../../runtime/host/system.js';
import { Interrupt } from '../../live/session.js';
import { decodeKeys } from './key-codes.js';
import { Terminal } from './terminal.js';

/** The console of direct mode, whose line editor has the terminal at other times. */
export interface Lender {
  borrow(): void;
  /** Takes a line that was typed or pasted before the program asked for keys. */
  takeTypedAhead(): string | undefined;
  takeInterrupt(): boolean;
}

/**
 * A wait is cut into slices of this many milliseconds, so that Ctrl-C is noticed. A program that waits for a whole
 * slice or more has nothing else to do, and only such a program is given a line that was typed ahead.
 */
const SHORT_WAIT = 50;

function interrupt(): never {
  throw new Interrupt();
}

/**
 * The viewer of a program's screen in direct mode. It borrows the terminal from the line editor when the program first
 * shows a frame or asks for a key.
 */
export class BorrowedTerminal implements Viewer {
  private readonly terminal = new Terminal(interrupt);
  readonly offers = this.terminal.offers;
  readonly streams: Streams = this.terminal.streams;
  private isBorrowed = false;
  private ahead: number[] = [];

  constructor(private readonly lender: Lender) {}

  show(frame: Frame): void {
    this.borrow();
    this.terminal.show(frame);
  }

  takeKeys(count: number, milliseconds: number): number[] {
    if (count > 0) this.borrow();
    for (let left = milliseconds; ; left -= SHORT_WAIT) {
      if (this.lender.takeInterrupt()) interrupt();
      const line =
        count > 0 && left >= SHORT_WAIT && this.ahead.length === 0 ? this.lender.takeTypedAhead() : undefined;
      if (line !== undefined) this.ahead = decodeKeys(`${line}\r`, true).keys;
      const keys = this.ahead.length > 0 ? this.ahead.splice(0, count) : [];
      if (keys.length === 0) keys.push(...this.terminal.takeKeys(count, Math.min(left, SHORT_WAIT)));
      if (keys.length > 0 || left <= SHORT_WAIT) return keys;
    }
  }

  private borrow(): void {
    if (!this.isBorrowed) this.lender.borrow();
    this.isBorrowed = true;
  }

  /** Leaves the last frame above the prompt, and shows the messages that were held back. */
  giveBack(): void {
    if (this.isBorrowed) this.terminal.close(() => undefined);
    this.isBorrowed = false;
  }
}
