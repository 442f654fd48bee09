import { DIRECT_LINE } from '../../../../../runtime/abi/faults.js';
import type { Statement } from '../syntax/tree.js';

/** The place of what a direct line does. It is known by this only while that line runs. */
export const DIRECT_ID = -1;

/**
 * Gives statements numbers that outlast changes to the program. A stopped run, its GOSUBs and its loops remember these.
 * A statement is known by its line, and by how many others come before it there.
 */
export class StatementIds {
  private readonly known: { line: number; part: number }[] = [];
  private readonly numbers = new Map<string, number>();

  /** The place of each of a main program's statements. */
  of(statements: readonly Statement[]): (statement: Statement) => number {
    const ids = new Map(withParts(statements).map(({ statement, part }) => [statement, this.at(statement.line, part)]));
    return (statement) => ids.get(statement) as number;
  }

  private at(line: number, part: number): number {
    if (line === DIRECT_LINE) return DIRECT_ID - part;
    const key = `${line} ${part}`;
    if (!this.numbers.has(key)) this.numbers.set(key, this.known.push({ line, part }) - 1);
    return this.numbers.get(key) as number;
  }

  lineOf(id: number): number {
    return this.known[id].line;
  }

  /** The index of the first statement that is at a place or beyond it, or with `isAfter` only beyond it. */
  indexIn(statements: readonly Statement[], id: number, isAfter: boolean): number {
    const wanted = this.known[id];
    const index = withParts(statements).findIndex(
      ({ statement: { line }, part }) =>
        line > wanted.line || (line === wanted.line && part >= wanted.part + Number(isAfter)),
    );
    return index < 0 ? statements.length : index;
  }

  /** A place whose line has been removed stays between the lines that were around it. */
  renumber(numbers: ReadonlyMap<number, number>): void {
    const pairs = [...numbers].sort(([a], [b]) => a - b);
    this.numbers.clear();
    this.known.forEach((id, number) => {
      const before = () => pairs.findLast(([old]) => old < id.line)?.[1];
      id.line = numbers.get(id.line) ?? (before() ?? -0.5) + 0.25;
      this.numbers.set(`${id.line} ${id.part}`, number);
    });
  }
}

function withParts(statements: readonly Statement[]): { statement: Statement; part: number }[] {
  let part = 0;
  return statements.map((statement, index) => {
    part = statements[index - 1]?.line === statement.line ? part + 1 : 0;
    return { statement, part };
  });
}
