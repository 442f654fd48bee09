import type { Source } from '../source/decode.js';
import { aboutFile, type Diagnostic } from '../source/diagnostic.js';
import { remarkNaming } from '../source/heading.js';
import { namedDialect } from '../source/named-dialect.js';
import { ambiguityIn, analyzeSource, type Choices } from './analyze.js';
import { type DialectName, FRONT_ENDS } from './dialects.js';

export interface Listed {
  /** Absent if the file is no listing. A program's own errors do not matter. */
  readonly text?: string;
  readonly dialect?: DialectName;
  readonly diagnostics: readonly Diagnostic[];
}

/** Returns a program as a plain text with the same meaning, whatever the form in which it was saved. */
export function listSource(source: Source, choices: Choices): Listed {
  const { draft, dialect, diagnostics } = analyzeSource(source, choices);
  if (!draft || !dialect) return { diagnostics };
  const lines = draft.lines.map((line) => FRONT_ENDS[dialect].list?.(line) ?? { text: line.text, warning: undefined });
  const named = namedDialect(source);
  const heading = named && !named.isNumbered ? [{ text: named.position.source }] : [];
  return {
    text: [...heading, ...lines].map(({ text }) => `${text}\n`).join(''),
    dialect,
    diagnostics: lines.flatMap(({ warning }) => warning ?? []),
  };
}

/** Whether a file would be run in that dialect with no option given. */
export function isTakenAs(source: Source, dialect: DialectName, choices: Choices): boolean {
  const analyzed = analyzeSource(source, { ...choices, dialect: undefined });
  return analyzed.dialect === dialect && !ambiguityIn(analyzed);
}

/** Returns a note if `made`, the result of listing or renumbering a file, would be taken for another dialect. */
export function driftOf(made: Source, dialect: DialectName, choices: Choices): Diagnostic[] {
  if (isTakenAs(made, dialect, choices)) return [];
  const message = `the result would not be taken as ${FRONT_ENDS[dialect].title}: make its first line "${remarkNaming(dialect)}"`;
  return [aboutFile(made.file, 'note', 'dialect-guessed', message)];
}
