/** Renaming, which is refused wherever it could change what a program does. */
import type { Position, Range, TextEdit } from 'vscode-languageserver';
import { ambiguityIn } from '../driver/analyze.js';
import { FRONT_ENDS } from '../driver/dialects.js';
import type { NameUse } from '../source/outline.js';
import { type Edit, firstOverlongEdit } from '../source/renumber.js';
import type { OpenDocument } from './document.js';
import { edited, labelOf, Refusal, textEditsFor } from './edits.js';
import { misreading } from './misreading.js';
import { subjectAt } from './navigation.js';
import { type Program, textOf } from './program.js';
import { termsFor } from './terms.js';

export function prepareRename(program: Program, position: Position): { range: Range; placeholder: string } {
  const name = nameAt(program, position);
  return { range: program.rangeOf(name), placeholder: textOf(name) };
}

export async function rename(document: OpenDocument, position: Position, newName: string): Promise<TextEdit[]> {
  const { program, isGuessed } = document;
  const [old, name] = [nameAt(program, position), newName.trim()];
  const uses = program.outline.names.filter(({ key }) => key === old.key);
  if (uses.every((use) => textOf(use) === name)) return [];
  const edits = uses.map((span) => ({ span, text: name }));
  const cause =
    (await unfitWord(program, old, name)) ??
    hiddenUse(program, old) ??
    misreading(program, old, name) ??
    program.analysis?.obstacleToRenaming?.(uses, name) ??
    overfullLine(program, edits) ??
    (isGuessed ? changeOfDialect(program, edits) : undefined);
  if (cause) throw new Refusal(`Cannot rename ${textOf(old)} to "${name}": ${cause}`);
  return textEditsFor(program, edits);
}

function nameAt(program: Program, position: Position): NameUse {
  const span = subjectAt(program, position)?.span;
  if (!span) throw new Refusal('Only a variable, an array or a function of the program can be renamed');
  if (!('key' in span)) throw new Refusal('A line gets another number by the code action that renumbers');
  if (span.kind === 'subprogram')
    throw new Refusal('A subprogram cannot be renamed, since other files and computed names may call it');
  return span;
}

async function unfitWord(program: Program, old: NameUse, name: string): Promise<string | undefined> {
  if (!/^\S+$/.test(name)) return 'a name is one word';
  const vocabulary = await program.vocabulary();
  const [taken] = termsFor(vocabulary, name);
  if (taken) return `that is the ${taken.table === 'builtins' ? 'built-in' : 'keyword'} ${taken.word}`;
  const builtin = termsFor(vocabulary, textOf(old)).find(({ table }) => table === 'builtins');
  return builtin && old.kind !== 'array' ? `until it is assigned, it is the built-in ${builtin.word}` : undefined;
}

/** A line that does not parse may hide a use of the name, since the parser may have given up before it came to it. */
function hiddenUse({ outline }: Program, old: NameUse): string | undefined {
  const squeezed = (text: string): string => text.replace(/\W/g, '').toLowerCase();
  const stem = squeezed(textOf(old));
  const doubt = outline.doubts.find(({ code, source }) => code === 'unparsed-line' && squeezed(source).includes(stem));
  return (
    doubt && `${labelOf({ text: doubt.source, row: doubt.line })} does not parse, and may use it: correct it first`
  );
}

function overfullLine({ outline }: Program, edits: readonly Edit[]): string | undefined {
  const line = firstOverlongEdit(outline, edits)?.span.source;
  return line && `${labelOf(line)} would become longer than a line may be`;
}

/** Renaming must not change the guess of the dialect, and a long name may be all that the guess rests on. */
function changeOfDialect(program: Program, edits: readonly Edit[]): string | undefined {
  const [before, after] = [[], edits].map((each) => edited(program, each, undefined));
  const remedy = 'set the dialect to rename it all the same';
  if (ambiguityIn(after) && !ambiguityIn(before)) return `the file's dialect would then be in doubt; ${remedy}`;
  if (!after.dialect || before.dialect === after.dialect) return undefined;
  return `the file would then be taken as ${FRONT_ENDS[after.dialect].title}; ${remedy}`;
}
