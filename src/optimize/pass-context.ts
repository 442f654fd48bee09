import type { Func, Memory } from '../ir/ir.js';

export interface PassContext {
  readonly memory: Memory;
  /** The function's closed arrays that no other function has. A general copy has no set at all, and bets on nothing. */
  readonly nonEscaping: ReadonlySet<string> | undefined;
  readonly mayDeoptimize: boolean;
  /** Where a general copy is added. */
  readonly functions: Func[];
}
