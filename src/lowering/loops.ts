/** The exit test of a `FOR` loop, whose direction depends on the sign of its step. */
import type { Builder } from '../ir/builder.js';
import type { Block, Value, Variable } from '../ir/ir.js';

/** The hidden variables that hold a loop's limit and step, which are evaluated once, at the `FOR`. */
export interface LoopState {
  readonly limit: Variable;
  readonly step: Variable;
}

/** Jumps to `done` if the counter's `value` has passed the limit. `step` is given if it is a compile-time constant. */
export function leaveIfPast(
  builder: Builder,
  value: Value,
  state: LoopState,
  step: number | undefined,
  done: Block,
): void {
  const test = (isDownwards: boolean): void => {
    const limit = builder.get(state.limit);
    // A comparison with NaN is false, so testing whether to go on makes an overflowed counter end the loop.
    const goesOn = isDownwards ? builder.op('le', limit, value) : builder.op('le', value, limit);
    builder.jumpIf(builder.op('not', goesOn), done);
  };
  if (step !== undefined) return test(step < 0);
  const [downwards, going] = [builder.newBlock(), builder.newBlock()];
  builder.jumpIf(builder.op('lt', builder.get(state.step), 0), downwards);
  test(false);
  builder.jump(going);
  builder.block = downwards;
  test(true);
  builder.enter(going);
}
