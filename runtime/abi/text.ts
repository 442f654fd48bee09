/** How text and bytes pass between JavaScript and a module. */

/** The characters of a BASIC string for `text`: its UTF-8 bytes, each widened to 16 bits. */
export function encodeText(text: string): Uint16Array {
  return Uint16Array.from(new TextEncoder().encode(text));
}

export function decodeText(characters: Uint16Array): string {
  return new TextDecoder('utf-8', { ignoreBOM: true }).decode(Uint8Array.from(characters));
}

/** A string value, which is an i64 of an address and a length, as a number. It is exact for lengths below 2^21. */
export function packText(address: number, length: number): number {
  return address + length * 2 ** 32;
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** For each ASCII character, the ones that word processors and PDF files put in its place. */
export const LOOKALIKES = {
  ' ': '\u00a0\u2007\u2009\u202f',
  '-': '\u2212\u2010\u2011\u2013\u2014',
  '"': '“”„',
  "'": '‘’',
} as const;

export function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}
