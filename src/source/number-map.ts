/** The arithmetic of renumbering: which new number each old one becomes. */
import type { LineNumber, LineReference } from './outline.js';
import { byNumber } from './subroutines.js';

/** The numbers to give out. All are whole, and the step is at least 1. */
export interface Numbering {
  readonly start: number;
  readonly step: number;
  /** The lines below this keep their numbers. */
  readonly from?: number;
}

/** A run of lines in which a number means one line. A Multics subprogram that restarts its numbers is one. */
interface Scope {
  /** New numbers by old. Both ascend in the map's order. */
  readonly newNumbers: Map<number, number>;
  /** The old numbers that the program really has, which excludes lines that are replaced or deleted. */
  readonly existing: Set<number>;
  /** The new numbers. */
  readonly taken: Set<number>;
  /** The old numbers, for binary search. */
  readonly ascending: number[];
}

/** The new number of each line. The new numbers rise through the whole file, even where the old ones restart. */
export class NumberMap {
  /** The lines that get numbers from `start` on, in that order, with one line for each number. */
  readonly moved: LineNumber[] = [];
  readonly lastUnmoved: LineNumber | undefined;
  private readonly scopes = new Map<number, Scope>();

  constructor(numbers: readonly LineNumber[], { start, step, from = 0 }: Numbering) {
    for (const number of numbers.toSorted(byNumber)) {
      const { newNumbers, existing, taken, ascending } = this.scopeOf(number);
      const { line } = number;
      if (!number.isVoid) existing.add(line);
      if (newNumbers.has(line)) continue;
      const stays = this.moved.length === 0 && line < from;
      if (stays) this.lastUnmoved = number;
      const next = stays ? line : start + step * (this.moved.push(number) - 1);
      newNumbers.set(line, next);
      taken.add(next);
      ascending.push(line);
    }
  }

  /** The new numbers of the first scope. */
  get first(): ReadonlyMap<number, number> {
    return this.scopeOf({}).newNumbers;
  }

  /** Whether the program has the line. */
  has(number: LineNumber): boolean {
    return this.scopeOf(number).existing.has(number.line);
  }

  /** Whether some line will have this number. */
  isTaken(number: LineNumber): boolean {
    return this.scopeOf(number).taken.has(number.line);
  }

  of(number: LineNumber): number | undefined {
    return this.scopeOf(number).newNumbers.get(number.line);
  }

  /**
   * The new value of a reference. The end of a range, as in `LIST 15-35`, need not be a line's number. It then stays
   * between the same two lines, and changes only if it must.
   */
  ofReference(reference: LineReference): number | undefined {
    const { line, picks } = reference;
    const { newNumbers, ascending } = this.scopeOf(reference);
    if (newNumbers.has(line) || (picks !== 'from' && picks !== 'upTo')) return newNumbers.get(line);
    const count = countBelow(ascending, line);
    const [before = -Infinity, after = Infinity] = [count - 1, count].map((index) => newNumbers.get(ascending[index]));
    if (picks === 'from') return line > before && line <= after ? line : after < Infinity ? after : before + 1;
    return line >= before && line < after ? line : before > -Infinity ? before : Math.max(0, after - 1);
  }

  private scopeOf({ scope = 0 }: Pick<LineNumber, 'scope'>): Scope {
    let found = this.scopes.get(scope);
    if (!found)
      this.scopes.set(scope, (found = { newNumbers: new Map(), existing: new Set(), taken: new Set(), ascending: [] }));
    return found;
  }
}

function countBelow(ascending: readonly number[], limit: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ascending[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
