import { CODE_PAGE_437 } from '../../../../../runtime/abi/microsoft/code-page.js';

/** In a line's text, as in a file, the codes below 128 stand for themselves. */
export const characterOf = (byte: number): string => (byte < 128 ? String.fromCharCode(byte) : CODE_PAGE_437[byte]);

export const isInCodePage = (character: string): boolean => character < '\x80' || CODE_PAGE_437.includes(character);

/** The characters of a string as a program has them. A question mark stands for what the code page lacks. */
export function codesOf(text: string): Uint16Array {
  const codeOf = (character: string): number =>
    character < '\x80' ? character.charCodeAt(0) : CODE_PAGE_437.indexOf(isInCodePage(character) ? character : '?');
  return Uint16Array.from([...text], codeOf);
}
