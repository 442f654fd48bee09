/** A stretch of a line's text: the index of its first character, and the one after its last. Empty where something is missing. */
export interface Span {
  readonly at: number;
  readonly end: number;
}

/** From `at` to the end of the line, without the blanks there. */
export const restOf = (text: string, at = 0): Span => ({ at, end: Math.max(at, text.trimEnd().length) });

const TOKEN = /"[^"]*"?|'[^']*'|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[a-z][a-z\d]*\$?|\*\*|[<>=!]+|\S/iuy;

/** The string, number, word or sign that starts at `at`. It is what a message points to when a parser can go no further. */
export function tokenAt(text: string, at: number): Span {
  TOKEN.lastIndex = at;
  return { at, end: at + (TOKEN.exec(text)?.[0].length ?? 0) };
}

/** The one character at `at`, which may take two units. */
export const characterAt = (text: string, at: number): Span => ({
  at,
  end: at + ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1),
});
