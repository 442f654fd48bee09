/**
 * Checks that a renaming leaves a program parsing as it did. In a line without blanks, for instance, a new name may run
 * into its neighbours and spell a keyword. No dialect's rules for names are known here: the edited text is parsed, and
 * the two outlines are compared.
 */
import { FRONT_ENDS } from '../driver/dialects.js';
import type { Diagnostic, SourceLine } from '../source/diagnostic.js';
import type { NameUse, Outline, SourceSpan } from '../source/outline.js';
import type { Edit } from '../source/renumber.js';
import { edited, labelOf } from './edits.js';
import { spansOf, type Program, textOf } from './program.js';

/** Returns the reason why the text with the new name would be read differently, or undefined if it would not. */
export function misreading(program: Program, old: NameUse, name: string): string | undefined {
  const change = changeBy(program, old.key, name);
  if (!change) return undefined;
  if ('rival' in change) return `that name is in use in ${labelOf(change.rival.source)}`;
  // If the name works once the words are spaced out, the lack of blanks is the cause.
  const spaced = edited(program, blanksBetweenWords(program.outline), program.dialect);
  const twin = spaced.outline.names[program.outline.names.indexOf(old)];
  const changeIfSpaced = twin && changeBy(spaced, twin.key, name);
  if (twin && (!changeIfSpaced || 'rival' in changeIfSpaced))
    return `${labelOf(change.line)} lacks blanks, and would be divided into other words`;
  const { message, hint } = change.error ?? { message: 'it would be read as something else' };
  const title = program.dialect ? FRONT_ENDS[program.dialect].title : 'the dialect';
  return `${title} cannot have that name in ${labelOf(change.line)}: ${message}${hint ? ` (${hint})` : ''}`;
}

type Change = { readonly rival: NameUse } | { readonly line: SourceLine; readonly error?: Diagnostic };

/** The first difference that the new name makes to the parse, apart from its own spelling. */
function changeBy(program: Program, key: string, name: string): Change | undefined {
  const { outline } = program;
  const edits = outline.names.flatMap((span) => (span.key === key ? { span, text: name } : []));
  const after = edited(program, edits, program.dialect);
  const error = newDiagnostic(program, after);
  const [expected, found] = [signaturesOf(outline, edits), signaturesOf(after.outline, [])];
  const lines = program.analysis?.lines ?? [];
  const misread = lines.find(({ row }) => expected.get(row) !== found.get(row));
  if (misread) return { line: misread, error: error?.line === misread.row ? error : undefined };

  // The uses may get several keys, as when a parameter of the new name takes over those in its function.
  const newKeyAt = (index: number): string => after.outline.names[index].key;
  const newKeys = new Set(outline.names.flatMap((each, index) => (each.key === key ? newKeyAt(index) : [])));
  const rival = outline.names.find((each, index) => each.key !== key && newKeys.has(newKeyAt(index)));
  if (rival) return { rival };
  return error && { line: lines.find(({ row }) => row === error.line) ?? edits[0].span.source, error };
}

/** For each row, a string that lists its tokens as they would be after the edits, and what each is parsed as. */
function signaturesOf(outline: Outline, edits: readonly Edit[]): Map<number, string> {
  const spellings = new Map(edits.map(({ span, text }) => [span, text]));
  const signatures = new Map<number, string>();
  for (const span of spansOf(outline)) {
    const { source, kind, role } = span as SourceSpan & Partial<NameUse>;
    // A parameter counts as a variable here, since `changeBy` tells them apart by their keys.
    const signature = [kind === 'parameter' ? 'variable' : kind, role, spellings.get(span) ?? textOf(span)];
    signatures.set(source.row, (signatures.get(source.row) ?? '') + JSON.stringify(signature));
  }
  return signatures;
}

function newDiagnostic(before: Program, after: Program): Diagnostic | undefined {
  const keyOf = ({ line, code }: Diagnostic): string => `${line} ${code}`;
  const known = new Set(before.analysis?.diagnostics.map(keyOf));
  return (after.analysis ?? after).diagnostics.find((each) => !known.has(keyOf(each)));
}

function blanksBetweenWords(outline: Outline): Edit[] {
  const isJoinedAt = ({ text }: SourceLine, at: number): boolean => /^\w\w$/.test(text.slice(at - 1, at + 1));
  const joined = spansOf(outline).filter(({ source, end }) => isJoinedAt(source, end));
  return joined.map((span) => ({ span, text: `${textOf(span)} ` }));
}
