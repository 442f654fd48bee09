/**
 * Loop-invariant code motion. Moves each computation whose operands a loop does not change to the loop's preheader:
 *
 *     for i = 1 to n             t = m * n
 *       s = s + m * n      →     for i = 1 to n
 *                                  s = s + t
 *
 * Only pure instructions that cannot trap are moved (see `canRunAnywhere`), so it does no harm if the loop would have
 * skipped one. Loads are left to scalar replacement, and checks to bounds-check hoisting.
 */
import { canRunAnywhere, type Func } from '../../ir/ir.js';
import { withPreheaders } from '../../ir/loops.js';

export function hoistInvariants(func: Func): boolean {
  const loops = withPreheaders(func);
  let changed = false;
  // Inner loops come first, so that a value can move out through several levels.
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
