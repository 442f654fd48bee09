/** What a dialect's words mean. An editor shows it, and tests hold it against the parser and the dialect's page. */
export interface Vocabulary {
  /** Statements, their inner words, and the operators that are words. */
  readonly keywords: Entries;
  readonly builtins: Entries;
  /** What is meant for direct mode. */
  readonly commands?: Entries;
  /** What the parser knows only in order to refuse it. */
  readonly lacking?: Entries;
  /** The word that a text stands for, where more than its case and blanks may differ. */
  readonly wordFor?: (written: string) => string;
}

/** By word, in the case that the dialect's listings have. A form has what may be left out in square brackets. */
export type Entries = Readonly<Record<string, Entry>>;
export type Entry = readonly [form: string, meaning: string];
