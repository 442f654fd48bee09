/** The keys of the terminal that is standard input. */
import { Errno } from '../../../runtime/abi/wasi.js';
import { sleep } from '../../../runtime/host/node-files.js';
import { standardStreams } from '../../../runtime/host/node-streams.js';
import { SystemError } from '../../../runtime/host/system.js';
import { decodeKeys } from './key-codes.js';
import { KeyMode } from './key-mode.js';

/** In milliseconds: between looks for a key, and for the rest of a sequence that starts as Esc does. */
const [LOOK_PAUSE, SEQUENCE_PATIENCE] = [10, 30];
const INTERRUPT = '\x03';

export class Keyboard {
  readonly mode = new KeyMode();
  private readonly decoder = new TextDecoder();
  private readonly buffer = new Uint8Array(256);
  private keys: number[] = [];
  private unfinished = { text: '', since: 0 };

  /** As `Viewer.takeKeys`. */
  take(count: number, milliseconds: number): number[] {
    this.mode.enter();
    for (const deadline = performance.now() + milliseconds; ;) {
      this.look();
      const left = deadline - performance.now();
      if (this.keys.length > 0 || left <= 0) return this.keys.splice(0, count);
      sleep(Math.min(left, LOOK_PAUSE));
    }
  }

  private look(): void {
    let { text, since } = this.unfinished;
    const count = standardStreams.isReady() ? standardStreams.read(this.buffer) : 0;
    if (count > 0) {
      text += this.decoder.decode(this.buffer.subarray(0, count), { stream: true });
      since = performance.now();
    } else if (!standardStreams.isTerminal(0)) throw new SystemError(Errno.io);
    if (text.includes(INTERRUPT)) process.kill(process.pid, 'SIGINT');
    // The signal may take a while to be heard, and the program must not go on with it as a key.
    const { keys, rest } = decodeKeys(text.replaceAll(INTERRUPT, ''), performance.now() - since > SEQUENCE_PATIENCE);
    this.keys.push(...keys);
    this.unfinished = { text: rest, since };
  }
}
