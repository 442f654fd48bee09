/**
 * Renumbering as a code action. The action is a command and not a ready-made edit, so that it can warn, or say why it
 * refuses.
 */
import type { CodeAction, CodeActionParams, TextEdit } from 'vscode-languageserver';
import { renumberSource } from '../driver/renumber.js';
import { type Diagnostic, isError } from '../source/diagnostic.js';
import type { Numbering } from '../source/number-map.js';
import { withHint } from './diagnostics.js';
import type { OpenDocument } from './document.js';
import { Refusal, textEditsFor } from './edits.js';
import type { Program } from './program.js';

export const RENUMBER_COMMAND = 'basjit.renumber';
export const RENUMBER_KIND = 'source.renumber';

const STEP = 10;
/** A message box has room for only a few diagnostics. */
const MAX_SHOWN = 3;

export function renumberActions(program: Program, { textDocument, range, context }: CodeActionParams): CodeAction[] {
  const { numbers } = program.outline;
  const isWanted = context.only?.some((kind) => `${RENUMBER_KIND}.`.startsWith(`${kind}.`)) ?? true;
  if (!isWanted || numbers.length === 0) return [];
  const action = (title: string, numbering: Numbering): CodeAction => ({
    title,
    kind: RENUMBER_KIND,
    command: { title, command: RENUMBER_COMMAND, arguments: [textDocument.uri, numbering] },
  });
  const whole = [10, 100].map((start) =>
    action(`Renumber all lines: ${start}, ${start + STEP}, …`, { start, step: STEP }),
  );
  const from = numbers.slice(1).find(({ source, scope }) => source.row === range.start.line + 1 && !scope)?.line;
  if (from === undefined) return whole;
  const start = STEP * Math.ceil(from / STEP);
  return [...whole, action(`Renumber from line ${from} on: ${start}, ${start + STEP}, …`, { start, step: STEP, from })];
}

/** `given` is the command's second argument. It is checked, since a user may have written it in a key binding. */
export function renumbering(
  { program, settings }: OpenDocument,
  given: unknown,
): { edits: TextEdit[]; warning?: string } {
  const source = { file: program.file, contents: new TextEncoder().encode(program.text) };
  const { contents, edits = [], diagnostics } = renumberSource(source, settings, numberingFrom(given));
  if (!contents) throw new Refusal(`Nothing was renumbered. ${summaryOf(diagnostics.filter(isError))}`);
  const isShown = diagnostics.length > 0 && !settings.quiet;
  return { edits: textEditsFor(program, edits), warning: isShown ? summaryOf(diagnostics) : undefined };
}

function numberingFrom(given: unknown): Numbering {
  const { start = STEP, step = STEP, from }: Record<string, unknown> = typeof given === 'object' ? { ...given } : {};
  const whole = (name: string, value: unknown, least: number): number => {
    if (typeof value === 'number' && Number.isSafeInteger(value) && value >= least) return value;
    throw new Refusal(`"${name}" must be a whole number of at least ${least}, not ${JSON.stringify(value)}`);
  };
  return {
    start: whole('start', start, 0),
    step: whole('step', step, 1),
    from: from === undefined ? from : whole('from', from, 0),
  };
}

function summaryOf(diagnostics: readonly Diagnostic[]): string {
  const locationOf = ({ source, line, column }: Diagnostic): string => (source === '' ? '' : `${line}:${column}: `);
  const shown = diagnostics.slice(0, MAX_SHOWN).map((each) => locationOf(each) + withHint(each));
  const hidden = diagnostics.length - shown.length;
  return [...shown, ...(hidden > 0 ? [`… and ${hidden} more`] : [])].join('\n');
}
