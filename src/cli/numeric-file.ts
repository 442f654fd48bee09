import { RANDOM_FILE, RecordKind } from '../../runtime/abi/random-file.js';
import { UsageError } from '../node/report.js';

/**
 * Converts a random-access numeric file to another precision. Both precisions store the same doubles, so only one byte
 * of the header changes, which says what programs may use the file.
 */
export function convertNumericFile(name: string, bytes: Uint8Array, precision: 'single' | 'extended'): Uint8Array {
  const { magic, version, versionOffset, kindOffset, countOffset, headerBytes } = RANDOM_FILE;
  const refuse = (why: string): never => {
    throw new UsageError(`"${name}" ${why}`);
  };
  if (bytes.length === 0) return bytes;
  if (!magic.every((byte, at) => bytes[at] === byte)) refuse('is not a random-access numeric file');
  if (bytes.length < headerBytes) refuse('is damaged');
  if (bytes[versionOffset] !== version) refuse('is from a newer version of basjit');
  if (bytes[kindOffset] === RecordKind.string) refuse('holds strings, not numbers');
  const size = headerBytes + 8 * new DataView(bytes.buffer, bytes.byteOffset).getUint32(countOffset, true);
  if (size > bytes.length || ![RecordKind.single, RecordKind.extended].some((kind) => kind === bytes[kindOffset]))
    refuse('is damaged');
  const converted = Uint8Array.from(bytes.subarray(0, size));
  converted[kindOffset] = RecordKind[precision];
  return converted;
}
