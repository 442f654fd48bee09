/**
 * The main thread's end of standard input, for a program that runs in another thread. Only Node's stream can wait
 * without blocking on every platform, and only it gives a Windows console's arrow keys and Unicode.
 */
import { ReadStream as FileStream } from 'node:fs';
import { MessageChannel } from 'node:worker_threads';
import { type InputLink, type InputPiece, type InputRequest, Slot } from './standard-input.js';
import { KeyMode } from './terminal/key-mode.js';

/**
 * In raw mode Ctrl-C is an ordinary key, so it could not stop a loop that reads no keys. A raw read is therefore given
 * up after this many milliseconds, and raw mode after as many again, unless the program has asked anew.
 */
const RAW_MILLISECONDS = 50;
/** Ctrl-Z at the start of a line ends a Windows console's input. */
const CONTROL_Z = 0x1a;

/** Starts the relay, and returns the worker's end. A file needs none: any thread can read it without waiting. */
export function relayInput(): InputLink | undefined {
  if (process.stdin instanceof FileStream) return undefined;
  const { port1, port2 } = new MessageChannel();
  const state = new Int32Array(new SharedArrayBuffer(4 * Object.keys(Slot).length));
  const relay = new Relay({ port: port1, state });
  port1.on('message', (request: InputRequest) => relay.serve(request));
  return { port: port2, state };
}

class Relay {
  private readonly input = process.stdin;
  private readonly keyMode = new KeyMode((isRaw) => this.input.setRawMode(isRaw), 1);
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly link: InputLink) {
    this.input.on('error', () => undefined);
  }

  serve({ kind, serial }: InputRequest): void {
    if (kind === 'read') this.startReading();
    else if (kind === 'keys') this.keyMode.enter();
    else this.stopReading();
    // Node starts or stops reading only after the present tick, and what is at hand comes in the loop's next turn.
    setImmediate(() =>
      setImmediate(() => {
        if (kind === 'lines') this.keyMode.leave();
        this.announce(Slot.served, serial);
      }),
    );
  }

  private startReading(): void {
    const { input, keyMode } = this;
    if (input.destroyed || input.readableEnded) return this.send(input.errored ? 'failed' : new Uint8Array());
    this.stopReading();
    this.announce(Slot.isReading, 1);
    keyMode.listen();
    input.on('data', this.onData).on('end', this.onEnd).on('error', this.onError).resume();
    clearTimeout(this.timer);
    if (keyMode.isRaw) this.timer = setTimeout(() => this.stopReading(), RAW_MILLISECONDS);
  }

  private stopReading(): void {
    this.input.off('data', this.onData).off('end', this.onEnd).off('error', this.onError).pause();
    this.announce(Slot.isReading, 0);
    clearTimeout(this.timer);
    if (this.keyMode.isRaw) this.timer = setTimeout(() => this.keyMode.rest(), RAW_MILLISECONDS);
  }

  private readonly onData = (bytes: Uint8Array): void => {
    const isConsoleLine = process.platform === 'win32' && this.input.isTTY && !this.keyMode.isRaw;
    this.send(isConsoleLine && bytes[0] === CONTROL_Z ? new Uint8Array() : bytes);
  };

  private readonly onError = (): void => this.send('failed');

  private readonly onEnd = (): void => this.send(new Uint8Array());

  private send(piece: InputPiece): void {
    this.link.port.postMessage(piece);
    this.stopReading();
  }

  private announce(slot: number, value: number): void {
    Atomics.store(this.link.state, slot, value);
    Atomics.notify(this.link.state, slot);
  }
}
