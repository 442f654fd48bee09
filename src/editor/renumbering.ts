/** Renumbering as a code action. It is a command and no ready edit, so that it can say why it refuses, and warn. */
import type { CodeAction, CodeActionParams, TextEdit } from 'vscode-languageserver';
import { type Diagnostic, isError } from '../source/diagnostic.js';
import type { Numbering } from '../source/number-map.js';
import { renumber } from '../source/renumber.js';
import { withHint } from './diagnostics.js';
import { Refusal, textEditsFor } from './edits.js';
import type { Program } from './program.js';

export const RENUMBER_COMMAND = 'basjit.renumber';
export const RENUMBER_KIND = 'source.renumber';

const STEP = 10;
/** A message box holds little. */
const MAX_TOLD = 3;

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

/** `given` is the command's second argument, which a user may have bound to a key. */
export function renumbering(program: Program, given: unknown): { edits: TextEdit[]; warning?: string } {
  const { edits, diagnostics } = renumber(program.outline, numberingFrom(given));
  const errors = diagnostics.filter(isError);
  if (errors.length > 0) throw new Refusal(`Nothing was renumbered. ${told(errors)}`);
  return { edits: textEditsFor(program, edits), warning: diagnostics.length > 0 ? told(diagnostics) : undefined };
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

function told(diagnostics: readonly Diagnostic[]): string {
  const shown = diagnostics.slice(0, MAX_TOLD).map((each) => `${each.line}:${each.column}: ${withHint(each)}`);
  const hidden = diagnostics.length - shown.length;
  return [...shown, ...(hidden > 0 ? [`… and ${hidden} more`] : [])].join('\n');
}
