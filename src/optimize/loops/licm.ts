import { canRunAnywhere, type Func, type Value } from '../../ir/ir.js';
import { type Loop, withPreheaders } from '../../ir/loops.js';

/** Moves computations out of the loops that do not change them. */
export function hoistInvariants(func: Func): boolean {
  const loops = withPreheaders(func);
  let changed = false;
  for (const loop of loops.all.toReversed()) {
    const preheader = loops.preheader(loop);
    for (const block of loop.blocks) {
      if (loops.of(block) !== loop) continue;
      block.instructions = block.instructions.filter((value) => {
        if (!canRunAnywhere(value) || !value.args.every((arg) => loop.isInvariant(arg))) return true;
        preheader.adopt([value]);
        changed = true;
        return false;
      });
    }
  }
  return changed;
}

const MAX_DEPTH = 8;

/** Whether a value would be invariant, once the instructions that `canMove` were out of the loop. */
export function isFixedIn(loop: Loop, value: Value, canMove = canRunAnywhere, depth = MAX_DEPTH): boolean {
  if (loop.isInvariant(value)) return true;
  return depth > 0 && canMove(value) && value.args.every((arg) => isFixedIn(loop, arg, canMove, depth - 1));
}
