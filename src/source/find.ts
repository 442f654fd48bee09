/** Looks for source files through a host's `Files`, for a program that calls or loads another by name. */
import { MAX_SOURCE_BYTES } from '../../runtime/abi/limits.js';
import { type Files, readWhole, SystemError } from '../../runtime/host/system.js';
import type { Source } from './decode.js';
import { aboutFile, type Diagnostic } from './diagnostic.js';

/** Returns the first of `paths` that exists, or the reason why that file cannot be read. */
export function firstSource(files: Files, paths: readonly string[]): Source | Diagnostic | undefined {
  for (const file of paths) {
    const contents = readWhole(files, file, MAX_SOURCE_BYTES);
    if (typeof contents === 'string') return aboutFile(file, 'error', 'unreadable-file', contents);
    if (contents) return { file, contents };
  }
  return undefined;
}

/** The names in a folder, or none if the folder cannot be read. */
export function namesIn(files: Files, folder: string): string[] {
  try {
    return files.list(folder).map(({ name }) => name);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    return [];
  }
}
