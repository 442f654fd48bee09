import { StoredProgram } from '../../../live/stored-program.js';
import { type Diagnostic, isError, positionIn, type SourceLine } from '../../../source/diagnostic.js';
import { restOf } from '../../../source/span.js';
import { checkLines } from '../shared/check/lines.js';
import type { Unit } from '../shared/check/unit.js';
import type { Language } from '../shared/syntax/dialect.js';
import { type ParsedLine, parseLine } from '../shared/syntax/lines.js';
import { Problems } from '../shared/syntax/problems.js';
import { expressionsIn, jumpsOf, type Statement } from '../shared/syntax/tree.js';
import { beysikError } from './dialect.js';

/** The numbered lines of a BEYSIK session. Each was correct when it was entered. */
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

  /** Stores a line, or for a bare number removes one. Gives the lines that came and went, or the reason why none did. */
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
      // Checked last, whatever its number, so that a clash is laid at this line's door.
      const others = this.ofKind(kind).filter(({ number }) => number !== line.number);
      checkLines([...others, { ...line, number: Infinity }], problems);
    }
    const error = problems.diagnostics.find(isError);
    if (error || !line) return error as Diagnostic;
    const replaced = this.store(line);
    return replaced ? [line, replaced] : [line];
  }

  /** The whole of some lines as a unit, or their first error. */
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

  /** Gives each old number's new one; or undefined, having changed nothing, if a new line would not be valid. */
  renumber(first: number, step: number): Map<number, number> | undefined {
    const lines = this.lines();
    const numbers = new Map(lines.map(({ number }, index) => [number, first + index * step]));
    const renumbered = new Map<number, ParsedLine>();
    for (const { number, numberSpan, source, statements } of lines) {
      let { text } = source;
      for (const { line, at, end } of [{ line: number, ...numberSpan }, ...statements.flatMap(jumpsOf)].reverse())
        text = text.slice(0, at) + (numbers.get(line) ?? line) + text.slice(end);
      const problems = new Problems(this.language);
      const line = parseLine({ ...source, text }, problems);
      if (!line || problems.diagnostics.some(isError)) return undefined;
      renumbered.set(line.number, line);
    }
    this.byNumber = renumbered;
    return numbers;
  }
}
