/** What a dialect's words mean. An editor shows this, and tests compare it with the parser and the dialect's page. */
export interface Vocabulary {
  /** Statements, the words inside them such as `THEN`, and the operators that are words. */
  readonly keywords: Entries;
  readonly builtins: Entries;
  /** The commands of direct mode. */
  readonly commands?: Entries;
  /** Words that the parser knows only in order to refuse them. */
  readonly lacking?: Entries;
  /** The entry that a written word stands for, in a dialect where they may differ by more than case and blanks. */
  readonly wordFor?: (written: string) => string;
}

/** Entries by word, in the case that the dialect's listings use. A form shows optional parts in square brackets. */
export type Entries = Readonly<Record<string, Entry>>;
export type Entry = readonly [form: string, meaning: string];
