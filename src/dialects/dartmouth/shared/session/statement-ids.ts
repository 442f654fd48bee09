/**
 * Statement ids, which let a stopped run go on after the program has been edited or renumbered. Compiled code records
 * where it stopped, its pending GOSUBs and its loops by id, since each edit makes a new module. An id stands for a line
 * number and a `part`: the statement's index within that line.
 */
import { DIRECT_LINE } from '../../../../../runtime/abi/faults.js';
import type { Statement } from '../syntax/tree.js';

/**
 * The id of a direct line's first statement. The rest count down from it, and all are valid only while that line runs.
 */
export const DIRECT_ID = -1;

export class StatementIds {
  private readonly known: { line: number; part: number }[] = [];
  private readonly numbers = new Map<string, number>();

  /** Returns a function that gives the id of each of a main program's statements. */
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

  /** The index of the first statement at or after the one that had `id`. With `isAfter`, strictly after it. */
  indexIn(statements: readonly Statement[], id: number, isAfter: boolean): number {
    const wanted = this.known[id];
    const index = withParts(statements).findIndex(
      ({ statement: { line }, part }) =>
        line > wanted.line || (line === wanted.line && part >= wanted.part + Number(isAfter)),
    );
    return index < 0 ? statements.length : index;
  }

  /** Follows a renumbering. An id whose line was removed gets a fractional line, to stay between its old neighbours. */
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
