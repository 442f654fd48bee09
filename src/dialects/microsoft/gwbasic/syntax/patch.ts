/** Renumbers a tokenized file in place, so that all its other bytes stay as they are. */
import { type Splice, spliced } from '../../../../source/patch.js';
import { type Edit, editsByLine } from '../../../../source/renumber.js';
import type { Span } from '../../../../source/span.js';
import { CONTROL_Z, deciphered, enciphered, type LineLayout, PROTECTED, readTokenized } from './tokenized.js';
import type { ListingLine } from './tokens.js';

const LINE_NUMBER_TOKEN = 0x0e;

const wordOf = (value: number): number[] => [value & 255, (value >> 8) & 255];

/** Puts new line numbers into a tokenized or a protected file. Gives undefined for a text file. */
export function patchTokenized(
  contents: Uint8Array,
  lines: readonly ListingLine[],
  edits: readonly Edit[],
): Uint8Array | undefined {
  if (!lines.at(0)?.storedTokens) return undefined;
  const layouts: LineLayout[] = [];
  readTokenized('', contents, layouts);
  const isProtected = contents[0] === PROTECTED;
  // The Ctrl-Z at the end is not enciphered.
  const stored = contents.subarray(1, contents.at(-1) === CONTROL_Z ? -1 : undefined);
  const body = isProtected ? stored.map(deciphered) : stored;

  const byLine = editsByLine(edits);
  let growth = 0;
  const splices = lines.flatMap((line, index) => {
    const layout = layouts[index];
    const own = (byLine.get(line) ?? []).map((edit) => spliceFor(edit, line, layout));
    // A line starts with the address of the next, which moves if a short constant has had to become a line number.
    for (const { at, end, bytes } of own) growth += bytes.length - (end - at);
    const link = body[layout.start] + 256 * body[layout.start + 1];
    return [{ at: layout.start, end: layout.start + 2, bytes: wordOf((link + growth) & 0xffff || link) }, ...own];
  });
  const patched = spliced(body, splices);
  return spliced(contents, [{ at: 1, end: 1 + body.length, bytes: isProtected ? patched.map(enciphered) : patched }]);
}

function spliceFor({ span, text }: Edit, { storedTokens }: ListingLine, { start, parts }: LineLayout): Splice {
  if (span.at === 0) return { at: start + 2, end: start + 4, bytes: wordOf(Number(text)) };
  const last = parts.get(span.end) as Span;
  // Some programs other than the original store a line number as its digits.
  const at = storedTokens?.has(span.at) ? last.at : last.end - (span.end - span.at);
  return { at, end: last.end, bytes: [LINE_NUMBER_TOKEN, ...wordOf(Number(text))] };
}
