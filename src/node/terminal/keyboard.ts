/** Reads single keys from the terminal that is standard input. */
import { Errno } from '../../../runtime/abi/wasi.js';
import { SystemError } from '../../../runtime/host/system.js';
import { programStreams, relayedInput } from '../standard-input.js';
import { decodeKeys } from './key-codes.js';
import { KeyMode } from './key-mode.js';

/**
 * In milliseconds: the pause between polls, and how long an Escape may be followed by the rest of a sequence before it
 * counts as the Esc key.
 */
const [POLL_INTERVAL, ESCAPE_TIMEOUT] = [10, 30];
const INTERRUPT = '\x03';

export class Keyboard {
  /** This is unused where the main thread relays the input, since the relay then sets the mode. */
  private readonly ownMode = new KeyMode((isRaw) => process.stdin.setRawMode(isRaw), 0);
  private isInKeyMode = false;
  private readonly decoder = new TextDecoder();
  private readonly buffer = new Uint8Array(256);
  private keys: number[] = [];
  private unfinished = { text: '', since: 0 };

  constructor(private readonly interrupt: () => never) {}

  useKeyMode(isOn: boolean): void {
    if (isOn === this.isInKeyMode) return;
    // Ctrl-C may stop the program anywhere in this method, and key mode must then still be left afterwards.
    this.isInKeyMode = true;
    if (relayedInput) relayedInput.request(isOn ? 'keys' : 'lines');
    else if (isOn) this.ownMode.enter();
    else this.ownMode.leave();
    this.isInKeyMode = isOn;
  }

  /** As `Viewer.takeKeys`. */
  take(count: number, milliseconds: number): number[] {
    this.useKeyMode(true);
    this.ownMode.listen();
    for (const deadline = performance.now() + milliseconds; ;) {
      this.poll();
      const left = deadline - performance.now();
      if (this.keys.length > 0 || left <= 0) return this.keys.splice(0, count);
      programStreams.sleep(Math.min(left, POLL_INTERVAL));
    }
  }

  private poll(): void {
    let { text, since } = this.unfinished;
    const count = programStreams.isReady() ? programStreams.read(this.buffer) : 0;
    if (count > 0) {
      text += this.decoder.decode(this.buffer.subarray(0, count), { stream: true });
      since = performance.now();
    } else if (!programStreams.isTerminal(0)) throw new SystemError(Errno.io);
    if (text.includes(INTERRUPT)) this.interrupt();
    const { keys, rest } = decodeKeys(text, performance.now() - since > ESCAPE_TIMEOUT);
    this.keys.push(...keys);
    this.unfinished = { text: rest, since };
  }
}
