/**
 * Implements the part of WASI preview 1 that the library uses, on top of a `System`. WASI has no screen and no locks,
 * so the module reaches those through two extra descriptors, and needs no other imports for them.
 */
import { FILE_REQUEST, FILE_SERVICE_DESCRIPTOR, FileRequest } from '../abi/file-service.js';
import { SCREEN_DESCRIPTOR } from '../abi/microsoft/screen.js';
import {
  Clock,
  DIRENT,
  Errno,
  EVENT,
  EventType,
  FD_APPEND,
  FILESTAT,
  FileType,
  FIRST_PREOPEN,
  OPEN_CREATE,
  OPEN_FOLDER,
  Right,
  SUBSCRIPTION,
} from '../abi/wasi.js';
import type { Screen } from './screen.js';
import { type FileStatus, type FolderEntry, type OpenFile, type System, SystemError } from './system.js';

/** Thrown through the module by `proc_exit`. */
export class Exit {
  constructor(readonly status: number) {}
}

/**
 * One preopened folder serves relative paths, and the other absolute ones. The system's `files` decide what may really
 * be opened.
 */
const PREOPENS = ['.', '/'];
const PREOPEN_NAMES = PREOPENS.map((name) => Uint8Array.of(name.charCodeAt(0)));
/** A file that is printed to takes two descriptors. */
const MAX_DESCRIPTORS = 1024;
const FILE_TYPES = { file: FileType.regular, folder: FileType.directory, pipe: FileType.stream };

type Path = [folder: number, address: number, size: number];
type Call = (...args: never[]) => void;

/** The module that is running. */
interface Instance {
  readonly memory: WebAssembly.Memory;
  readonly screen?: Screen;
  supplyTimeZone?(): void;
}

export function createWasi(system: System, instance: Instance): WebAssembly.ModuleImports {
  const { streams } = system;
  const open = new Map<number, OpenFile>();
  /** A folder is read whole when it is opened. */
  const listings = new Map<number, { path: string; entries: FolderEntry[] }>();
  let latestView: DataView | undefined;
  /** The memory has a new buffer whenever it has grown. */
  const view = (): DataView => {
    const { buffer } = instance.memory;
    return latestView?.buffer === buffer ? latestView : (latestView = new DataView(buffer));
  };
  const bytesAt = (address: number, size: number): Uint8Array => new Uint8Array(instance.memory.buffer, address, size);
  const put = (address: number, value: number): void => view().setUint32(address, value, true);
  const failUnless = (holds: boolean, errno: number): void => {
    if (!holds) throw new SystemError(errno);
  };
  const fileOf = (fd: number): OpenFile => {
    failUnless(open.has(fd), Errno.badDescriptor);
    return open.get(fd) as OpenFile;
  };
  const listingOf = (fd: number): { path: string; entries: FolderEntry[] } => {
    const listing = listings.get(fd);
    if (!listing) throw new SystemError(Errno.badDescriptor);
    return listing;
  };
  /** Carries out a `FILE_REQUEST`, and returns the answer, which the module gets as the count of bytes written. */
  const serveFiles = (address: number): number => {
    const [fields, at] = [new DataView(instance.memory.buffer, address), FILE_REQUEST.offsets];
    const [request, fd, scope, uses, denies] = [at.request, at.fd, at.scope, at.uses, at.denies].map((offset) =>
      fields.getInt32(offset, true),
    );
    const lock = { scope, uses, denies, from: fields.getFloat64(at.from, true), to: fields.getFloat64(at.to, true) };
    if (request === FileRequest.test) return Number(fileOf(fd).locks.test(lock));
    if (request === FileRequest.lock) fileOf(fd).locks.lock(lock);
    else if (request === FileRequest.unlock) fileOf(fd).locks.unlock(lock);
    else failUnless(request === FileRequest.isNamed && system.files.isNamed(listingOf(fd).path), Errno.notCapable);
    return 0;
  };
  const preopenOf = (fd: number): Uint8Array => {
    failUnless(fd - FIRST_PREOPEN in PREOPENS, Errno.badDescriptor);
    return PREOPEN_NAMES[fd - FIRST_PREOPEN];
  };
  const pathAt = (folder: number, address: number, size: number): string =>
    (PREOPENS[folder - FIRST_PREOPEN] === '/' ? '/' : '') + new TextDecoder().decode(bytesAt(address, size));
  const putStatus = (address: number, { kind, size, device, inode }: FileStatus): void => {
    view().setBigUint64(address + FILESTAT.device, device, true);
    view().setBigUint64(address + FILESTAT.inode, inode, true);
    view().setUint8(address + FILESTAT.type, FILE_TYPES[kind]);
    view().setBigUint64(address + FILESTAT.size, BigInt(size), true);
  };
  /** A short transfer is always allowed, so only the first of the vectors is used. */
  const transfer = (vectors: number, done: number, move: (bytes: Uint8Array) => number): void => {
    const fields = view();
    const bytes = new Uint8Array(fields.buffer, fields.getUint32(vectors, true), fields.getUint32(vectors + 4, true));
    put(done, move(bytes));
  };
  const strings = (list: readonly string[]) => {
    const encoded = list.map((text) => new TextEncoder().encode(`${text}\0`));
    return {
      sizes(count: number, size: number): void {
        put(count, encoded.length);
        put(
          size,
          encoded.reduce((total, { length }) => total + length, 0),
        );
      },
      get(pointers: number, address: number): void {
        encoded.forEach((bytes, index) => {
          put(pointers + 4 * index, address);
          bytesAt(address, bytes.length).set(bytes);
          address += bytes.length;
        });
      },
    };
  };
  const args = strings(system.args);
  const environment = strings(Object.entries(system.environment).map((entry) => entry.join('=')));

  const calls: Record<string, Call> = {
    args_sizes_get: args.sizes,
    args_get: args.get,
    environ_sizes_get: environment.sizes,
    environ_get: environment.get,
    clock_time_get(id: number, _precision: bigint, result: number): void {
      if (id === Clock.real) instance.supplyTimeZone?.();
      const elapsed = id === Clock.process && system.processTime ? 1000 * system.processTime() : performance.now();
      const milliseconds = id === Clock.real ? performance.timeOrigin + elapsed : elapsed;
      view().setBigUint64(result, BigInt(Math.round(milliseconds * 1000)) * 1000n, true);
    },
    proc_exit(status: number): void {
      throw new Exit(status);
    },
    fd_read(fd: number, vectors: number, _count: number, done: number): void {
      const source = fd === 0 ? streams : (fd === SCREEN_DESCRIPTOR && instance.screen) || fileOf(fd);
      transfer(vectors, done, (bytes) => source.read(bytes));
    },
    fd_write(fd: number, vectors: number, _count: number, done: number): void {
      if (fd === SCREEN_DESCRIPTOR) return instance.screen?.serve();
      if (fd === FILE_SERVICE_DESCRIPTOR) return put(done, serveFiles(view().getUint32(vectors, true)));
      transfer(vectors, done, (bytes) =>
        fd === 1 || fd === 2 ? (streams.write(fd, bytes), bytes.length) : fileOf(fd).write(bytes),
      );
    },
    /** The library either sleeps, or adds a subscription to standard input to ask whether that is ready now. */
    poll_oneoff(subscriptions: number, events: number, count: number, done: number): void {
      if (count === 1) streams.sleep?.(view().getUint32(subscriptions + SUBSCRIPTION.timeout, true) / 1e6);
      const isReady = count > 1 && (streams.isReady?.() ?? true);
      view().setUint8(events + EVENT.type, isReady ? EventType.read : EventType.clock);
      put(done, 1);
    },
    fd_pread: (fd: number, vectors: number, _count: number, offset: bigint, done: number) =>
      transfer(vectors, done, (bytes) => fileOf(fd).read(bytes, Number(offset))),
    fd_pwrite: (fd: number, vectors: number, _count: number, offset: bigint, done: number) =>
      transfer(vectors, done, (bytes) => fileOf(fd).write(bytes, Number(offset))),
    fd_readdir(fd: number, address: number, size: number, cookie: bigint, done: number): void {
      put(done, putEntries(listingOf(fd).entries, Number(cookie), bytesAt(address, size)));
    },
    path_unlink_file: (...path: Path) => system.files.remove(pathAt(...path)),
    path_create_directory: (...path: Path) => system.files.makeFolder(pathAt(...path)),
    path_remove_directory: (...path: Path) => system.files.removeFolder(pathAt(...path)),
    path_rename: (folder: number, path: number, size: number, ...target: Path) =>
      system.files.rename(pathAt(folder, path, size), pathAt(...target)),
    fd_close(fd: number): void {
      if (listings.delete(fd)) return;
      const file = fileOf(fd);
      open.delete(fd);
      file.close();
    },
    fd_fdstat_get(fd: number, result: number): void {
      view().setUint8(
        result,
        fd <= 2 && streams.isTerminal(fd as 0 | 1 | 2) ? FileType.characterDevice : FileType.stream,
      );
    },
    fd_filestat_get: (fd: number, result: number) => putStatus(result, fileOf(fd).status()),
    path_filestat_get: (folder: number, _lookup: number, path: number, size: number, result: number) =>
      putStatus(result, system.files.status(pathAt(folder, path, size))),
    fd_filestat_set_size: (fd: number, size: bigint) => fileOf(fd).resize(Number(size)),
    fd_prestat_get: (fd: number, result: number) => put(result + 4, preopenOf(fd).length),
    fd_prestat_dir_name: (fd: number, name: number, size: number) => bytesAt(name, size).set(preopenOf(fd)),
    path_open(
      folder: number,
      _lookup: number,
      path: number,
      size: number,
      flags: number,
      rights: bigint,
      _inherited: bigint,
      fdFlags: number,
      result: number,
    ): void {
      failUnless(open.size < MAX_DESCRIPTORS, Errno.io);
      let fd = FIRST_PREOPEN + PREOPENS.length;
      while (open.has(fd) || listings.has(fd)) fd++;
      put(result, fd);
      if (flags & OPEN_FOLDER) {
        const byName = (a: FolderEntry, b: FolderEntry): number => (a.name < b.name ? -1 : 1);
        const name = pathAt(folder, path, size);
        return void listings.set(fd, { path: name, entries: system.files.list(name).sort(byName) });
      }
      const [reads, writes] = [Right.read, Right.write].map((right) => (rights & BigInt(right)) !== 0n);
      const file = system.files.open(pathAt(folder, path, size), {
        access: writes ? (reads ? 'both' : 'write') : 'read',
        create: (flags & OPEN_CREATE) !== 0,
        append: (fdFlags & FD_APPEND) !== 0,
      });
      open.set(fd, file);
    },
  };
  return Object.fromEntries(Object.entries(calls).map(([name, call]) => [name, returningErrno(call, system)]));
}

/** Fills a buffer with the entries from `first` on, the last perhaps cut short. Returns the number of bytes used. */
function putEntries(entries: FolderEntry[], first: number, buffer: Uint8Array): number {
  let used = 0;
  for (let index = first; index < entries.length && used < buffer.length; index++) {
    const name = new TextEncoder().encode(entries[index].name);
    const bytes = new Uint8Array(DIRENT.bytes + name.length);
    const fields = new DataView(bytes.buffer);
    fields.setUint32(DIRENT.next, index + 1, true);
    fields.setUint32(DIRENT.nameSize, name.length, true);
    fields.setUint8(DIRENT.type, entries[index].isFolder ? FileType.directory : FileType.regular);
    bytes.set(name, DIRENT.bytes);
    buffer.set(bytes.subarray(0, buffer.length - used), used);
    used += bytes.length;
  }
  return Math.min(used, buffer.length);
}

function returningErrno(call: Call, { poll }: System): (...args: never[]) => number {
  return (...args) => {
    poll?.();
    try {
      call(...args);
      return Errno.success;
    } catch (error) {
      if (error instanceof SystemError) return error.errno;
      throw error;
    }
  };
}
