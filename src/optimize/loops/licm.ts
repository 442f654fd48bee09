import { canRunAnywhere, type Func } from '../../ir/ir.js';
import { withPreheaders } from '../../ir/loops.js';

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
