/**
 * Node's file calls as a host needs them: synchronous, interruptible while they wait, and failing with WASI's errors.
 */
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Errno } from '../abi/wasi.js';
import type { LockHolder } from './locks.js';
import { isTerminal, outputFilter } from './node-terminal.js';
import { type FileStatus, type OpenFile, type OpenMode, SystemError } from './system.js';

const ERRNOS: Record<string, number> = {
  EACCES: Errno.access,
  EBADF: Errno.badDescriptor,
  EDQUOT: Errno.quota,
  EEXIST: Errno.exists,
  EFBIG: Errno.fileTooBig,
  EINVAL: Errno.invalid,
  EISDIR: Errno.isDirectory,
  ELOOP: Errno.loop,
  ENAMETOOLONG: Errno.nameTooLong,
  ENOENT: Errno.noEntry,
  ENOSPC: Errno.noSpace,
  ENOTDIR: Errno.notDirectory,
  ENOTEMPTY: Errno.notEmpty,
  EPERM: Errno.notPermitted,
  EPIPE: Errno.brokenPipe,
  ECONNRESET: Errno.brokenPipe,
  EROFS: Errno.readOnly,
  EXDEV: Errno.crossDevice,
};

function toSystemError(error: unknown): unknown {
  const { code } = error as NodeJS.ErrnoException;
  return typeof code === 'string' ? new SystemError(ERRNOS[code] ?? Errno.io) : error;
}

/** Runs `action`, and turns an error from Node's file calls into a `SystemError`. */
export function withSystemErrors<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw toSystemError(error);
  }
}

/** In milliseconds. Pauses double, so that a quick partner is not kept waiting and a slow one costs little. */
const [FIRST_PAUSE, LONGEST_PAUSE] = [0.05, 10];

/**
 * Repeats a call on a non-blocking descriptor for as long as it fails as not ready or returns undefined. Ctrl-C and the
 * time limit can end the pauses between attempts, whereas they cannot end a call that blocks.
 */
export function retryUntilReady(attempt: () => number | undefined, notReady = 'EAGAIN'): number {
  for (let pause = FIRST_PAUSE; ; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
    const result = attemptIfReady(attempt, notReady);
    if (result !== undefined) return result;
    sleep(pause);
  }
}

export function writeAll(fd: number, bytes: Uint8Array): void {
  for (let sent = 0; sent < bytes.length;) sent += retryUntilReady(() => fs.writeSync(fd, bytes, sent));
}

/** Makes a call on a non-blocking descriptor once, and returns undefined if the descriptor is not ready. */
export function attemptIfReady(attempt: () => number | undefined, notReady = 'EAGAIN'): number | undefined {
  try {
    return attempt();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EOF') return 0;
    if (code !== notReady && code !== 'EINTR') throw toSystemError(error);
    return undefined;
  }
}

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

const MAX_LINKS = 40;

/** Resolves every symbolic link in a path. Unlike `realpath`, this works even if the file does not exist yet. */
export function realLocation(path: string, links = 0): string {
  try {
    return fs.realpathSync.native(path);
  } catch (error) {
    if (dirname(path) === path || links > MAX_LINKS) throw error;
    const location = join(realLocation(dirname(path), links), basename(path));
    let target: string;
    try {
      target = fs.readlinkSync(location);
    } catch {
      return location;
    }
    return realLocation(resolve(dirname(location), target), links + 1);
  }
}

export function statusOf(stats: fs.BigIntStats): FileStatus {
  const kind = stats.isDirectory() ? 'folder' : stats.isFIFO() ? 'pipe' : 'file';
  return { kind, size: Number(stats.size), device: stats.dev, inode: stats.ino };
}

export function openFile(location: string, { access, create, append }: OpenMode, locks: LockHolder): OpenFile {
  // The sandbox has checked a location without links, so a link that has appeared since must not be followed. Nor may a
  // pipe block the open.
  const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_APPEND, O_NOFOLLOW = 0, O_NONBLOCK = 0 } = fs.constants;
  const direction = { read: O_RDONLY, write: O_WRONLY, both: O_RDWR }[access];
  const open = (): number =>
    fs.openSync(location, direction | (create ? O_CREAT : 0) | (append ? O_APPEND : 0) | O_NOFOLLOW | O_NONBLOCK);
  // Only a pipe is opened for writing alone, and that fails until the pipe has a reader.
  const fd = access === 'write' ? retryUntilReady(open, 'ENXIO') : open();

  // Until its first writer has come, a pipe reads as if it had ended.
  let awaitsWriter = true;
  const readPipe = (buffer: Uint8Array): number | undefined => {
    const wasAwaiting = awaitsWriter;
    awaitsWriter = false;
    const count = fs.readSync(fd, buffer, 0, buffer.length, null);
    awaitsWriter = wasAwaiting && count === 0;
    return awaitsWriter ? undefined : count;
  };
  const write: OpenFile['write'] = (bytes, offset) =>
    retryUntilReady(() => fs.writeSync(fd, bytes, 0, bytes.length, offset));
  const filter = isTerminal(fd) && outputFilter(fd);
  return {
    status: () => withSystemErrors(() => statusOf(fs.fstatSync(fd, { bigint: true }))),
    read: (buffer, offset) =>
      retryUntilReady(() =>
        offset === undefined ? readPipe(buffer) : fs.readSync(fd, buffer, 0, buffer.length, offset),
      ),
    write: filter ? (bytes) => (writeAll(fd, filter(bytes)), bytes.length) : write,
    resize: (size) => withSystemErrors(() => fs.ftruncateSync(fd, size)),
    locks,
    close() {
      locks.releaseAll();
      withSystemErrors(() => fs.closeSync(fd));
    },
  };
}
