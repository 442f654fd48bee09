/** Ways in which editors and spreadsheets save a text. */
import iconv from 'iconv-lite';

export const utf16 = (text) => Buffer.from(text, 'utf16le');
export const crlf = (text) => text.replaceAll('\n', '\r\n');
export const windows1252 = (text) => iconv.encode(text, 'windows-1252');
