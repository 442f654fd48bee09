import { fstatSync, readSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as tty from 'node:tty';
import { patiently } from './node-files.js';
import type { Streams } from './system.js';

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
    const console = windowsConsole(fd);
    if (console) return void console.write(Buffer.from(bytes));
    for (let sent = 0; sent < bytes.length;) sent += patiently(() => writeSync(fd, bytes, sent));
  },
  isTerminal,
};

/** `node:tty` brings all of Node's networking with it, so it is loaded only for a device. */
const loadTty = (): typeof tty => createRequire(import.meta.url)('node:tty') as typeof tty;

function isTerminal(fd: number): boolean {
  return fstatSync(fd).isCharacterDevice() && loadTty().isatty(fd);
}

const consoles = new Map<number, tty.WriteStream | undefined>();

/** A Windows console takes plain bytes to be in its code page. A terminal stream converts UTF-8, and writes at once. */
function windowsConsole(fd: number): tty.WriteStream | undefined {
  if (process.platform !== 'win32') return undefined;
  if (!consoles.has(fd)) consoles.set(fd, isTerminal(fd) ? new (loadTty().WriteStream)(fd) : undefined);
  return consoles.get(fd);
}
