/** Ways in which editors and spreadsheets save a text. */
import { WINDOWS_1252_HIGH } from '../../runtime/abi/text.js';

export const utf16 = (text) => Buffer.from(text, 'utf16le');
export const crlf = (text) => text.replaceAll('\n', '\r\n');
export const windows1252 = (text) =>
  Buffer.from(
    [...text].map((each) =>
      WINDOWS_1252_HIGH.includes(each) ? 0x80 + WINDOWS_1252_HIGH.indexOf(each) : each.charCodeAt(0),
    ),
  );
