import type { Ranges } from '../analysis/ranges/ranges.js';
import type { Func, Memory } from '../ir/ir.js';

/** What a pass over one function may know of the program around it. */
export interface PassContext {
  readonly memory: Memory;
  /**
   * A function's ranges, with those of the elements of non-escaping arrays. They are found for all functions at once,
   * so only one step may ask.
   */
  rangesWithElements(func: Func): Ranges;
}
