/** What renaming and renumbering share: turning their edits into the editor's, and trying edits out beforehand. */
import type { TextEdit } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { SourceLine } from '../source/diagnostic.js';
import type { Edit } from '../source/renumber.js';
import { Program, textOf } from './program.js';

/** Thrown to refuse a change. The editor shows the message to the user. */
export class Refusal extends Error {}

/** How a refusal names a line: by its BASIC number if it has one, and otherwise by its row. */
export const labelOf = ({ text, row }: Pick<SourceLine, 'text' | 'row'>): string =>
  /^\s*\d+\s*[^\s\d]/.test(text) ? `line ${parseInt(text)}` : `line ${row} of the file`;

export function textEditsFor(program: Program, edits: readonly Edit[]): TextEdit[] {
  return edits.map(({ span, text }) => {
    const range = program.rangeOf(span);
    // A dialect may read as one line what the editor shows as several, and then every later position is wrong.
    if (program.rows[range.start.line]?.slice(range.start.character, range.end.character) !== textOf(span))
      throw new Refusal(
        'The editor and the dialect disagree on where the lines end: save it with one kind of line end',
      );
    return { range, newText: text };
  });
}

/** Analyses the text as it would be after the edits. Without a `dialect`, one is chosen afresh. */
export function edited(program: Program, edits: readonly Edit[], dialect: Program['dialect']): Program {
  const text = TextDocument.applyEdits(TextDocument.create('', '', 0, program.text), textEditsFor(program, edits));
  return new Program(program.file, text, { ...program.settings, dialect });
}
