/** Parses BEYSIK's `FETCH`, which overlays the running program with lines from a book: a saved program. */
import { lineReference } from './jumps.js';
import { type Scanner, ParseError } from './scanner.js';
import type { StatementBody, LineReference } from './tree.js';

/** fetch = [ line "," line ] [ "," ] string [ [ "," ] line ] */
export function parseFetch(scanner: Scanner): StatementBody {
  const hint = "write: FETCH 40,130 'BOOK',40";
  const line = (): LineReference =>
    scanner.sees(/\d/y) ? lineReference(scanner) : scanner.fail('invalid-fetch', 'Line number required', hint);
  let removed: [LineReference, LineReference] | undefined;
  if (!scanner.seesString()) {
    const first = line();
    scanner.expect(',', 'invalid-fetch', hint);
    removed = [first, line()];
    scanner.take(',');
  }
  if (!scanner.seesString()) scanner.fail('invalid-fetch', 'The name of a book is required', hint);
  const book = bookName(scanner);
  const entry = scanner.take(',') || !scanner.isDone ? line() : undefined;
  if (!scanner.isDone) scanner.fail('invalid-fetch', 'Incorrect format', hint);
  return { kind: 'fetch', book, removed, entry };
}

const MAX_BOOK_NAME = 8;

export function bookName(scanner: Scanner): string {
  const { at } = scanner;
  const name = scanner.string();
  if (scanner.language.strict && name.length > MAX_BOOK_NAME)
    throw new ParseError(scanner.since(at), {
      code: 'not-in-manual',
      seenAs: 'invalid-book-name',
      message: `A book's name has at most ${MAX_BOOK_NAME} characters`,
      hint: 'longer ones are accepted without --strict',
    });
  if (!/^[^./\\:\p{Cc}][^/\\:\p{Cc}]{0,99}$/u.test(name))
    scanner.fail(
      'invalid-book-name',
      `'${name.slice(0, 100)}' cannot be a book's name`,
      'use letters and digits',
      scanner.since(at),
    );
  return name;
}
