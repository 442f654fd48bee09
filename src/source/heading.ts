/** The top of a file, which speaks to the tools: a `#!` line, and then a remark such as `10 REM basjit: multics`. */
import type { Span } from './span.js';

const DIALECT_REMARK = /^\s*(?:(\d+)\s*)?(?:rem|comment|')\s*basjit\s*:\s*([\w-]*)/i;

export interface DialectRemark {
  /** In lower case. It need not be a dialect's. */
  readonly name: string;
  readonly span: Span;
  readonly isNumbered: boolean;
}

/** What a line says of the dialect, if it is such a remark. */
export function dialectRemarkOn(line: string): DialectRemark | undefined {
  const match = DIALECT_REMARK.exec(line);
  if (!match) return undefined;
  const [{ length: end }, number, name] = match;
  return { name: name.toLowerCase(), span: { at: end - name.length, end }, isNumbered: !!number };
}

/** Without its line end. Empty if there is none. */
export const shebangOf = (text: string): string => /^\ufeff?#![^\r\n]*/.exec(text)?.[0] ?? '';

/** The first line that is neither blank nor `#!`, and all the text before it. */
export function firstLineOf(text: string): { before: string; line: string } {
  const start = shebangOf(text).length;
  const first = start + text.slice(start).search(/\S|$/);
  const before = text.slice(0, Math.max(start, ...[...'\r\n'].map((end) => text.lastIndexOf(end, first) + 1)));
  return { before, line: text.slice(before.length).split(/[\r\n]/, 1)[0] };
}

/** The start of a text that is no part of its program, without the last line end. A numbered remark is a part. */
export function headingOf(text: string): string {
  const { before, line } = firstLineOf(text);
  return dialectRemarkOn(line)?.isNumbered === false ? before + line : shebangOf(text);
}

/** The remark that names a dialect, as messages suggest it and as saving adds it. */
export const remarkNaming = (dialect: string): string => `REM basjit: ${dialect}`;
