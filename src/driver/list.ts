import type { Source } from '../source/decode.js';
import { aboutFile, type Diagnostic } from '../source/diagnostic.js';
import { analyzeSource, type Choices } from './analyze.js';
import { type DialectName, FRONT_ENDS } from './dialects.js';

export interface Listed {
  /** Absent if the file is no listing. A program's own errors do not matter. */
  readonly text?: string;
  readonly dialect?: DialectName;
  readonly diagnostics: readonly Diagnostic[];
}

/** The lines of a program as a plain text that means the same, however it was saved. */
export function listSource(source: Source, choices: Choices): Listed {
  const { draft, dialect, diagnostics } = analyzeSource(source, choices);
  if (!draft || !dialect) return { diagnostics };
  const lines = draft.lines.map((line) => FRONT_ENDS[dialect].list?.(line) ?? { text: line.text, warning: undefined });
  return {
    text: lines.map(({ text }) => `${text}\n`).join(''),
    dialect,
    diagnostics: lines.flatMap(({ warning }) => warning ?? []),
  };
}

/** A note, if what has been made of a file would be taken for another dialect than the file's. */
export function driftOf(made: Source, dialect: DialectName, choices: Choices): Diagnostic[] {
  const taken = analyzeSource(made, { ...choices, dialect: undefined }).dialect;
  if (!taken || taken === dialect) return [];
  const message = `the result would be taken as ${FRONT_ENDS[taken].title}: run it with --dialect ${dialect}`;
  return [aboutFile(made.file, 'note', 'dialect-guessed', message)];
}
