/** Reads a GW-BASIC program in any form that it may have been saved in: as text, tokenized or protected. */
import { MAX_SOURCE_BYTES } from '../../../../../runtime/abi/limits.js';
import { readLines, type Source } from '../../../../source/decode.js';
import { aboutFile, type Diagnostic } from '../../../../source/diagnostic.js';
import { byteOrderOf, decodeDos } from '../../../../source/encoding.js';
import { headingOf } from '../../../../source/heading.js';
import { withAsciiPunctuation } from '../../../../source/punctuation.js';
import { DamagedFileError, hasTokenizedSignature, readTokenized } from './tokenized.js';
import type { ListingLine } from './tokens.js';

const CONTROL_Z = 0x1a;
/**
 * GW-BASIC allows control codes in strings and remarks, but `readLines` takes a file with many for a binary one. So
 * they are moved to Unicode's private use area, which starts here, while the lines are found.
 */
const PRIVATE_USE_AREA = 0xe000;

/** Returns the lines of a file, or the reason why it is no program. */
export function readListing(source: Source): ListingLine[] | Diagnostic {
  const { file, contents } = source;
  if (contents.length > MAX_SOURCE_BYTES) return readLines(source);
  if (typeof contents === 'string') return readText(source, contents);
  if (!hasTokenizedSignature(contents) || isUtf16Text(contents)) return readText(source, decodeDos(contents));
  try {
    return readTokenized(file, contents);
  } catch (error) {
    if (!(error instanceof DamagedFileError)) throw error;
    const message = `This tokenized GW-BASIC file is damaged: ${error.message}`;
    return aboutFile(file, 'error', 'damaged-file', message, 'find another copy, or one that was saved as text');
  }
}

/** The signature of a tokenized file and the byte after it can spell a byte-order mark, but no text follows those. */
const isUtf16Text = (contents: Uint8Array): boolean =>
  !!byteOrderOf(contents) && /^\s*[ -~][\t -~]/.test(decodeDos(contents.subarray(0, 200)));

export function isTokenized(contents: Uint8Array): boolean {
  const lines = readListing({ file: '', contents });
  return Array.isArray(lines) ? lines.some(({ storedTokens }) => storedTokens) : lines.code === 'damaged-file';
}

function readText(source: Source, whole: string): ListingLine[] | Diagnostic {
  const [text] = whole.split(String.fromCharCode(CONTROL_Z), 1);
  // The general reader deals with whatever does not start like a numbered listing.
  if (!/^\s*(\d+\s*[ -~]|$)/.test(text.slice(headingOf(text).length))) return readLines(source);
  // GW-BASIC ends a line with CR LF, and saves LF CR where a line was continued on the next row of the screen.
  const joined = /(?<!\n)\r\n/.test(text) ? text.replace(/(?<!\r)(\n\r)+/g, hide('\n')) : text;
  const hidden = joined.replace(/(?![\t\r\n\x80-\x9f])\p{Cc}/gu, hide);
  const lines = readLines({ ...source, contents: hidden });
  if (!Array.isArray(lines)) return lines;
  const shown = lines.map((line) => ({
    ...line,
    text: line.text
      .replace(/[\ue000-\ue07f]/g, (code) => String.fromCharCode(code.charCodeAt(0) - PRIVATE_USE_AREA))
      .replace(/^[\0\f]+|[\0\f]+$/g, ''),
  }));
  return withAsciiPunctuation(
    shown.filter((line) => line.text.trim() !== ''),
    '"',
  );
}

const hide = (control: string): string => String.fromCharCode(PRIVATE_USE_AREA + control.charCodeAt(0));
