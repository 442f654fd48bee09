import type { Output, RunOptions } from './types.js';

/** Engines cannot hold a string of much more than twice this length. */
const MAX_COLLECTED_BYTES = 2 ** 28;

/** Thrown through a program that has reached a limit. The message is for the user. */
export class LimitReached extends Error {}

const STREAM_NAMES = { 1: 'stdout', 2: 'stderr' } as const;

/** The output of one run or call: collected, or passed on as text. */
export class Transcript {
  /** The last line on standard error. */
  lastMessage = '';
  private readonly collected = { stdout: '', stderr: '' };
  private readonly decoders: Partial<Record<1 | 2, TextDecoder>> = {};
  private room: number;

  constructor(private readonly options: RunOptions) {
    this.room = Math.min(options.memoryLimit ?? Infinity, MAX_COLLECTED_BYTES);
  }

  write(fd: 1 | 2, bytes: Uint8Array): void {
    if (this.room < 0) return;
    if (!this.options.onOutput && (this.room -= bytes.length) < 0)
      throw new LimitReached('Out of room: the program has printed more than can be collected (use onOutput)');
    // A character may be split between two writes.
    const decoder = (this.decoders[fd] ??= new TextDecoder('utf-8', { ignoreBOM: true }));
    this.add(fd, decoder.decode(bytes, { stream: true }));
  }

  add(fd: 1 | 2, text: string): void {
    if (fd === 2 && text.trim() !== '') this.lastMessage = text.trim().replace(/^.*\n/s, '');
    if (!this.options.onOutput) this.collected[STREAM_NAMES[fd]] += text;
    else if (text !== '') this.options.onOutput(text, STREAM_NAMES[fd]);
  }

  end(): Output {
    for (const fd of [1, 2] as const) this.add(fd, this.decoders[fd]?.decode() ?? '');
    return this.collected;
  }
}
