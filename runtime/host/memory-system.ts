/** Files and input in memory, for the API and the web page. */
import { MAX_FILE_BYTES } from '../abi/limits.js';
import { Errno } from '../abi/wasi.js';
import { type Lock, LockHolder, type LockTable, memoryLockTable } from './locks.js';
import { type Files, type FileStatus, type OpenFile, SystemError } from './system.js';

/** Even an empty file counts as this much, so that a limit on bytes also bounds the number of files. */
const BYTES_PER_FILE = 256;

/** Removes from a path each `.`, doubled slash and `..` that follows a folder, so that a file has one name. */
export function normalizedPath(path: string): string {
  const parts: string[] = [];
  for (const part of path.split('/')) {
    if (part === '..' && (parts.at(-1) ?? '..') !== '..') parts.pop();
    else if (part !== '.' && part !== '') parts.push(part);
  }
  return (path.startsWith('/') ? '/' : '') + parts.join('/');
}

/**
 * A file system whose files are the `entries` of a map, which is kept up to date as they are written. Together they may
 * grow by `room` bytes. A folder exists if it has been `made`, or if some file's name starts with it.
 */
export function memoryFiles(
  entries: Map<string, Uint8Array | string>,
  room = MAX_FILE_BYTES,
  made: string[] = [],
): Files {
  const take = (bytes: number): void => {
    if (bytes > room) throw new SystemError(Errno.noSpace);
    room -= bytes;
  };
  // A file is copied into one of these buffers before its first change, so the caller's arrays are never written to.
  const buffers = new Map<string, Uint8Array>();
  const inodes = new Map<string, bigint>();
  const contentsOf = (name: string): Uint8Array => {
    const entry = entries.get(name);
    if (entry === undefined) throw new SystemError(Errno.noEntry);
    if (typeof entry === 'string') entries.set(name, new TextEncoder().encode(entry));
    return entries.get(name) as Uint8Array;
  };
  const folders = new Set(made.filter(Boolean));
  const locksByName = new Map<string, Map<Lock, LockTable>>();
  const namesUnder = (folder: string): string[] => {
    const prefix = folder === '' || folder === '/' ? folder : `${folder}/`;
    const names = [...entries.keys(), ...[...folders].map((name) => `${name}/`)];
    return names.flatMap((name) => (name.startsWith(prefix) ? name.slice(prefix.length) : []));
  };
  const isFolder = (name: string): boolean => !entries.has(name) && (name === '' || namesUnder(name).length > 0);
  const remove = (name: string): void => {
    take(-contentsOf(name).length - BYTES_PER_FILE - name.length);
    for (const map of [entries, buffers, locksByName]) map.delete(name);
  };
  const statusOf = (name: string): FileStatus => {
    const [kind, size] = isFolder(name) ? (['folder', 0] as const) : (['file', contentsOf(name).length] as const);
    if (!inodes.has(name)) inodes.set(name, BigInt(inodes.size + 1));
    return { kind, size, device: 0n, inode: inodes.get(name) as bigint };
  };
  return {
    status: (path) => statusOf(normalizedPath(path)),
    isNamed: () => true,
    list(path) {
      const folder = normalizedPath(path);
      if (!isFolder(folder)) throw new SystemError(Errno.noEntry);
      const firstParts = new Set(namesUnder(folder).flatMap((name) => /^[^/]+\/?/.exec(name) ?? []));
      return [...firstParts].map((part) => ({ name: part.replace('/', ''), isFolder: part.endsWith('/') }));
    },
    remove: (path) => remove(normalizedPath(path)),
    rename(from, to) {
      const [name, contents] = [normalizedPath(to), contentsOf(normalizedPath(from))];
      take(BYTES_PER_FILE + name.length);
      remove(normalizedPath(from));
      take(contents.length);
      entries.set(name, contents);
    },
    makeFolder(path) {
      const name = normalizedPath(path);
      if (entries.has(name) || isFolder(name)) throw new SystemError(Errno.exists);
      take(BYTES_PER_FILE + name.length);
      folders.add(name);
    },
    removeFolder(path) {
      const name = normalizedPath(path);
      if (namesUnder(name).some((each) => each !== '')) throw new SystemError(Errno.notEmpty);
      if (!folders.delete(name)) throw new SystemError(Errno.noEntry);
      take(-BYTES_PER_FILE - name.length);
    },
    open(path, { create }): OpenFile {
      const name = normalizedPath(path);
      if (!entries.has(name)) {
        if (!create) throw new SystemError(Errno.noEntry);
        if (name === '' || folders.has(name)) throw new SystemError(Errno.isDirectory);
        take(BYTES_PER_FILE + name.length);
        entries.set(name, new Uint8Array());
      }
      const contents = (): Uint8Array => contentsOf(name);
      const resize = (size: number): Uint8Array => {
        if (size > MAX_FILE_BYTES) throw new SystemError(Errno.fileTooBig);
        const before = contents();
        take(size - before.length);
        let owned = buffers.get(name);
        if (before.buffer !== owned?.buffer || size > owned.length || size < owned.length / 4) {
          buffers.set(name, (owned = new Uint8Array(Math.min(2 * size, MAX_FILE_BYTES))));
          owned.set(before.subarray(0, size));
        }
        entries.set(name, owned.fill(0, before.length, size).subarray(0, size));
        return contents();
      };
      const table = locksByName.get(name) ?? new Map<Lock, LockTable>();
      locksByName.set(name, table);
      const locks = new LockHolder(memoryLockTable(table));
      return {
        status: () => statusOf(name),
        read(buffer, offset = 0) {
          const part = contents().subarray(offset, offset + buffer.length);
          buffer.set(part);
          return part.length;
        },
        write(bytes, offset = contents().length) {
          resize(Math.max(contents().length, offset + bytes.length)).set(bytes, offset);
          return bytes.length;
        },
        resize,
        locks,
        close: () => locks.releaseAll(),
      };
    },
  };
}

/** Makes a `Streams.read` that hands out the chunks that `next` returns, until it returns undefined. */
export function reader(next: () => Uint8Array | undefined): (buffer: Uint8Array) => number {
  let pending: Uint8Array = new Uint8Array();
  return (buffer) => {
    while (pending.length === 0) {
      const chunk = next();
      if (!chunk) return 0;
      pending = chunk;
    }
    const count = Math.min(buffer.length, pending.length);
    buffer.set(pending.subarray(0, count));
    pending = pending.subarray(count);
    return count;
  };
}
