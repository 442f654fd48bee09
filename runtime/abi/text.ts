/** The characters of a BASIC string for `text`: its UTF-8 bytes, widened to 16 bits. */
export function encodeText(text: string): Uint16Array {
  return Uint16Array.from(new TextEncoder().encode(text));
}

export function decodeText(characters: Uint16Array): string {
  return new TextDecoder('utf-8', { ignoreBOM: true }).decode(Uint8Array.from(characters));
}

/** A string value as a JavaScript number, which is exact for lengths below 2^21. */
export function packText(address: number, length: number): number {
  return address + length * 2 ** 32;
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** The characters that Windows-1252 has at 0x80 to 0x9F; everywhere else it agrees with Unicode. */
export const WINDOWS_1252_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** What word processors and PDF files put in the place of plain characters. */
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
