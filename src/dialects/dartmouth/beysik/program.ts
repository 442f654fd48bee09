import { StoredProgram } from '../../../live/stored-program.js';
import { type Diagnostic, isError, positionIn, type SourceLine } from '../../../source/diagnostic.js';
import { applyEdits, renumber } from '../../../source/renumber.js';
import { restOf } from '../../../source/span.js';
import { checkLines } from '../shared/check/lines.js';
import type { Unit } from '../shared/check/unit.js';
import { outlineOf } from '../shared/outline/lines.js';
import type { Language } from '../shared/syntax/dialect.js';
import { type ParsedLine, parseLine } from '../shared/syntax/lines.js';
import { Problems } from '../shared/syntax/problems.js';
import { expressionsIn, jumpsOf, type Statement } from '../shared/syntax/tree.js';
import { beysikError } from './dialect.js';

/** The numbered lines of a BEYSIK session. A line with an error is never stored. */
export class BeysikProgram extends StoredProgram<ParsedLine> {
  constructor(
    private readonly language: Language,
    byNumber?: Map<number, ParsedLine>,
  ) {
    super(byNumber);
  }

  copy(): BeysikProgram {
    return new BeysikProgram(this.language, new Map(this.byNumber));
  }

  /** The declarations that a direct operator may depend on. */
  neededBy(statement: Statement): ParsedLine[] {
    const used = new Set([statement, ...expressionsIn(statement)].map(({ kind }) => kind));
    return [
      ...(used.has('function') ? this.ofKind('def') : []),
      ...(used.has('function') || used.has('element') || used.has('mat') ? this.ofKind('dim') : []),
      ...(used.has('read') || used.has('restore') ? this.ofKind('data') : []),
    ];
  }

  private ofKind(kind: Statement['kind']): ParsedLine[] {
    return [...this.byNumber.values()].filter(({ statements }) => statements[0].kind === kind);
  }

  /** Stores a line, or for a bare number removes one. Returns the lines that were added and removed, or the error. */
  enter(source: SourceLine): ParsedLine[] | Diagnostic {
    if (/^[\s\d]+$/.test(source.text)) {
      const number = Number(source.text.replace(/\s/g, ''));
      if (this.byNumber.has(number)) return this.remove(number, number);
      const message = beysikError('0013', 'there is no such line to remove', number);
      return { ...positionIn(source, restOf(source.text)), severity: 'error', code: 'undefined-line', message };
    }
    const problems = new Problems(this.language);
    const line = parseLine(source, problems);
    const kind = line?.statements[0]?.kind;
    if (line && (kind === 'dim' || kind === 'def') && !problems.diagnostics.some(isError)) {
      // The new line is checked last, whatever its number, so that a clash is reported against it.
      const others = this.ofKind(kind).filter(({ number }) => number !== line.number);
      checkLines([...others, { ...line, number: Infinity }], problems);
    }
    const error = problems.diagnostics.find(isError);
    if (error || !line) return error as Diagnostic;
    const replaced = this.store(line);
    return replaced ? [line, replaced] : [line];
  }

  /** Checks lines as one unit. Returns the unit, or the first error. */
  check(lines: readonly ParsedLine[]): Unit | Diagnostic {
    const problems = new Problems(this.language);
    const [unit] = checkLines(lines, problems);
    return problems.diagnostics.find(isError) ?? unit;
  }

  jumpsToMissingLines(): { from: number; to: number }[] {
    return this.lines().flatMap(({ number, statements }) => {
      const targets = new Set(statements.flatMap(jumpsOf).map(({ line }) => line));
      return [...targets].filter((to) => !this.byNumber.has(to)).map((to) => ({ from: number, to }));
    });
  }

  /**
   * RENUMBER. Returns each line's new number by its old one. If a number would be too large or a line too long, it
   * changes nothing and returns undefined.
   */
  renumber(start: number, step: number): ReadonlyMap<number, number> | undefined {
    const sources = this.lines().map(({ source }) => source);
    const outline = outlineOf(sources, this.language, []);
    // The command leaves the numbers in FETCH alone, since a book's lines keep theirs.
    const fetches = new Set(this.ofKind('fetch').map(({ source }) => source));
    const references = outline.references.filter(({ source }) => !fetches.has(source));
    const options = { start, step, missingLines: 'warning', normalizes: true } as const;
    const { numbers, edits, diagnostics } = renumber({ ...outline, references }, options);
    if (diagnostics.some(isError)) return undefined;
    this.byNumber = new Map();
    for (const source of applyEdits(sources, edits))
      this.store(parseLine(source, new Problems(this.language)) as ParsedLine);
    return numbers;
  }
}
