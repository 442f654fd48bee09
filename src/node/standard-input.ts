/** Standard input as a program reads it: directly, or in a thread of its own through `input-relay.ts`. */
import { type MessagePort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { Errno } from '../../runtime/abi/wasi.js';
import { standardStreams } from '../../runtime/host/node-streams.js';
import { type Streams, SystemError } from '../../runtime/host/system.js';
import { heedStop, sleepUnlessStopped } from './stopping.js';

/** `served` is the serial number of the last request that has been carried out. */
export const Slot = { served: 0, isReading: 1 } as const;

/** A thread finds this as `input` in its `workerData`. */
export interface InputLink {
  readonly port: MessagePort;
  readonly state: Int32Array;
}

/**
 * `read` asks the relay to read until some input comes. `keys` and `lines` set whether the terminal delivers single
 * keys or whole lines.
 */
export interface InputRequest {
  readonly kind: 'read' | 'keys' | 'lines';
  readonly serial: number;
}

/** An empty array means the end of the input. */
export type InputPiece = Uint8Array | 'failed';

/** A wait wakes after this many milliseconds, to look for a request to stop. */
const SHORT_WAIT = 20;

class RelayedInput {
  private piece: InputPiece | undefined;
  private serial = 0;

  constructor(private readonly link: InputLink) {}

  readonly isReady = (): boolean => {
    heedStop();
    // The relay sends a piece before it stops reading, so the flag must be read before the port.
    const isReading = Atomics.load(this.link.state, Slot.isReading) === 1;
    if (!this.hasPiece() && !isReading) this.request('read');
    return this.hasPiece();
  };

  readonly read = (buffer: Uint8Array): number => {
    while (!this.isReady()) Atomics.wait(this.link.state, Slot.isReading, 1, SHORT_WAIT);
    const piece = this.piece as InputPiece;
    this.piece = piece !== 'failed' && piece.length > buffer.length ? piece.subarray(buffer.length) : undefined;
    if (piece === 'failed') throw new SystemError(Errno.io);
    buffer.set(piece.subarray(0, buffer.length));
    return Math.min(piece.length, buffer.length);
  };

  request(kind: InputRequest['kind']): void {
    const { port, state } = this.link;
    port.postMessage({ kind, serial: ++this.serial } satisfies InputRequest);
    for (let served; (served = Atomics.load(state, Slot.served)) !== this.serial;)
      Atomics.wait(state, Slot.served, served);
  }

  private hasPiece(): boolean {
    this.piece ??= receiveMessageOnPort(this.link.port)?.message as InputPiece | undefined;
    return this.piece !== undefined;
  }
}

const link = (workerData as { input?: InputLink } | null)?.input;
export const relayedInput = link && new RelayedInput(link);

/** The standard streams, for a program to use. */
export const programStreams: Required<Streams> = {
  ...standardStreams,
  ...(relayedInput && { read: relayedInput.read, isReady: relayedInput.isReady }),
  sleep: sleepUnlessStopped,
};

/** Whether a direct read always blocks, as it does on Windows. `INKEY$` and the time limit then need the relay. */
export const readsBlock = (): boolean => process.platform === 'win32';
