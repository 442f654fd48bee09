/**
 * Searches the run-time stack of `FOR` and `WHILE` loops, which holds those whose nesting the compiler cannot follow.
 * `top` is the address of the newest `LOOP`, and the stack grows upwards.
 */
import { ANY_VARIABLE, LOOP } from '../../abi/microsoft/layouts.js';
import {
  give,
  type I32,
  i32,
  increment,
  loopWhile,
  mutable,
  routine,
  select,
  type View,
  view,
  when,
} from '../builder/index.js';

type Entry = View<typeof LOOP.fields>;

/** Returns from the routine with the newest entry of the present GOSUB that `matches`, if there is one. */
function giveNewest(top: I32, depth: I32, matches: (entry: Entry) => I32): void {
  const at = mutable(top);
  const entry = view(LOOP, at);
  loopWhile(
    () => entry.depth.eq(depth),
    () => {
      when(matches(entry), () => give(at));
      increment(at, -LOOP.size);
    },
  );
}

export const gwFindLoop = routine({ top: i32, depth: i32, id: i32 }, i32, ({ top, depth, id }) =>
  giveNewest(top, depth, (entry) => entry.id.eq(id)),
);

export const gwFindLoopOf = routine({ top: i32, depth: i32, variable: i32 }, i32, ({ top, depth, variable }) =>
  giveNewest(top, depth, (entry) => select(variable.eq(ANY_VARIABLE), entry.variable, entry.variable.eq(variable))),
);

/** Returns the top that is left when the GOSUB at this depth returns. */
export const gwDropLoops = routine({ top: i32, depth: i32 }, i32, ({ top, depth }) => {
  const at = mutable(top);
  loopWhile(
    () => view(LOOP, at).depth.ge(depth),
    () => increment(at, -LOOP.size),
  );
  give(at);
});
