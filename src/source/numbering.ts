/** Where line numbers are missing for one common reason, these give one clear error in place of one on every line. */
import { type Diagnostic, positionIn, type SourceLine } from './diagnostic.js';
import { restOf } from './span.js';

export const isNumbered = ({ text }: SourceLine): boolean => /^\s*\d/.test(text);

function noNumberOn(line: SourceLine, hint: string): Diagnostic {
  const position = positionIn(line, restOf(line.text, line.text.search(/\S/)));
  return { ...position, severity: 'error', code: 'missing-line-number', message: 'No line number', hint };
}

/** Explains unnumbered lines above a numbered listing as a title, if the parser has objected to the first of them. */
export function explainTitle(
  lines: readonly SourceLine[],
  objections: readonly Diagnostic[],
): { error: Diagnostic; lineCount: number } | undefined {
  const lineCount = lines.findIndex(isNumbered);
  if (lineCount <= 0 || !lines.slice(lineCount).every(isNumbered)) return undefined;
  if (!objections.some(({ line }) => line === lines[0].row)) return undefined;
  const subject = lineCount > 1 ? `the first ${lineCount} lines are` : 'this is';
  const hint = `if ${subject} a title, remove the title or make it a numbered remark`;
  return { error: noNumberOn(lines[0], hint), lineCount };
}

/** One error for a listing that has no line numbers at all. */
export function explainNoNumbers(lines: readonly SourceLine[]): Diagnostic | undefined {
  if (lines.length === 0 || lines.some(isNumbered)) return undefined;
  return noNumberOn(lines[0], 'start every line with a number, as in: 10 print "hello"');
}
