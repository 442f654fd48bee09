import { type CompletionItem, CompletionItemKind, type Position, Range } from 'vscode-languageserver';
import type { NameUse } from '../source/outline.js';
import { type Program, textOf } from './program.js';
import { type Term, termsOf } from './terms.js';

const NAME_KINDS: Record<NameUse['kind'], CompletionItemKind> = {
  variable: CompletionItemKind.Variable,
  array: CompletionItemKind.Variable,
  parameter: CompletionItemKind.Variable,
  function: CompletionItemKind.Function,
  subprogram: CompletionItemKind.Module,
};

/** Offers all the dialect's words and the program's names. The editor filters them by what has been typed. */
export async function completionsAt(program: Program, position: Position): Promise<CompletionItem[]> {
  const { line, character } = position;
  const before = (program.rows[line] ?? '').slice(0, character);
  if (isInText(program, position, before)) return [];
  const items = [...wordItems(program, termsOf(await program.vocabulary())), ...nameItems(program, position)];
  const start = startOfWord(program, position, before, items);
  // A digit starts a number, which Enter must not turn into a word.
  if (start === character && /\d$/.test(before)) return [];
  const range = Range.create(line, start, line, character);
  return items.map((item) => ({ ...item, textEdit: { range, newText: item.label } }));
}

/** Whether the cursor is in a remark or a string, though the string may not be closed yet. */
function isInText(program: Program, { line, character }: Position, before: string): boolean {
  const isAfterStart = program.outline.words.some((word) => {
    const range = word.source.row === line + 1 && program.rangeOf(word);
    if (!range || character <= range.start.character) return false;
    if (word.kind === 'string') return character < range.end.character;
    return word.kind === 'remark' && before.slice(range.end.character).trim() === '';
  });
  return isAfterStart || before.split('"').length % 2 === 0;
}

/** The dialect's words, in upper or lower case to match the program's first keyword. */
function wordItems({ outline }: Program, terms: readonly Term[]): CompletionItem[] {
  const sample = outline.words.find(({ kind }) => kind === 'keyword');
  const isLower = sample && /[a-z]$/.test(textOf(sample));
  const spelt = (word: string): string => (!sample ? word : isLower ? word.toLowerCase() : word.toUpperCase());
  return terms
    .filter(({ table }) => table !== 'lacking')
    .map(({ word, table, form, meaning }) => ({
      label: spelt(word),
      kind: table === 'builtins' ? CompletionItemKind.Function : CompletionItemKind.Keyword,
      detail: form,
      documentation: meaning,
    }));
}

/** The program's names, without the occurrence that is being typed. */
function nameItems(program: Program, position: Position): CompletionItem[] {
  const { names } = program.outline;
  const typed = program.spanAt(names, position);
  const others = names.filter((name) => name !== typed && name.kind !== 'subprogram');
  const bySpelling = new Map(others.map((name) => [`${name.kind} ${textOf(name)}`, name]));
  return [...bySpelling.values()].map((name) => ({
    label: textOf(name),
    kind: NAME_KINDS[name.kind],
    detail: name.kind,
  }));
}

/**
 * Where the word that is being typed starts. In a line without blanks that may be after a keyword: `PRINTSQ` is on its
 * way to `PRINTSQR`.
 */
function startOfWord(program: Program, position: Position, before: string, items: readonly CompletionItem[]): number {
  const { numbers, references, words } = program.outline;
  const run = /[a-z][\w.$]*$/i.exec(before)?.index ?? before.length;
  const ends = [...numbers, ...references, ...words]
    .filter(({ source }) => source.row === position.line + 1)
    .map((span) => program.rangeOf(span).end.character)
    .filter((end) => end > run && end < before.length);
  const labels = items.map(({ label }) => label.toLowerCase());
  const startsSome = (at: number): boolean => labels.some((label) => label.startsWith(before.slice(at).toLowerCase()));
  return [run, ...ends.sort((a, b) => a - b)].find(startsSome) ?? run;
}
