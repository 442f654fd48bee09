/**
 * A range of a line's text, from the index of its first character to the index after its last. An empty span points at
 * where something is missing.
 */
export interface Span {
  readonly at: number;
  readonly end: number;
}

/** The span from `at` to the end of the line, without trailing blanks. */
export const restOf = (text: string, at = 0): Span => ({ at, end: Math.max(at, text.trimEnd().length) });

const TOKEN = /"[^"]*"?|'[^']*'|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[a-z][a-z\d]*\$?|\*\*|[<>=!]+|\S/iuy;

/**
 * The string, number, word or operator that starts at `at`. A message underlines it when a parser can go no further.
 */
export function tokenAt(text: string, at: number): Span {
  TOKEN.lastIndex = at;
  return { at, end: at + (TOKEN.exec(text)?.[0].length ?? 0) };
}

/** The span of the one character at `at`, which may take two UTF-16 units. */
export const characterAt = (text: string, at: number): Span => ({
  at,
  end: at + ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1),
});
