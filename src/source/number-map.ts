import type { LineNumber, LineReference } from './outline.js';
import { byNumber } from './subroutines.js';

/** Whole numbers, and a step of at least 1. */
export interface Numbering {
  readonly start: number;
  readonly step: number;
  /** The lines below this keep their numbers. */
  readonly from?: number;
}

interface Scope {
  /** Its keys and its values both ascend. */
  readonly newNumbers: Map<number, number>;
  readonly existing: Set<number>;
  readonly taken: Set<number>;
  readonly ascending: number[];
}

/** The new number of each line. Subprograms that numbered theirs afresh go on from the lines before them. */
export class NumberMap {
  /** One line for each number that is given out, in their order. */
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

  /** The end of a range may lie between two lines. It stays between the same two, and moves only if it must. */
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
