import { LOOKALIKES } from '../../runtime/abi/text.js';
import type { SourceLine } from './diagnostic.js';

/** More lookalikes: the operators that typesetting substitutes, and the spaces that web pages leave. */
const TYPESET = { '*': '∗', '^': 'ˆ', ' ': '\u2002\u2003\u200b' };

const ASCII_FOR = new Map(
  [LOOKALIKES, TYPESET]
    .flatMap((table) => Object.entries<string>(table))
    .flatMap(([ascii, lookalikes]) => [...lookalikes].map((lookalike) => [lookalike, ascii] as const)),
);

/** A tool that has put a no-break space or a minus sign into the code has put it into the strings as well. */
const PERVASIVE = ['\u00a0', '\u2212'];

/**
 * Undoes what a word processor or a PDF does to a listing, by turning typographic quotes, minus signs and no-break
 * spaces back into ASCII. Strings keep their text, except for the `PERVASIVE` characters. Columns do not move. `quotes`
 * has the characters that open a string in the dialect.
 */
export function withAsciiPunctuation(lines: readonly SourceLine[], quotes: string): SourceLine[] {
  const code = lines.map(({ text }) => text.split(/["'“‘]|rem|comm/i, 1)[0]).join('');
  const everywhere = PERVASIVE.filter((character) => code.includes(character));
  return lines.map((line) =>
    /^[\t -~]*$/.test(line.text) ? line : { ...line, text: asciiLine(line.text, quotes, everywhere) },
  );
}

function asciiLine(text: string, quotes: string, everywhere: string[]): string {
  let opening: string | undefined;
  return text.replace(/[^\w]/g, (character) => {
    const ascii = ASCII_FOR.get(character) ?? character;
    if (opening === undefined) {
      if (quotes.includes(ascii)) opening = character;
      return ascii;
    }
    const closes = ASCII_FOR.has(opening) ? ascii === ASCII_FOR.get(opening) : character === opening;
    if (closes) opening = undefined;
    return closes || everywhere.includes(character) ? ascii : character;
  });
}
