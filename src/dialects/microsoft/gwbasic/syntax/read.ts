import { MAX_SOURCE_BYTES } from '../../../../../runtime/abi/limits.js';
import { decode, readLines, type Source } from '../../../../source/decode.js';
import { aboutFile, type Diagnostic } from '../../../../source/diagnostic.js';
import { headingOf } from '../../../../source/heading.js';
import { withPlainPunctuation } from '../../../../source/punctuation.js';
import { characterOf, isInCodePage } from '../../shared/syntax/characters.js';
import { Damage, hasBinaryMark, readTokenized } from './tokenized.js';
import type { ListingLine } from './tokens.js';

const CONTROL_Z = 0x1a;
/** Control codes are ordinary in strings and remarks. They are hidden in this range while the lines are found. */
const HIDING_PLACE = 0xe000;

/** The lines of a file, which may be text, tokenized or protected; or why it is no program. */
export function readListing(source: Source): ListingLine[] | Diagnostic {
  const { file, contents } = source;
  if (contents.length > MAX_SOURCE_BYTES) return readLines(source);
  if (typeof contents === 'string') return readText(source, contents);
  const isUtf16 = /^\s*[ -~]{2}/.test(decode(contents.subarray(0, 200))) && contents.subarray(0, 4).includes(0);
  if (isUtf16) return readText(source, decode(contents));
  if (!hasBinaryMark(contents)) return readText(source, decodeNarrow(contents));
  try {
    return readTokenized(file, contents);
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    const message = `This tokenized GW-BASIC file is damaged: ${error.message}`;
    return aboutFile(file, 'error', 'damaged-file', message, 'find another copy, or one that was saved as text');
  }
}

export function isTokenized(contents: Uint8Array): boolean {
  const lines = readListing({ file: '', contents });
  return Array.isArray(lines) ? lines.some(({ settled }) => settled) : lines.code === 'damaged-file';
}

/** UTF-8 if it is that, and otherwise code page 437, some of whose box drawings happen to be valid UTF-8. */
function decodeNarrow(contents: Uint8Array): string {
  const end = contents.indexOf(CONTROL_Z);
  const bytes = end < 0 ? contents : contents.subarray(0, end);
  const text = new TextDecoder().decode(bytes);
  // A word processor on Windows leaves no plain quote.
  if (bytes.includes(0x93) && bytes.includes(0x94) && !text.includes('"')) return decode(bytes);
  const isOnlyBoxes = (): boolean =>
    bytes.every((byte) => byte < 0x80 || (byte >= 0xb0 && byte < 0xe0)) && ![...text].every(isInCodePage);
  return text.includes('\ufffd') || isOnlyBoxes() ? Array.from(bytes, characterOf).join('') : text;
}

function readText(source: Source, whole: string): ListingLine[] | Diagnostic {
  const [text] = whole.split(String.fromCharCode(CONTROL_Z), 1);
  if (!/^\s*(\d+\s*[ -~]|$)/.test(text.slice(headingOf(text).length))) return readLines(source);
  // Among lines that end in CR LF, the original saves with LF CR one that was continued on the screen.
  const joined = /(?<!\n)\r\n/.test(text) ? text.replace(/(?<!\r)(\n\r)+/g, hide('\n')) : text;
  const hidden = joined.replace(/(?![\t\r\n\x80-\x9f])\p{Cc}/gu, hide);
  const lines = readLines({ ...source, contents: hidden });
  if (!Array.isArray(lines)) return lines;
  const shown = lines.map((line) => ({
    ...line,
    text: line.text
      .replace(/[\ue000-\ue07f]/g, (code) => String.fromCharCode(code.charCodeAt(0) - HIDING_PLACE))
      .replace(/^[\0\f]+|[\0\f]+$/g, ''),
  }));
  return withPlainPunctuation(
    shown.filter((line) => line.text.trim() !== ''),
    '"',
  );
}

const hide = (control: string): string => String.fromCharCode(HIDING_PLACE + control.charCodeAt(0));
