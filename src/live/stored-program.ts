import type { SourceLine } from '../source/diagnostic.js';

export interface StoredLine {
  readonly number: number;
  readonly source: SourceLine;
}

/** The numbered lines of a session, in whatever form its dialect keeps them. */
export class StoredProgram<Line extends StoredLine> {
  constructor(protected byNumber = new Map<number, Line>()) {}

  lines(first = 0, last = Infinity): Line[] {
    return [...this.byNumber.values()]
      .filter(({ number }) => number >= first && number <= last)
      .sort((a, b) => a.number - b.number);
  }

  get(number: number): Line | undefined {
    return this.byNumber.get(number);
  }

  /** Gives the line that it replaces, if any. */
  store(line: Line): Line | undefined {
    const replaced = this.byNumber.get(line.number);
    this.byNumber.set(line.number, line);
    return replaced;
  }

  /** Gives the lines that were removed. */
  remove(first: number, last: number): Line[] {
    const single = first === last && this.byNumber.get(first);
    const removed = single ? [single] : this.lines(first, last);
    for (const { number } of removed) this.byNumber.delete(number);
    return removed;
  }
}

export const textOf = (lines: readonly StoredLine[]): string => lines.map(({ source }) => `${source.text}\n`).join('');
