/**
 * Value ranges over several functions that share non-escaping arrays. What one function stores another may load, so
 * each is analysed again until no array's range grows. The answer is a proof, given that `initial` holds all that an
 * array starts with and all that any other function stores in it.
 */
import type { Func, Range } from '../../ir/ir.js';
import type { ArrayInSight } from '../escape.js';
import { union, widen, within } from './intervals.js';
import { Ranges } from './ranges.js';

/** An array's range may grow this many times before it is widened. */
const EXACT_GROWTHS = 3;

export class ProgramRanges {
  /** The range of the elements of each of the arrays in `initial`. */
  readonly contents: Map<string, Range>;
  private readonly ranges = new Map<Func, Ranges>();

  constructor(
    functions: ReadonlySet<Func>,
    arrays: ReadonlyMap<string, ArrayInSight>,
    initial: ReadonlyMap<string, Range>,
  ) {
    const contents = (this.contents = new Map(initial));
    const usersOf = (aliasClass: string): ReadonlySet<Func> => (arrays.get(aliasClass) as ArrayInSight).users;
    const growths = new Map<string, number>();
    const pending = new Set(functions);
    for (const func of pending) {
      pending.delete(func);
      const used = new Map([...contents].filter(([aliasClass]) => usersOf(aliasClass).has(func)));
      const ranges = new Ranges(func, used);
      this.ranges.set(func, ranges);
      for (const [aliasClass, before] of used) {
        const now = union(before, ranges.contentsOf(aliasClass));
        if (within(now, before)) continue;
        const count = growths.get(aliasClass) ?? 0;
        growths.set(aliasClass, count + 1);
        contents.set(aliasClass, count < EXACT_GROWTHS ? now : widen(before, now, 'f64'));
        for (const user of usersOf(aliasClass))
          if (functions.has(user) && (user !== func || count >= EXACT_GROWTHS)) pending.add(user);
      }
    }
  }

  /** The ranges in a function. One that the constructor was not given gets none for the arrays. */
  of(func: Func): Ranges {
    return this.ranges.get(func) ?? new Ranges(func);
  }
}
