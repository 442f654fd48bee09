/** Converts basjit's diagnostics to those of the Language Server Protocol. */
import { type Diagnostic as EditorDiagnostic, DiagnosticSeverity, Range } from 'vscode-languageserver';
import { type Diagnostic, isError, type Position } from '../source/diagnostic.js';
import { characterAt } from '../source/span.js';
import type { OpenDocument } from './document.js';
import type { Program } from './program.js';

/** A file in the wrong dialect has an error on every line, and an editor draws them all at each key. */
const MAX_SHOWN = 1000;

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  note: DiagnosticSeverity.Information,
};

export function diagnosticsOf({ uri, program, diagnostics }: OpenDocument): EditorDiagnostic[] {
  const shown = new Set([...diagnostics.filter(isError), ...diagnostics].slice(0, MAX_SHOWN));
  return diagnostics
    .filter((each) => shown.has(each))
    .map((diagnostic) => {
      const { severity, code, related } = diagnostic;
      return {
        range: visibleRange(program, diagnostic),
        severity: SEVERITIES[severity],
        code,
        source: 'basjit',
        message: withHint(diagnostic),
        relatedInformation: related && [
          { location: { uri, range: visibleRange(program, related) }, message: related.message },
        ],
      };
    });
}

export const withHint = ({ message, hint }: Diagnostic): string => (hint ? `${message}\nhint: ${hint}` : message);

/**
 * A range that is never empty, so that the editor can underline it. A diagnostic about the whole file gets the first
 * word. An empty span gets the character after it, or at the end of a line the one before it.
 */
function visibleRange(program: Program, { line, column, endColumn, source }: Position): Range {
  if (source === '') {
    const first = Math.max(
      0,
      program.rows.findIndex((row) => row.trim() !== ''),
    );
    const word = /\S+/.exec(program.rows[first]);
    return Range.create(first, word?.index ?? 0, first, word ? word.index + word[0].length : 0);
  }
  const [sourceLine, at] = [{ row: line, text: source }, column - 1];
  if (endColumn > column) return program.rangeIn(sourceLine, { at, end: endColumn - 1 });
  if (at < source.length) return program.rangeIn(sourceLine, characterAt(source, at));
  return program.rangeIn(sourceLine, { at: source.search(/.$/su), end: source.length });
}
