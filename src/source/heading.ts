/**
 * A file's heading is the text at its top that is meant for tools and not for BASIC. It has a `#!` line, a remark that
 * names the dialect, or both:
 *
 *     #!/usr/bin/env basjit
 *     REM basjit: multics
 */
import type { Span } from './span.js';

const DIALECT_REMARK = /^\s*(?:(\d+)\s*)?(?:rem|comment|')\s*basjit\s*:\s*([\w-]*)/i;

export interface DialectRemark {
  /** The name in lower case. It may be mistyped, and so be no dialect's. */
  readonly name: string;
  readonly span: Span;
  readonly isNumbered: boolean;
}

/** Parses a remark that names a dialect. Any other line gives undefined. */
export function dialectRemarkOn(line: string): DialectRemark | undefined {
  const match = DIALECT_REMARK.exec(line);
  if (!match) return undefined;
  const [{ length: end }, number, name] = match;
  return { name: name.toLowerCase(), span: { at: end - name.length, end }, isNumbered: !!number };
}

/** The `#!` line without its line end, or an empty string if there is none. */
export const shebangOf = (text: string): string => /^\ufeff?#![^\r\n]*/.exec(text)?.[0] ?? '';

/** The first line that is neither blank nor `#!`, and all the text before it. */
export function firstLineOf(text: string): { before: string; line: string } {
  const start = shebangOf(text).length;
  const first = start + text.slice(start).search(/\S|$/);
  const before = text.slice(0, Math.max(start, ...[...'\r\n'].map((end) => text.lastIndexOf(end, first) + 1)));
  return { before, line: text.slice(before.length).split(/[\r\n]/, 1)[0] };
}

/**
 * The heading without its last line end. A remark with a line number is left out, since it belongs to the program and
 * can be jumped to.
 */
export function headingOf(text: string): string {
  const { before, line } = firstLineOf(text);
  return dialectRemarkOn(line)?.isNumbered === false ? before + line : shebangOf(text);
}

/** The remark that names a dialect, as messages suggest it and as saving adds it. */
export const remarkNaming = (dialect: string): string => `REM basjit: ${dialect}`;
