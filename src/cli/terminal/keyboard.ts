/** The keys of the terminal that is standard input. */
import { sleep } from '../../../runtime/host/node-files.js';
import { standardStreams } from '../../../runtime/host/node-streams.js';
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
  take(count: number, milliseconds: number): number[] | undefined {
    this.mode.enter();
    for (const deadline = performance.now() + milliseconds; ;) {
      if (!this.look()) return undefined;
      const left = deadline - performance.now();
      if (this.keys.length > 0 || left <= 0) return this.keys.splice(0, count);
      sleep(Math.min(left, LOOK_PAUSE));
    }
  }

  /** Says whether the terminal is still there. */
  private look(): boolean {
    let { text, since } = this.unfinished;
    if (standardStreams.isReady()) {
      const count = standardStreams.read(this.buffer);
      if (count === 0) return false;
      text += this.decoder.decode(this.buffer.subarray(0, count), { stream: true });
      since = performance.now();
    }
    if (text.includes(INTERRUPT)) process.kill(process.pid, 'SIGINT');
    const { keys, rest } = decodeKeys(text, performance.now() - since > SEQUENCE_PATIENCE);
    this.keys.push(...keys);
    this.unfinished = { text: rest, since };
    return true;
  }
}
