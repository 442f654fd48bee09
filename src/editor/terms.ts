import type { Vocabulary } from '../source/vocabulary.js';

const TABLES = ['keywords', 'builtins', 'commands', 'lacking'] as const;

/** An entry of a vocabulary. A word that is both a statement and a function has two. */
export interface Term {
  readonly word: string;
  readonly table: (typeof TABLES)[number];
  readonly form: string;
  readonly meaning: string;
}

export const termsOf = (vocabulary: Vocabulary): Term[] =>
  TABLES.flatMap((table) =>
    Object.entries(vocabulary[table] ?? {}).map(([word, [form, meaning]]) => ({ word, table, form, meaning })),
  );

/** The entries for a word as it is written in a program, which may be with blanks inside it. */
export function termsFor(vocabulary: Vocabulary, written: string): Term[] {
  const squeezed = written.replace(/\s/g, '');
  const wanted = (vocabulary.wordFor?.(squeezed) ?? squeezed).toLowerCase();
  return termsOf(vocabulary).filter(({ word }) => word.toLowerCase() === wanted);
}
