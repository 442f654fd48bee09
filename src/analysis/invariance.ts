import { canRunAnywhere, type Value } from '../ir/ir.js';
import type { Loop } from '../ir/loops.js';

const MAX_DEPTH = 8;

/** Whether a value would be invariant, once the instructions that `canMove` were out of the loop. */
export function isHoistableFrom(loop: Loop, value: Value, canMove = canRunAnywhere, depth = MAX_DEPTH): boolean {
  if (loop.isInvariant(value)) return true;
  return depth > 0 && canMove(value) && value.args.every((arg) => isHoistableFrom(loop, arg, canMove, depth - 1));
}
