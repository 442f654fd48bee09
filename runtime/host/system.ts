/**
 * The interfaces through which a host serves a program. Node, the web page and the API's in-memory runs each implement
 * them.
 */
import { Errno } from '../abi/wasi.js';
import type { LockHolder } from './locks.js';
import type { Viewer } from './screen.js';

export interface Streams {
  /** Waits for input, puts some in `buffer`, and returns its length, which is 0 at the end. */
  read(buffer: Uint8Array): number;
  /** Writes all of `bytes` to standard output (1) or standard error (2). */
  write(fd: 1 | 2, bytes: Uint8Array): void;
  isTerminal(fd: 0 | 1 | 2): boolean;
  /** Whether `read` would return at once. A host that lacks this method is taken to be always ready. */
  isReady?(): boolean;
  sleep?(milliseconds: number): void;
}

export interface FileStatus {
  readonly kind: 'file' | 'folder' | 'pipe';
  readonly size: number;
  /** The device and the inode together identify a file, whatever its names. */
  readonly device: bigint;
  readonly inode: bigint;
}

export interface OpenMode {
  readonly access: 'read' | 'write' | 'both';
  readonly create?: boolean;
  readonly append?: boolean;
}

export interface OpenFile {
  status(): FileStatus;
  /** Without an offset, this waits for what a pipe has next. */
  read(buffer: Uint8Array, offset?: number): number;
  /** Without an offset, the file must have been opened to append. */
  write(bytes: Uint8Array, offset?: number): number;
  resize(size: number): void;
  readonly locks: LockHolder;
  /** Closing releases the file's locks too. */
  close(): void;
}

export interface Files {
  open(path: string, mode: OpenMode): OpenFile;
  status(path: string): FileStatus;
  list(folder: string): FolderEntry[];
  /** Whether the user has named a folder, as with `--dir`, and not just happened to start the run there. */
  isNamed(folder: string): boolean;
  /** This method and the next three act on a symbolic link itself, and not on what it leads to. */
  remove(path: string): void;
  rename(from: string, to: string): void;
  makeFolder(path: string): void;
  removeFolder(path: string): void;
}

export interface FolderEntry {
  readonly name: string;
  readonly isFolder: boolean;
}

export interface System {
  readonly streams: Streams;
  readonly files: Files;
  /** Without a viewer, a program's screen is a stream of text, and its keys come from standard input. */
  readonly viewer?: Viewer;
  /** The program's name, then its arguments. */
  readonly args: readonly string[];
  readonly environment: Readonly<Record<string, string>>;
  /** Whether the engine is Node's, with its usual stack or more. */
  readonly hasNodeStack?: boolean;
  /** Runs before each call that the program makes to its host, and may throw in order to stop the program. */
  readonly poll?: () => void;
  /** The seconds of processor time used so far, on a host that can tell. */
  readonly processTime?: () => number;
}

/** A failure that the program is told of, as a WASI `Errno`. */
export class SystemError extends Error {
  constructor(readonly errno: number) {
    super(`WASI error ${errno}`);
  }
}

export function writeText(streams: Streams, fd: 1 | 2, text: string): void {
  streams.write(fd, new TextEncoder().encode(text));
}

/** Whether a path is outside the sandbox. */
export function isForbidden(files: Files, path: string): boolean {
  try {
    files.status(path);
    return false;
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    return error.errno === Errno.notCapable;
  }
}

/**
 * Reads a whole file, but at most `limit` + 1 bytes, which shows that it is too long. Returns a string with the reason
 * if the file cannot be read, and undefined if there is none.
 */
export function readWhole(files: Files, path: string, limit: number): Uint8Array | string | undefined {
  let file: OpenFile | undefined;
  try {
    file = files.open(path, { access: 'read' });
    const { kind, size } = file.status();
    if (kind !== 'file') return undefined;
    const bytes = new Uint8Array(Math.min(size, limit + 1));
    let held = 0;
    for (let count = 1; count > 0 && held < bytes.length; held += count) count = file.read(bytes.subarray(held), held);
    return bytes.subarray(0, held);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    return UNREADABLE[error.errno];
  } finally {
    file?.close();
  }
}

const UNREADABLE: Record<number, string | undefined> = {
  [Errno.access]: 'permission denied',
  [Errno.notPermitted]: 'permission denied',
  [Errno.io]: 'I/O error',
};
