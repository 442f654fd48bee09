import { readWhole } from '../../../../runtime/host/system.js';
import type { ProgramFolders } from '../../../live/live-run.js';
import { readLines } from '../../../source/decode.js';
import type { Diagnostic, SourceLine } from '../../../source/diagnostic.js';
import { firstSource } from '../../../source/find.js';
import { otherDialectIn } from '../../../source/named-dialect.js';

export const EXTENSION = '.beysik';

/**
 * BEYSIK calls a saved program a book. Its library is a folder of text files, and perhaps a second that is only read.
 */
export class Books {
  constructor(private readonly library: ProgramFolders) {}

  /** Where a book is saved: over the file that `read` would find in the library, if there is one. */
  pathFor(book: string): string {
    const { files, folders } = this.library;
    const paths = pathsOf(book, folders[0]);
    return paths.find((path) => readWhole(files, path, 0) !== undefined) ?? paths[0];
  }

  /** A book's lines, or why they cannot be read. Undefined if there is no such book. */
  read(book: string): SourceLine[] | Diagnostic | undefined {
    const { files, folders } = this.library;
    const paths = folders.flatMap((folder) => pathsOf(book, folder));
    const source = firstSource(files, paths);
    return source && ('contents' in source ? (otherDialectIn(source, 'beysik') ?? readLines(source)) : source);
  }
}

/** A name is looked for as it is written, then in upper and in lower case. */
function pathsOf(book: string, folder: string): string[] {
  const names = [book, book.toUpperCase(), book.toLowerCase()];
  return names.flatMap((name) =>
    [EXTENSION, EXTENSION.toUpperCase()].map((extension) => `${folder}/${name}${extension}`),
  );
}
