/** Makes edits in the bytes of a file, and leaves all its other bytes as they are. */
import type { SourceLine } from './diagnostic.js';
import { byteOrderOf, decode, encodeAscii } from './encoding.js';
import { headingOf } from './heading.js';
import { type Edit, editsByLine } from './renumber.js';
import type { Span } from './span.js';

export interface Splice extends Span {
  readonly bytes: ArrayLike<number>;
}

/** Applies `splices`, which must be in order from left to right. */
export function spliced(contents: Uint8Array, splices: readonly Splice[]): Uint8Array {
  const growth = splices.reduce((sum, { at, end, bytes }) => sum + bytes.length - (end - at), 0);
  const result = new Uint8Array(contents.length + growth);
  let [from, to] = [0, 0];
  for (const { at, end, bytes } of splices) {
    result.set(contents.subarray(from, at), to);
    result.set(bytes, (to += at - from));
    [from, to] = [end, to + bytes.length];
  }
  result.set(contents.subarray(from), to);
  return result;
}

/** An anchor is an ASCII character that a number can start or end with. Every edit begins and ends on one. */
const ANCHORS = Array.from({ length: 128 }, (_, code) => /[\da-z.!#%&]/i.test(String.fromCharCode(code)));

/**
 * Applies edits that are given in columns of `lines` to the bytes that those lines were read from.
 *
 * Columns are not byte offsets, since reading a text drops, joins and replaces characters in ways that differ by
 * encoding and dialect. But reading never touches an anchor, so the nth anchor of the lines is the nth of the file.
 */
export function patchText(contents: Uint8Array, lines: readonly SourceLine[], edits: readonly Edit[]): Uint8Array {
  const order = byteOrderOf(contents);
  const [width, low] = [order ? 2 : 1, Number(order === 'big')];
  const unitAt = (at: number): number => (order ? contents[at + low] + 256 * contents[at + 1 - low] : contents[at]);
  let next = 0;
  const skipUntil = (isWanted: (unit: number) => boolean): number => {
    while (next < contents.length && !isWanted(unitAt(next))) next += width;
    return next;
  };
  // The heading is not among the lines.
  for (const character of headingOf(decode(contents)))
    if (ANCHORS[character.charCodeAt(0)]) next = skipUntil((unit) => ANCHORS[unit]) + width;

  const byLine = editsByLine(edits);
  const splices = lines.flatMap((line) => {
    const offsets: number[] = [];
    for (let column = 0; column < line.text.length; column++) {
      offsets.push(ANCHORS[line.text.charCodeAt(column)] ? skipUntil((unit) => ANCHORS[unit]) : next);
      if (ANCHORS[line.text.charCodeAt(column)]) next += width;
    }
    const spliceFor = ({ span: { at, end }, text }: Edit): Splice => ({
      at: offsets[at],
      end: offsets[end - 1] + width,
      bytes: encodeAscii(text, order),
    });
    return byLine.get(line)?.map(spliceFor) ?? [];
  });
  return spliced(contents, splices);
}
