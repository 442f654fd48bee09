/** Makes edits in the bytes of a file, and leaves all its other bytes as they are. */
import { byteOrderOf, decode } from './decode.js';
import type { SourceLine } from './diagnostic.js';
import { headingOf } from './heading.js';
import { type Edit, editsByLine } from './renumber.js';
import type { Span } from './span.js';

export interface Splice extends Span {
  readonly bytes: ArrayLike<number>;
}

/** `splices` go from left to right. */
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

/** What a number can start or end with. */
const ANCHORS = Array.from({ length: 128 }, (_, code) => /[\da-z.!#%&]/i.test(String.fromCharCode(code)));

/**
 * Reading a text drops, joins and replaces characters, in ways that differ by encoding and dialect. But it does none of this
 * to an anchor, so the anchors of the `lines` are those of the file, in the same order.
 */
export function patchText(contents: Uint8Array, lines: readonly SourceLine[], edits: readonly Edit[]): Uint8Array {
  const order = byteOrderOf(contents);
  const [width, low] = [order ? 2 : 1, Number(order === 'big')];
  const unitAt = (at: number): number => (order ? contents[at + low] + 256 * contents[at + 1 - low] : contents[at]);
  const encode = (text: string): number[] =>
    [...text].flatMap((digit) => Array.from({ length: width }, (_, at) => (at === low ? digit.charCodeAt(0) : 0)));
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
    const spliceFor = ({ piece: { at, end }, text }: Edit): Splice => ({
      at: offsets[at],
      end: offsets[end - 1] + width,
      bytes: encode(text),
    });
    return byLine.get(line)?.map(spliceFor) ?? [];
  });
  return spliced(contents, splices);
}
