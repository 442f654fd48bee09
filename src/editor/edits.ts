import type { TextEdit } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { SourceLine } from '../source/diagnostic.js';
import type { Edit } from '../source/renumber.js';
import { Program, textOf } from './program.js';

/** A change that is not made. The editor shows its cause. */
export class Refusal extends Error {}

/** A line as a refusal names it. */
export const labelOf = ({ text, row }: Pick<SourceLine, 'text' | 'row'>): string =>
  /^\s*\d+\s*[^\s\d]/.test(text) ? `line ${parseInt(text)}` : `line ${row} of the file`;

export function textEditsFor(program: Program, edits: readonly Edit[]): TextEdit[] {
  return edits.map(({ piece, text }) => {
    const range = program.rangeOf(piece);
    // A dialect may take for one line what the editor shows as several, and then no later place is right.
    if (program.rows[range.start.line]?.slice(range.start.character, range.end.character) !== textOf(piece))
      throw new Refusal(
        'The editor and the dialect disagree on where the lines end: save it with one kind of line end',
      );
    return { range, newText: text };
  });
}

/** The program as it would be after the edits, in a given dialect or else in the one that it would then show. */
export function edited(program: Program, edits: readonly Edit[], dialect: Program['dialect']): Program {
  const text = TextDocument.applyEdits(TextDocument.create('', '', 0, program.text), textEditsFor(program, edits));
  return new Program(program.file, text, { ...program.settings, dialect });
}
