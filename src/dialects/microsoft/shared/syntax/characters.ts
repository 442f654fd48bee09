/** Converts single characters between the text of a line, which is Unicode, and a program's code page 437. */
import { CODE_PAGE_437, isInCodePage } from '../../../../../runtime/abi/microsoft/code-page.js';

/** The character for a byte of a tokenized line. A control code stays one, and does not become its picture. */
export const characterOf = (byte: number): string => (byte < 128 ? String.fromCharCode(byte) : CODE_PAGE_437[byte]);

/** The codes of a string's characters. A character that the code page lacks becomes a question mark. */
export function codesOf(text: string): Uint16Array {
  const codeOf = (character: string): number =>
    character < '\x80' ? character.charCodeAt(0) : CODE_PAGE_437.indexOf(isInCodePage(character) ? character : '?');
  return Uint16Array.from([...text], codeOf);
}
