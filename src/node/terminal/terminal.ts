/** Makes the terminal the `Viewer` of a program's screen: a `Display` for its frames, and a `Keyboard` for its keys. */
import { Offer } from '../../../runtime/abi/microsoft/screen.js';
import { standardStreams } from '../../../runtime/host/node-streams.js';
import type { Frame, Viewer } from '../../../runtime/host/screen.js';
import type { Streams } from '../../../runtime/host/system.js';
import { programStreams } from '../standard-input.js';
import { Display, send } from './display.js';
import { Keyboard } from './keyboard.js';

/** When more than this has been held back, it is let through, and the screen is drawn again below it. */
const MAX_HELD_BYTES = 2 ** 20;

export class Terminal implements Viewer {
  private readonly display = standardStreams.isTerminal(1) && process.env.TERM !== 'dumb' ? new Display() : undefined;
  private readonly keyboard: Keyboard | undefined;
  readonly offers: number;
  private held: { fd: 1 | 2; bytes: Uint8Array }[] = [];
  private heldBytes = 0;

  /** Messages and the printer's text would spoil the screen, so they are held back until the display is given back. */
  readonly streams: Streams = {
    ...programStreams,
    read: (buffer) => {
      this.keyboard?.useKeyMode(false);
      return programStreams.read(buffer);
    },
    write: (fd, bytes) => {
      if (!this.display?.isTakenOver || !standardStreams.isTerminal(fd)) return standardStreams.write(fd, bytes);
      this.held.push({ fd, bytes: bytes.slice() });
      if ((this.heldBytes += bytes.length) > MAX_HELD_BYTES) this.giveBackDisplay();
    },
  };

  /** `interrupt` stops the program, for a Ctrl-C that comes as a key. */
  constructor(interrupt: () => never) {
    this.keyboard = standardStreams.isTerminal(0) ? new Keyboard(interrupt) : undefined;
    this.offers = (this.display ? Offer.display : 0) | (this.keyboard ? Offer.keys : 0);
  }

  show(frame: Frame): void {
    this.keyboard?.useKeyMode(true);
    this.display?.show(frame);
  }

  takeKeys(count: number, milliseconds: number): number[] {
    if (this.keyboard && count > 0) return this.keyboard.take(count, milliseconds);
    programStreams.sleep(milliseconds);
    return [];
  }

  /**
   * Puts the cursor in order before a time in which a signal would end the process at once. Node itself then restores
   * the keyboard.
   */
  rest(): void {
    this.display?.rest();
  }

  close(showLastFrame: () => void): void {
    try {
      showLastFrame();
    } finally {
      this.keyboard?.useKeyMode(false);
      this.giveBackDisplay();
    }
  }

  private giveBackDisplay(): void {
    const { held } = this;
    [this.held, this.heldBytes] = [[], 0];
    this.display?.release();
    for (const { fd, bytes } of held) send(fd, bytes);
  }
}
