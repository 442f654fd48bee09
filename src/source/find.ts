import { MAX_SOURCE_BYTES } from '../../runtime/abi/limits.js';
import { type Files, readWhole, SystemError } from '../../runtime/host/system.js';
import type { Source } from './decode.js';
import { aboutFile, type Diagnostic } from './diagnostic.js';

/** The first of the files that exists, or why it cannot be read. */
export function firstSource(files: Files, paths: readonly string[]): Source | Diagnostic | undefined {
  for (const file of paths) {
    const contents = readWhole(files, file, MAX_SOURCE_BYTES);
    if (typeof contents === 'string') return aboutFile(file, 'error', 'unreadable-file', contents);
    if (contents) return { file, contents };
  }
  return undefined;
}

/** None, if the folder cannot be read. */
export function namesIn(files: Files, folder: string): string[] {
  try {
    return files.list(folder).map(({ name }) => name);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    return [];
  }
}
