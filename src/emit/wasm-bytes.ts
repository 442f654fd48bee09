/** For the edits that are made in a module's bytes, where Binaryen cannot make them or would be slow. */
import { readNumber } from '../../runtime/host/module-file.js';

/** Encodes a number in LEB128. */
export const unsigned = (number: number): number[] =>
  number < 128 ? [number] : [(number & 127) | 128, ...unsigned(number >>> 7)];

/** The function bodies in the contents of a code section, each without its size. */
export function bodiesIn(code: Uint8Array): Uint8Array[] {
  const count = readNumber(code, 0);
  let at = count.end;
  return Array.from({ length: count.value }, () => {
    const size = readNumber(code, at);
    at = size.end + size.value;
    return code.subarray(size.end, at);
  });
}

export function joined(pieces: ArrayLike<number>[]): Uint8Array {
  const result = new Uint8Array(pieces.reduce((total, { length }) => total + length, 0));
  pieces.reduce((at, piece) => (result.set(piece, at), at + piece.length), 0);
  return result;
}
