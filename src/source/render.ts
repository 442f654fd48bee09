/** Turns diagnostics into text for a person, or into JSON for a tool. */
import { type Diagnostic, isError, type Position, TYPED } from './diagnostic.js';

/** How much of a long line is shown on either side of the span's start. */
const EXCERPT_REACH = 70;
const MAX_SHOWN = 100;

/** A position whose end may be absent. It then gets one caret, as an empty span does. */
type Location = Omit<Position, 'endColumn'> & Partial<Position>;
type Shown = Location &
  Pick<Diagnostic, 'severity' | 'message' | 'hint'> & { readonly related?: Location & { readonly message: string } };

/**
 * Shows each diagnostic with its location, its line, an underline and its hint. If there are too many to show, errors
 * have priority.
 */
export function renderDiagnostics(diagnostics: readonly Shown[]): string {
  const shown = new Set([...diagnostics.filter(isError), ...diagnostics].slice(0, MAX_SHOWN));
  const lines = diagnostics.filter((each) => shown.has(each)).flatMap(renderDiagnostic);
  if (diagnostics.length > shown.size) lines.push(`… and ${diagnostics.length - shown.size} more`);
  return lines.map((line) => `${printable(line)}\n`).join('');
}

function renderDiagnostic(diagnostic: Shown): string[] {
  const { severity, message, hint, related } = diagnostic;
  return [
    ...renderLocation(diagnostic, `${severity}: ${message}`),
    ...(hint ? [`  hint: ${hint}`] : []),
    ...(related ? renderLocation(related, `note: ${related.message}`) : []),
  ];
}

function renderLocation({ file, line, column, endColumn = column, source }: Location, heading: string): string[] {
  if (source === '') return [`${file}: ${heading}`];
  const first = column > 2 * EXCERPT_REACH ? column - EXCERPT_REACH : 0;
  const before = (first > 0 ? '…' : '') + source.slice(first, column - 1);
  const after = source.slice(column - 1, column + EXCERPT_REACH) + (source.length > column + EXCERPT_REACH ? '…' : '');
  // Tabs are kept, so that the underline stays aligned with the line above it.
  const filled = (text: string, filler: string): string => text.replace(/[^\t]/gu, filler);
  const underline = filled(after.slice(0, Math.max(0, endColumn - column)), '^').replace(/^\t*$/, '^');
  // A line of direct mode is in no file, and is known by its own number.
  const location = file === TYPED ? '' : `${file}:${line}:${column}: `;
  return [location + heading, `  ${before}${after}`, `  ${filled(before, ' ')}${underline}`];
}

/** The fields are named one by one because they are a public format, which no internal field may leak into. */
export function renderAsJson(diagnostics: readonly Diagnostic[]): string {
  const positionOf = ({ file, line, column, endColumn, source }: Position): Position => ({
    file,
    line,
    column,
    endColumn,
    source,
  });
  const records = diagnostics.map(({ severity, code, message, hint, related, ...position }) => ({
    ...positionOf(position),
    severity,
    code,
    message,
    hint,
    related: related && { ...positionOf(related), message: related.message },
  }));
  return `${JSON.stringify(records, undefined, 2)}\n`;
}

/** Replaces control characters, so that a source file cannot send commands to the terminal. */
export function printable(text: string): string {
  return text.replace(/(?!\t)\p{Cc}/gu, '\ufffd');
}

/** Joins names as in `a, b and c`. */
export const listed = (names: readonly string[]): string => names.join(', ').replace(/, (?=[^,]*$)/, ' and ');
