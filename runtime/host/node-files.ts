import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { Errno } from '../abi/wasi.js';
import { type Files, type OpenFile, SystemError } from './system.js';

const ERRNOS: Record<string, number> = {
  EACCES: Errno.access,
  EBADF: Errno.badDescriptor,
  EDQUOT: Errno.quota,
  EFBIG: Errno.fileTooBig,
  EINVAL: Errno.invalid,
  EISDIR: Errno.isDirectory,
  ELOOP: Errno.loop,
  ENAMETOOLONG: Errno.nameTooLong,
  ENOENT: Errno.noEntry,
  ENOSPC: Errno.noSpace,
  ENOTDIR: Errno.notDirectory,
  EPERM: Errno.notPermitted,
  EPIPE: Errno.brokenPipe,
  ECONNRESET: Errno.brokenPipe,
  EROFS: Errno.readOnly,
};

export function toSystemError(error: unknown): unknown {
  const { code } = error as NodeJS.ErrnoException;
  return typeof code === 'string' ? new SystemError(ERRNOS[code] ?? Errno.io) : error;
}

function translating<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw toSystemError(error);
  }
}

const MAX_LINKS = 40;

/** Where a path really leads, whether or not anything is there yet. */
function realLocation(path: string, links = 0): string {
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

/** Whether `path` is at or under one of `allowed` once every `..` and symbolic link is followed. */
export function isWithin(allowed: readonly string[], path: string): boolean {
  const location = realLocation(resolve(path));
  return allowed.some((root) => {
    const way = relative(realLocation(resolve(root)), location);
    return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
  });
}

/** Real files, but only those within `allowed`. */
export function sandboxedFiles(allowed: readonly string[], base = '.'): Files {
  return {
    open: (path, { create, writable }) =>
      translating(() => {
        const location = realLocation(isAbsolute(path) ? path : `${resolve(base)}${sep}${path}`);
        if (!isWithin(allowed, location)) throw new SystemError(Errno.notCapable);
        // The location has no link in it, so one that has appeared since is refused. A pipe must not block the open.
        const { O_RDWR, O_RDONLY, O_CREAT, O_NOFOLLOW = 0, O_NONBLOCK = 0 } = fs.constants;
        return openFile(
          fs.openSync(location, (writable ? O_RDWR : O_RDONLY) | (create ? O_CREAT : 0) | O_NOFOLLOW | O_NONBLOCK),
        );
      }),
  };
}

function openFile(fd: number): OpenFile {
  return {
    isDirectory: fs.fstatSync(fd).isDirectory(),
    size: () => translating(() => fs.fstatSync(fd).size),
    readAt: (buffer, offset) => translating(() => fs.readSync(fd, buffer, 0, buffer.length, offset)),
    writeAt: (bytes, offset) => translating(() => fs.writeSync(fd, bytes, 0, bytes.length, offset)),
    resize: (size) => translating(() => fs.ftruncateSync(fd, size)),
    close: () => translating(() => fs.closeSync(fd)),
  };
}

/** Whatever happens to the process, the file afterwards is the old one or the new one, whole. */
export function replaceFile(path: string, contents: Uint8Array | string, { mode = 0o666, durable = true } = {}): void {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  // A device or a pipe has no contents to keep, and must not be replaced by a file.
  if (existing && !existing.isFile()) return fs.writeFileSync(path, contents);
  const location = realLocation(resolve(path));
  const draft = join(
    dirname(location),
    `.${basename(location).slice(0, 100)}.${process.pid}.${Math.random().toString(36).slice(2)}.tmp`,
  );
  const fd = fs.openSync(draft, 'wx', existing?.mode ?? mode);
  try {
    try {
      fs.writeFileSync(fd, contents);
      if (durable) fs.fsyncSync(fd);
    } finally {
      fs.closeSync(fd);
    }
    fs.renameSync(draft, location);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw error;
  }
}
