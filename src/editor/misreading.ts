/** Whether a text with a new name in it is read as the old one was. No rule for names is known here: the parser tells. */
import { FRONT_ENDS } from '../driver/dialects.js';
import type { Diagnostic, SourceLine } from '../source/diagnostic.js';
import type { NameUse, Outline, Piece } from '../source/outline.js';
import type { Edit } from '../source/renumber.js';
import { edited, labelOf } from './edits.js';
import { piecesOf, type Program, textOf } from './program.js';

/** Why the text with the new name would not be read as the old one is. */
export function misreading(program: Program, old: NameUse, name: string): string | undefined {
  const change = changeBy(program, old.key, name);
  if (!change) return undefined;
  if ('rival' in change) return `that name is in use in ${labelOf(change.rival.source)}`;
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

/** The first difference in the reading that the new name makes, beyond its own spelling. */
function changeBy(program: Program, key: string, name: string): Change | undefined {
  const { outline } = program;
  const edits = outline.names.flatMap((piece) => (piece.key === key ? { piece, text: name } : []));
  const after = edited(program, edits, program.dialect);
  const error = newDiagnostic(program, after);
  const [expected, found] = [shapesOf(outline, edits), shapesOf(after.outline, [])];
  const lines = program.analysis?.lines ?? [];
  const misread = lines.find(({ row }) => expected.get(row) !== found.get(row));
  if (misread) return { line: misread, error: error?.line === misread.row ? error : undefined };

  // The uses may get several keys, as when a parameter of the new name takes over those in its function.
  const newKeyAt = (index: number): string => after.outline.names[index].key;
  const newKeys = new Set(outline.names.flatMap((each, index) => (each.key === key ? newKeyAt(index) : [])));
  const rival = outline.names.find((each, index) => each.key !== key && newKeys.has(newKeyAt(index)));
  if (rival) return { rival };
  return error && { line: lines.find(({ row }) => row === error.line) ?? edits[0].piece.source, error };
}

/** For each row, the words that it would have after the edits, and what each is taken for. */
function shapesOf(outline: Outline, edits: readonly Edit[]): Map<number, string> {
  const spellings = new Map(edits.map(({ piece, text }) => [piece, text]));
  const shapes = new Map<number, string>();
  for (const piece of piecesOf(outline)) {
    const { source, kind, role } = piece as Piece & Partial<NameUse>;
    // Whose variable it is, the keys tell.
    const shape = [kind === 'parameter' ? 'variable' : kind, role, spellings.get(piece) ?? textOf(piece)];
    shapes.set(source.row, (shapes.get(source.row) ?? '') + JSON.stringify(shape));
  }
  return shapes;
}

function newDiagnostic(before: Program, after: Program): Diagnostic | undefined {
  const keyOf = ({ line, code }: Diagnostic): string => `${line} ${code}`;
  const known = new Set(before.analysis?.diagnostics.map(keyOf));
  return (after.analysis ?? after).diagnostics.find((each) => !known.has(keyOf(each)));
}

function blanksBetweenWords(outline: Outline): Edit[] {
  const isJoinedAt = ({ text }: SourceLine, at: number): boolean => /^\w\w$/.test(text.slice(at - 1, at + 1));
  const joined = piecesOf(outline).filter(({ source, end }) => isJoinedAt(source, end));
  return joined.map((piece) => ({ piece, text: `${textOf(piece)} ` }));
}
