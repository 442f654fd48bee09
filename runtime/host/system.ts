/** What a host gives a program. Node, the browser and the API's in-memory runs each supply their own. */

export interface Streams {
  /** Waits for input, puts some in `buffer`, and gives its length: 0 at the end. */
  read(buffer: Uint8Array): number;
  /** Writes all of `bytes` to standard output (1) or standard error (2). */
  write(fd: 1 | 2, bytes: Uint8Array): void;
  isTerminal(fd: 0 | 1 | 2): boolean;
}

export interface OpenFile {
  readonly isDirectory: boolean;
  size(): number;
  readAt(buffer: Uint8Array, offset: number): number;
  writeAt(bytes: Uint8Array, offset: number): number;
  resize(size: number): void;
  close(): void;
}

export interface Files {
  open(path: string, how: { readonly create: boolean; readonly writable: boolean }): OpenFile;
}

export interface System {
  readonly streams: Streams;
  readonly files: Files;
  /** The program's name, then its arguments. */
  readonly args: readonly string[];
  readonly environment: Readonly<Record<string, string>>;
  /** Seconds of processor time, where they can be had. */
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

/** The whole of a file, or of one too long, `limit` + 1 bytes. Undefined if it cannot be read. */
export function readWhole(files: Files, path: string, limit: number): Uint8Array | undefined {
  let file: OpenFile | undefined;
  try {
    file = files.open(path, { create: false, writable: false });
    const bytes = new Uint8Array(Math.min(file.size(), limit + 1));
    return file.isDirectory ? undefined : bytes.subarray(0, file.readAt(bytes, 0));
  } catch (error) {
    if (error instanceof SystemError) return undefined;
    throw error;
  } finally {
    file?.close();
  }
}
