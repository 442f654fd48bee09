/**
 * Escape analysis: which arrays can only one run of one function reach? All the accesses to such an array are in sight,
 * so the range of its elements can be proved, and speculation may store them as integers. The answer is a proof.
 * Lowering lists the arrays that no routine or subprogram is given, in `Func.nonEscapingArrays`, and this rules out
 * other functions.
 */
import { instructionsOf } from '../ir/graph.js';
import type { Func, Program } from '../ir/ir.js';

/**
 * The alias classes of those arrays. A function that may run twice has none, since it would not find them all zeros.
 */
export function nonEscapingClasses(func: Func, { functions }: Program): Set<string> {
  const own = new Set(func.runsOnce ? func.nonEscapingArrays.keys() : []);
  for (const other of functions.filter((each) => own.size > 0 && each !== func))
    for (const { aliasClass } of instructionsOf(other)) own.delete(aliasClass as string);
  return own;
}
