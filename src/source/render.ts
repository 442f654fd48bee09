import { type Diagnostic, isError, type Position, TYPED } from './diagnostic.js';

/** How much of a long line is shown on either side of the span's start. */
const EXCERPT_REACH = 70;
const MAX_SHOWN = 100;

/** A place with no end gets one caret, as does an empty span. */
type Place = Omit<Position, 'endColumn'> & Partial<Position>;
type Shown = Place &
  Pick<Diagnostic, 'severity' | 'message' | 'hint'> & { readonly related?: Place & { readonly message: string } };

/** Diagnostics as text for a person, each with its place, its line, an underline and its hint. */
export function renderDiagnostics(diagnostics: readonly Shown[]): string {
  const shown = new Set([...diagnostics.filter(isError), ...diagnostics].slice(0, MAX_SHOWN));
  const lines = diagnostics.filter((each) => shown.has(each)).flatMap(renderDiagnostic);
  if (diagnostics.length > shown.size) lines.push(`… and ${diagnostics.length - shown.size} more`);
  return lines.map((line) => `${printable(line)}\n`).join('');
}

function renderDiagnostic(diagnostic: Shown): string[] {
  const { severity, message, hint, related } = diagnostic;
  return [
    ...renderPlace(diagnostic, `${severity}: ${message}`),
    ...(hint ? [`  hint: ${hint}`] : []),
    ...(related ? renderPlace(related, `note: ${related.message}`) : []),
  ];
}

function renderPlace({ file, line, column, endColumn = column, source }: Place, heading: string): string[] {
  if (source === '') return [`${file}: ${heading}`];
  const first = column > 2 * EXCERPT_REACH ? column - EXCERPT_REACH : 0;
  const before = (first > 0 ? '…' : '') + source.slice(first, column - 1);
  const after = source.slice(column - 1, column + EXCERPT_REACH) + (source.length > column + EXCERPT_REACH ? '…' : '');
  // Tabs are kept, so that the underline moves on as the line does.
  const filled = (text: string, mark: string): string => text.replace(/[^\t]/gu, mark);
  const underline = filled(after.slice(0, Math.max(0, endColumn - column)), '^').replace(/^\t*$/, '^');
  // A line of direct mode is in no file, and is known by its own number.
  const location = file === TYPED ? '' : `${file}:${line}:${column}: `;
  return [location + heading, `  ${before}${after}`, `  ${filled(before, ' ')}${underline}`];
}

/** Diagnostics for a program to read. The fields are named one by one, since they are a promise. */
export function renderAsJson(diagnostics: readonly Diagnostic[]): string {
  const placeOf = ({ file, line, column, endColumn, source }: Position): Position => ({
    file,
    line,
    column,
    endColumn,
    source,
  });
  const records = diagnostics.map(({ severity, code, message, hint, related, ...position }) => ({
    ...placeOf(position),
    severity,
    code,
    message,
    hint,
    related: related && { ...placeOf(related), message: related.message },
  }));
  return `${JSON.stringify(records, undefined, 2)}\n`;
}

/** Control characters from a source file must not reach the terminal as commands. */
export function printable(text: string): string {
  return text.replace(/(?!\t)\p{Cc}/gu, '\ufffd');
}

/** `a, b and c` */
export const listed = (names: readonly string[]): string => names.join(', ').replace(/, (?=[^,]*$)/, ' and ');
