/** Only the start of a line is searched, so that a huge one costs little. */
const SEARCHED_LENGTH = 500;

/**
 * A line with its strings blanked out and its remark cut off, so that a pattern can search its code without a parser.
 * Columns do not move.
 */
export function codeOf(source: string): string {
  return source
    .slice(0, SEARCHED_LENGTH)
    .replace(/"[^"]*"?/g, (text) => `"${' '.repeat(Math.max(0, text.length - 2))}"`)
    .replace(/(\bREM|(?<=[^\d\s]\s{0,9})').*/i, '');
}
