import { MAX_SOURCE_BYTES } from '../../runtime/abi/limits.js';
import { type Files, readWhole } from '../../runtime/host/system.js';
import { readLines } from '../source/decode.js';
import type { Diagnostic, SourceLine } from '../source/diagnostic.js';

const EXTENSION = '.beysik';

/** BEYSIK's library: a folder of plain text books, and perhaps a second one that is only read. */
export class Books {
  constructor(
    private readonly files: Files,
    private readonly library: string,
    private readonly systemLibrary?: string,
  ) {}

  pathFor(book: string): string {
    return `${this.library}/${book}${EXTENSION}`;
  }

  /** Undefined if there is no such book. A name is looked for as it is written, then in upper and in lower case. */
  read(book: string): SourceLine[] | Diagnostic | undefined {
    const names = [book, book.toUpperCase(), book.toLowerCase()].flatMap((name) => [
      name + EXTENSION,
      name + EXTENSION.toUpperCase(),
    ]);
    for (const folder of [this.library, this.systemLibrary ?? []].flat()) {
      for (const file of names.map((name) => `${folder}/${name}`)) {
        const contents = readWhole(this.files, file, MAX_SOURCE_BYTES);
        if (contents) return readLines({ file, contents });
      }
    }
    return undefined;
  }
}
