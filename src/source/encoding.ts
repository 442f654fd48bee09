/**
 * Turns the bytes of a program into text. iconv-lite does the decoding, since Node 20's own `TextDecoder` gets
 * Windows-1252 wrong and lacks code page 437. The library does not guess an encoding, so the rule for that is here.
 */
import { cp437, utf16be, utf16le, utf8, windows1252 } from 'iconv-lite/codecs';
import { isInCodePage } from '../../runtime/abi/microsoft/code-page.js';

export type ByteOrder = 'little' | 'big';

const UTF_16 = { little: utf16le, big: utf16be };
const CONTROL_Z = 0x1a;
const WINDOWS_QUOTES = [0x93, 0x94];
const ASCII_QUOTE = 0x22;

/** Reads UTF-16 if the bytes start like it, else UTF-8 if they are valid, else Windows-1252. */
export function decode(bytes: Uint8Array): string {
  const order = byteOrderOf(bytes);
  // An odd byte at the end is a Ctrl-Z that a DOS tool has added.
  if (order) return UTF_16[order].decode(bytes.subarray(0, bytes.length & -2));
  return asUtf8(bytes) ?? windows1252.decode(bytes);
}

/** Like `decode`, for a file that may come from DOS: it ends at a Ctrl-Z, and the last resort is code page 437. */
export function decodeDos(contents: Uint8Array): string {
  if (byteOrderOf(contents)) return decode(contents);
  const end = contents.indexOf(CONTROL_Z);
  const bytes = end < 0 ? contents : contents.subarray(0, end);
  // A word processor on Windows turns every quote into a typographic one.
  if (WINDOWS_QUOTES.every((quote) => bytes.includes(quote)) && !bytes.includes(ASCII_QUOTE)) return decode(bytes);
  // Some pairs of box-drawing characters happen to be valid UTF-8: the bytes of `─┐` are also those of `Ŀ`.
  const text = asUtf8(bytes);
  const mayBeBoxes = bytes.every((byte) => byte < 0x80 || (byte >= 0xb0 && byte < 0xe0));
  const isUtf8 = text !== undefined && (!mayBeBoxes || (text.match(/[^ -~]/gu) ?? []).every(isInCodePage));
  return isUtf8 ? text : cp437.decode(bytes);
}

function asUtf8(bytes: Uint8Array): string | undefined {
  try {
    return utf8.decode(bytes, { fatal: true });
  } catch {
    return undefined;
  }
}

/**
 * The byte order of UTF-16, or undefined for any other encoding. A file without a byte-order mark is recognized by its
 * first two characters (or its only one), whose high bytes are zero in any listing.
 */
export function byteOrderOf(bytes: Uint8Array): ByteOrder | undefined {
  const isHighByteAt = (at: number): boolean => bytes[at] === 0 && !bytes[at + 2] && bytes[1 - at] > 0;
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || isHighByteAt(1)) return 'little';
  return (bytes[0] === 0xfe && bytes[1] === 0xff) || isHighByteAt(0) ? 'big' : undefined;
}

/** The bytes of an ASCII text in UTF-16 of that `order`, or else in the other encodings, which all agree on ASCII. */
export const encodeAscii = (text: string, order: ByteOrder | undefined): Uint8Array =>
  (order ? UTF_16[order] : utf8).encode(text);

/**
 * For a stream that begins with `start`, a function that converts each chunk from UTF-16 to UTF-8, or leaves it alone
 * if the stream is not UTF-16. Only the first character is judged, since the second may be yet to come.
 */
export function utf16Transcoder(start: Uint8Array): (chunk: Uint8Array) => Uint8Array {
  const order = byteOrderOf(start.subarray(0, 2));
  const decoder = order && UTF_16[order].getDecoder();
  return (chunk) => (decoder ? utf8.encode(decoder.write(chunk)) : chunk);
}
