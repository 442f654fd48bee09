import type { Func, Memory } from '../ir/ir.js';

/** What a pass over one function may know of the program around it. */
export interface PassContext {
  readonly memory: Memory;
  /**
   * The alias classes of the function's non-escaping arrays that no other function uses. It is undefined for a
   * deoptimization target, which turns speculation off there.
   */
  readonly nonEscaping: ReadonlySet<string> | undefined;
  /**
   * Whether the function may have guards that can fail. A recursive one may not: the call of a target is no `invoke`,
   * so `deep-calls.ts` would not see a recursion that goes through it.
   */
  readonly mayDeoptimize: boolean;
  /** The program's functions, to which a deoptimization target is appended. */
  readonly functions: Func[];
}
