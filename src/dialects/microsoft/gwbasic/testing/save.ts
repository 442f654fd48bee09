/**
 * Makes a tokenized file for a test. Each line is its number, followed by bytes and by texts that are copied as bytes.
 */
export function tokenized(...lines) {
  const bytesOf = (part) => (typeof part === 'string' ? [...Buffer.from(part, 'latin1')] : part);
  const body = lines.flatMap(([number, ...parts]) => [
    0x34,
    0x12,
    number & 255,
    number >> 8,
    ...parts.flatMap(bytesOf),
    0,
  ]);
  return Uint8Array.from([0xff, ...body, 0, 0, 0x1a]);
}

const KEYS = ['a9848dcd75834363248319f79a', '1e1dc4772697e07459887c'].map((hex) => Buffer.from(hex, 'hex'));

export function protect(file) {
  const encipher = (byte, at) => ((byte - 13 + (at % 13)) ^ KEYS[0][at % 13] ^ KEYS[1][at % 11]) + 11 - (at % 11);
  return Uint8Array.from([0xfe, ...file.subarray(1, -1).map(encipher), 0x1a]);
}
