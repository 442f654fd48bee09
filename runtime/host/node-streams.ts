import { fstatSync, readSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as tty from 'node:tty';
import { toSystemError } from './node-files.js';
import type { Streams } from './system.js';

/** In milliseconds. Pauses double, so that a quick partner is not kept waiting and a slow one costs little. */
const [FIRST_PAUSE, LONGEST_PAUSE] = [0.05, 10];

/** A non-blocking descriptor has to be asked again. */
function patiently(transfer: () => number): number {
  for (let pause = FIRST_PAUSE; ; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN' && code !== 'EINTR') throw toSystemError(error);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

/**
 * A blocking read would outlast a time limit, and a Ctrl-C that comes just before it. Opening standard input as a
 * Node stream makes it non-blocking, so that a read waits in short pauses, which either can end.
 */
export function makeReadsStoppable(): void {
  void process.stdin;
}

/** The process's own standard streams, unbuffered. */
export const standardStreams: Streams = {
  read(buffer) {
    makeReadsStoppable();
    return patiently(() => readSync(0, buffer, 0, buffer.length, null));
  },
  write(fd, bytes) {
    for (let sent = 0; sent < bytes.length;) sent += patiently(() => writeSync(fd, bytes, sent));
  },
  isTerminal,
};

/** `node:tty` brings all of Node's networking with it, so it is asked only about a device. */
function isTerminal(fd: number): boolean {
  return fstatSync(fd).isCharacterDevice() && (createRequire(import.meta.url)('node:tty') as typeof tty).isatty(fd);
}
