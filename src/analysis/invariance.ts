/**
 * Would a value be loop-invariant if its computation were moved out of the loop? `Loop.isInvariant` says only whether
 * it is outside already. The answer is a proof, and is no for a long computation. The passes that run before
 * loop-invariant code motion ask: subscript hoisting, integer versioning and `narrow`.
 */
import { canRunAnywhere, type Value } from '../ir/ir.js';
import type { Loop } from '../ir/loops.js';

const MAX_DEPTH = 8;

/** `canMove` says which instructions may leave the loop. */
export function isHoistableFrom(loop: Loop, value: Value, canMove = canRunAnywhere, depth = MAX_DEPTH): boolean {
  if (loop.isInvariant(value)) return true;
  return depth > 0 && canMove(value) && value.args.every((arg) => isHoistableFrom(loop, arg, canMove, depth - 1));
}
