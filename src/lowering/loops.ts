import type { Builder } from '../ir/builder.js';
import type { Block, Value, Variable } from '../ir/ir.js';

/** Where a loop keeps its limit and step. */
export interface LoopState {
  readonly limit: Variable;
  readonly step: Variable;
}

/** Goes to `done` if a counter's `value` has passed the limit. `step` is the loop's, if that is known already. */
export function leaveIfPast(
  builder: Builder,
  value: Value,
  state: LoopState,
  step: number | undefined,
  done: Block,
): void {
  const test = (isDownwards: boolean): void => {
    const limit = builder.get(state.limit);
    // Put this way round, the NaN that an overflow may leave ends the loop.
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
