/**
 * The glyph that the IBM PC's screen showed for each code. Decoders of code page 437 lack the pictures for the control
 * codes 1 to 31 and 127, and every host that shows a screen needs this table, so it does not come from a library.
 */
export const CODE_PAGE_437 = [
  ' ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼',
  String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 32 + index)),
  '⌂',
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»',
  '░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀',
  'αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0',
].join('');

/** Whether the PC has a code for a character, which may be ASCII or any of the glyphs. */
export const isInCodePage = (character: string): boolean => character < '\x80' || CODE_PAGE_437.includes(character);
