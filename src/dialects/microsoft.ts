import { type Diagnostic, isError } from '../source/diagnostic.js';

/** Constructs that mark a listing for Microsoft's BASIC or one of its relatives. Strings are blanked first. */
const MARKS: [RegExp, string][] = [
  [/\bELSE\b/i, 'ELSE'],
  [/THEN\s*(?!GO\s*TO)[A-Z]/i, 'a statement after THEN'],
  [/^[^#]*:\s*[A-Z?]/i, '":" between statements'],
  [/INPUT\s*"\s*"\s*;/i, 'a prompt in INPUT'],
  [/\bIF\b.*\b(AND|OR|NOT)\b/i, 'AND, OR and NOT'],
  [
    /\b(WHILE|WEND|CLS|LOCATE|POKE|PEEK|INKEY\$|SCREEN|COLOR|DEFINT|DEFDBL|LPRINT|SWAP|BEEP|OPEN|CLOSE|HOME|INSTR|STRING\$|LINE\s+INPUT)(?![A-Z])/i,
    '',
  ],
  [/[A-Z][A-Z0-9]*[%!]/i, 'a type suffix on a name'],
];

/** If the errors show a Microsoft-style program, one error that says so, to stand in the place of them all. */
export function explainMicrosoft(diagnostics: readonly Diagnostic[]): Diagnostic | undefined {
  const errors = diagnostics.filter(isError);
  const marked = errors.flatMap((error) => {
    const code = error.source
      .slice(0, 1000)
      .replace(/"[^"]*"?/g, (text) => `"${' '.repeat(Math.max(0, text.length - 2))}"`)
      .replace(/(\bREM|').*/i, '');
    const [pattern, construct] = MARKS.find(([mark]) => mark.test(code)) ?? [];
    const match = pattern?.exec(code);
    if (!match) return [];
    const column = 1 + (construct?.startsWith('":"') ? code.indexOf(':') : match.index);
    return { ...error, column, construct: construct || match[1].toUpperCase() };
  });
  // One such slip among other mistakes is only a slip, and the others must still be shown.
  if (marked.length === 0 || (marked.length < errors.length / 3 && marked.length < 3)) return undefined;
  const { construct, ...first } = marked[0];
  const others = errors.length > 1 ? `; ${errors.length - 1} more errors are not shown` : '';
  return {
    ...first,
    message: `This looks like Microsoft-style BASIC: ${construct} is in none of basjit's dialects`,
    hint: `write one statement to a line, and let IF jump to a line number${others}`,
    related: undefined,
  };
}
