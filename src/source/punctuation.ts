import { LOOKALIKES } from '../../runtime/abi/text.js';
import type { SourceLine } from './diagnostic.js';

/** What typesetting does to operators, and the gaps that web pages leave. */
const TYPESET = { '*': '∗', '^': 'ˆ', ' ': '\u2002\u2003\u200b' };

const PLAIN = new Map(
  [LOOKALIKES, TYPESET]
    .flatMap((table) => Object.entries<string>(table))
    .flatMap(([plain, others]) => [...others].map((other) => [other, plain] as const)),
);

/** Characters that, once they stand for plain ones in code, must have been put into the strings as well. */
const PERVASIVE = ['\u00a0', '\u2212'];

/**
 * Undoes what a word processor or a PDF does to a listing: typographic quotes, minus signs and no-break spaces.
 * The text of strings is left alone. Columns do not move.
 */
export function withPlainPunctuation(lines: readonly SourceLine[], quotes: string): SourceLine[] {
  const code = lines.map(({ text }) => text.split(/["'“‘]|rem|comm/i, 1)[0]).join('');
  const everywhere = PERVASIVE.filter((character) => code.includes(character));
  return lines.map((line) =>
    /^[\t -~]*$/.test(line.text) ? line : { ...line, text: plainLine(line.text, quotes, everywhere) },
  );
}

function plainLine(text: string, quotes: string, everywhere: string[]): string {
  let opening: string | undefined;
  return text.replace(/[^\w]/g, (character) => {
    const plain = PLAIN.get(character) ?? character;
    if (opening === undefined) {
      if (quotes.includes(plain)) opening = character;
      return plain;
    }
    const closes = PLAIN.has(opening) ? plain === PLAIN.get(opening) : character === opening;
    if (closes) opening = undefined;
    return closes || everywhere.includes(character) ? plain : character;
  });
}
