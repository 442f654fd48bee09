/**
 * The standard streams of a Node process, as synchronous calls, since a running program never returns to the event
 * loop.
 */
import { readSync } from 'node:fs';
import type * as tty from 'node:tty';
import { attemptIfReady, retryUntilReady, sleep, writeAll } from './node-files.js';
import { isTerminal, loadTty, outputFilter } from './node-terminal.js';
import type { Streams } from './system.js';

/**
 * A blocking read would outlast a time limit, and a Ctrl-C that comes just before it. Opening standard input as a
 * Node stream makes it non-blocking, so that a read waits in short pauses, which either can end. Windows has no
 * such mode.
 */
function makeReadsStoppable(): void {
  void process.stdin;
}

/** The bytes that `isReady` had to read in order to answer. An empty array means the end of the input. */
let readAhead: Uint8Array | undefined;
const READ_AHEAD_BYTES = 256;

/** The process's own standard streams, unbuffered. */
export const standardStreams: Required<Streams> = {
  read(buffer) {
    makeReadsStoppable();
    if (!readAhead) return retryUntilReady(() => readSync(0, buffer, 0, buffer.length, null));
    const bytes = readAhead.subarray(0, buffer.length);
    buffer.set(bytes);
    readAhead = bytes.length < readAhead.length ? readAhead.subarray(bytes.length) : undefined;
    return bytes.length;
  },
  isReady() {
    if (readAhead) return true;
    makeReadsStoppable();
    const bytes = new Uint8Array(READ_AHEAD_BYTES);
    const count = attemptIfReady(() => readSync(0, bytes));
    if (count !== undefined) readAhead = bytes.subarray(0, count);
    return count !== undefined;
  },
  sleep,
  write: (fd, bytes) => writeUnfiltered(fd, (filters[fd] ??= outputFilter(fd))(bytes)),
  isTerminal,
};

const filters: Partial<Record<1 | 2, ReturnType<typeof outputFilter>>> = {};

/** Writes without the terminal's filter. It is only for basjit's own escape codes, never for a program's output. */
export function writeUnfiltered(fd: 1 | 2, bytes: Uint8Array): void {
  const console = windowsConsole(fd);
  if (console) return void console.write(Buffer.from(bytes));
  writeAll(fd, bytes);
}

const consoles = new Map<number, tty.WriteStream | undefined>();

/**
 * A Windows console reads raw bytes in its own code page. Node's terminal stream converts UTF-8, and writes at once.
 */
function windowsConsole(fd: number): tty.WriteStream | undefined {
  if (process.platform !== 'win32') return undefined;
  if (!consoles.has(fd)) consoles.set(fd, isTerminal(fd) ? new (loadTty().WriteStream)(fd) : undefined);
  return consoles.get(fd);
}
