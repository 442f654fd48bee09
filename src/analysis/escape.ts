/**
 * Escape analysis: which arrays can only the program's own loads and stores reach? All the accesses to such an array
 * are in sight, so the range of its elements can be proved, and speculation may store them as integers. The answer is a
 * proof. Lowering lists the arrays that no routine is given, in `Func.nonEscapingArrays`, and this finds their users.
 */
import { instructionsOf } from '../ir/graph.js';
import { type Func, heldBy, type NonEscapingArray } from '../ir/ir.js';
import { isFloat, laneOf, type Type } from '../ir/types.js';

export interface ArrayInSight extends NonEscapingArray {
  /** The type of the elements. */
  readonly type: Type;
  /** The functions that load or store them. */
  readonly users: ReadonlySet<Func>;
}

/**
 * The non-escaping arrays of floats that the functions use, by alias class. An array of integers is left out, since its
 * loads have their own bounds, and the range of an integer must be whole.
 */
export function nonEscapingArrays(functions: readonly Func[]): Map<string, ArrayInSight> {
  const listed = new Map(functions.flatMap((func) => [...func.nonEscapingArrays]));
  const arrays = new Map<string, ArrayInSight & { users: Set<Func> }>();
  for (const func of listed.size > 0 ? functions : []) {
    for (const access of instructionsOf(func)) {
      const aliasClass = access.aliasClass as string;
      const array = listed.get(aliasClass);
      if (!array) continue;
      const type = laneOf(heldBy(access).type);
      if (!isFloat(type)) continue;
      if (!arrays.has(aliasClass)) arrays.set(aliasClass, { ...array, type, users: new Set() });
      arrays.get(aliasClass)?.users.add(func);
      // Another offset means another array of the same name, or an element that is passed at its own address. The
      // address operand is then not the distance from the array's start, which packing would have to rescale.
      if (array.heap === undefined && !array.isInFrame && access.number !== array.address) {
        listed.delete(aliasClass);
        arrays.delete(aliasClass);
      }
    }
  }
  return arrays;
}
