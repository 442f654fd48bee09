/** The files that a command names: reading and writing them, with failures turned into messages for the user. */
import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { Errno } from '../../runtime/abi/wasi.js';
import { retryUntilReady } from '../../runtime/host/node-files.js';
import { replaceFile } from '../../runtime/host/node-replace-file.js';
import { SystemError } from '../../runtime/host/system.js';
import { sourceExtensions } from '../driver/build-facts.js';
import { nearMatch } from '../source/spelling.js';
import { causeOf, UsageError } from './report.js';

/** More than any source or module that basjit takes, so that an endless device is not read for ever. */
const MAX_READ_BYTES = 2 ** 28;

export function readInput(path: string, limit = MAX_READ_BYTES): Uint8Array {
  try {
    const fd = openSync(path, 'r');
    try {
      return readAll((piece) => readSync(fd, piece), limit);
    } finally {
      closeSync(fd);
    }
  } catch (error) {
    const near = (error as NodeJS.ErrnoException).code === 'ENOENT' && similarFile(path);
    throw new UsageError(`cannot read "${path}": ${causeOf(error)}${near ? `; did you mean "${near}"?` : ''}`);
  }
}

/** In a file's place, this stands for standard input or output. */
export const STANDARD_STREAM = '-';

/** The name of a source in messages, and in the names of the files that are made from it. */
export const sourceName = (path: string): string => (path === STANDARD_STREAM ? 'stdin' : path);

export function readSource(path: string): Uint8Array {
  if (path !== STANDARD_STREAM) return readInput(path);
  try {
    return readAll((piece) => retryUntilReady(() => readSync(0, piece)), MAX_READ_BYTES);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    throw new UsageError(`cannot read standard input${error.errno === Errno.isDirectory ? ': it is a folder' : ''}`);
  }
}

function readAll(read: (piece: Buffer) => number, limit: number): Uint8Array {
  const pieces: Buffer[] = [];
  let piece = Buffer.allocUnsafe(65_536);
  for (let total = 0, count; total <= limit && (count = read(piece)) > 0; total += count) {
    // A pipe or a terminal gives little at a time, and each of its pieces must not keep a large buffer.
    const isFull = count === piece.length;
    pieces.push(isFull ? piece : Buffer.from(piece.subarray(0, count)));
    if (isFull) piece = Buffer.allocUnsafe(Math.min(4 * count, 2 ** 24));
  }
  return Buffer.concat(pieces);
}

export const isSourceName = (name: string): boolean =>
  sourceExtensions.some((extension) => name.toLowerCase().endsWith(extension));

/** Finds a file whose name differs from `path` only by its extension, its case or a typo. */
function similarFile(path: string): string | undefined {
  try {
    const wanted = basename(path).toLowerCase();
    const names = readdirSync(dirname(path)).filter((name) => name !== basename(path));
    const near =
      names.find((name) => name.toLowerCase() === wanted) ??
      names.find((name) => isSourceName(name) && parse(name).name === parse(path).name) ??
      nearMatch(basename(path), names);
    return near && join(dirname(path), near);
  } catch {
    return undefined;
  }
}

export function writeOutput(path: string, contents: Uint8Array | string): void {
  try {
    replaceFile(path, contents);
  } catch (error) {
    throw new UsageError(`cannot write "${path}": ${causeOf(error)}`);
  }
}

/** Refuses an `output`, chosen by `option`, that is the source file under any name. */
export function spareSource(source: string, option: string, output: string): void {
  if (isSameFile(source, output))
    throw new UsageError(`the output would replace the source "${source}": choose another name with ${option}`);
}

export function isSameFile(path: string, other: string): boolean {
  const [a, b] = [path, other].map((each) => statOf(resolve(each)));
  return a !== undefined && b !== undefined && a.isFile() && a.dev === b.dev && a.ino === b.ino;
}

export function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function requireFolder(option: string, path: string): string {
  if (!statOf(path)?.isDirectory()) throw new UsageError(`${option} "${path}" is not a folder`);
  return path;
}
