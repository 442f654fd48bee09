import { checkLines } from '../dialects/family/analyze.js';
import type { Unit } from '../dialects/family/check/unit.js';
import type { Language } from '../dialects/family/dialect.js';
import { type ParsedLine, parseLine } from '../dialects/family/parse/lines.js';
import { Problems } from '../dialects/family/problems.js';
import { jumpsOf, type Statement } from '../dialects/family/tree.js';
import { type Diagnostic, isError, type SourceLine } from '../source/diagnostic.js';

const DECLARATIONS = new Set<Statement['kind']>(['dim', 'def', 'data']);

/** The numbered lines of a BEYSIK session. Each was correct when it was entered. */
export class StoredProgram {
  private byNumber = new Map<number, ParsedLine>();

  constructor(private readonly language: Language) {}

  lines(first = 0, last = Infinity): ParsedLine[] {
    return [...this.byNumber.values()]
      .filter(({ number }) => number >= first && number <= last)
      .sort((a, b) => a.number - b.number);
  }

  get(number: number): ParsedLine | undefined {
    return this.byNumber.get(number);
  }

  /** The lines that a direct operator can depend on. */
  declarations(): ParsedLine[] {
    return [...this.byNumber.values()].filter(({ statements }) => DECLARATIONS.has(statements[0].kind));
  }

  /** Stores a line, or gives the reason why not. */
  store(source: SourceLine): ParsedLine | Diagnostic {
    const problems = new Problems(this.language);
    const line = parseLine(source, problems);
    const kind = line?.statements[0]?.kind;
    if (line && (kind === 'dim' || kind === 'def') && !problems.diagnostics.some(isError)) {
      // Checked last, whatever its number, so that a clash is laid at this line's door.
      const others = this.declarations().filter(
        ({ number, statements }) => number !== line.number && statements[0].kind === kind,
      );
      checkLines([...others, { ...line, number: Infinity }], problems);
    }
    const error = problems.diagnostics.find(isError);
    if (error || !line) return error as Diagnostic;
    this.byNumber.set(line.number, line);
    return line;
  }

  /** Gives the lines that were removed. */
  remove(first: number, last: number): ParsedLine[] {
    const removed = first === last ? [this.byNumber.get(first) ?? []].flat() : this.lines(first, last);
    for (const { number } of removed) this.byNumber.delete(number);
    return removed;
  }

  /** The whole of some lines as a unit, or their first error. */
  check(lines: readonly ParsedLine[]): Unit | Diagnostic {
    const problems = new Problems(this.language);
    const [unit] = checkLines(lines, problems);
    return problems.diagnostics.find(isError) ?? unit;
  }

  /** Gives each old number's new one; or undefined, having changed nothing, if a new line would not be valid. */
  renumber(first: number, step: number): Map<number, number> | undefined {
    const lines = this.lines();
    const numbers = new Map(lines.map(({ number }, index) => [number, first + index * step]));
    const renumbered = new Map<number, ParsedLine>();
    for (const { number, source, statements } of lines) {
      let { text } = source;
      for (const { line, at, end } of statements.flatMap(jumpsOf).reverse())
        text = text.slice(0, at) + (numbers.get(line) ?? line) + text.slice(end);
      const problems = new Problems(this.language);
      const line = parseLine({ ...source, text: text.replace(/\d+/, String(numbers.get(number))) }, problems);
      if (!line || problems.diagnostics.some(isError)) return undefined;
      renumbered.set(line.number, line);
    }
    this.byNumber = renumbered;
    return numbers;
  }
}
