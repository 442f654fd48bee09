import { readSync, writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { toSystemError } from './node-files.js';
import type { Streams } from './system.js';

const PAUSE_MILLISECONDS = 2;

/** A descriptor that another program has made non-blocking has to be asked again. */
function patiently(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN' && code !== 'EINTR') throw toSystemError(error);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MILLISECONDS);
    }
  }
}

/** The process's own standard streams, unbuffered. */
export const standardStreams: Streams = {
  read: (buffer) => patiently(() => readSync(0, buffer, 0, buffer.length, null)),
  write(fd, bytes) {
    for (let sent = 0; sent < bytes.length;) sent += patiently(() => writeSync(fd, bytes, sent));
  },
  isTerminal: (fd) => isatty(fd),
};
