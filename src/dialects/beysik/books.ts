import { type Files, readWhole } from '../../../runtime/host/system.js';
import { readLines } from '../../source/decode.js';
import type { Diagnostic, SourceLine } from '../../source/diagnostic.js';
import { firstSource } from '../multics/linking-run.js';

const EXTENSION = '.beysik';

/** BEYSIK's library: a folder of plain text books, and perhaps a second one that is only read. */
export class Books {
  constructor(
    private readonly files: Files,
    private readonly library: string,
    private readonly systemLibrary?: string,
  ) {}

  /** Where a book is saved: over the file that `read` would find in the library, if there is one. */
  pathFor(book: string): string {
    const paths = pathsOf(book, this.library);
    return paths.find((path) => readWhole(this.files, path, 0) !== undefined) ?? paths[0];
  }

  /** Undefined if there is no such book. */
  read(book: string): SourceLine[] | Diagnostic | undefined {
    const paths = [this.library, this.systemLibrary ?? []].flat().flatMap((folder) => pathsOf(book, folder));
    const source = firstSource(this.files, paths);
    return source && ('contents' in source ? readLines(source) : source);
  }
}

/** A name is looked for as it is written, then in upper and in lower case. */
function pathsOf(book: string, folder: string): string[] {
  const names = [book, book.toUpperCase(), book.toLowerCase()];
  return names.flatMap((name) =>
    [EXTENSION, EXTENSION.toUpperCase()].map((extension) => `${folder}/${name}${extension}`),
  );
}
