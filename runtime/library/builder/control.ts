/** Control flow for routines. Each callback runs once, at build time, to emit its branch or loop body. */
import { append, context } from './context.js';
import { f64, type I32, i32, i64, increment, mutable, pair, type Value } from './values.js';

/** Wasm's `if`. Any condition but 0 is true. */
export function when(condition: I32, then: () => void, otherwise?: () => void): void {
  append((m) => m.if(condition.read(), context().capture(then), otherwise && context().capture(otherwise)));
}

export function unless(condition: I32, then: () => void): void {
  when(condition.not(), then);
}

/** Repeats `body` until it calls `leave`. */
export function loop(body: (leave: () => void) => void): void {
  const [start, end] = [context().newLabel(), context().newLabel()];
  const iteration = (): void => {
    body(() => append((m) => m.br(end)));
    append((m) => m.br(start));
  };
  append((m) => m.block(end, [m.loop(start, context().capture(iteration))]));
}

/** The condition is a callback so that its code is emitted inside the loop. */
export function loopWhile(condition: () => I32, body: (leave: () => void) => void): void {
  loop((leave) => {
    unless(condition(), leave);
    body(leave);
  });
}

/** Counts from `start` up to, but not including, `end`. */
export function forRange(
  start: I32 | number,
  end: I32 | number,
  body: (at: I32, leave: () => void) => void,
  step: I32 | number = 1,
): void {
  const at = mutable(i32(start));
  when(at.lt(end), () => {
    loop((leave) => {
      body(at, leave);
      increment(at, step);
      when(at.ge(end), leave);
    });
  });
}

/** Counts from `end - 1` down to `start`. */
export function forRangeDown(start: I32 | number, end: I32 | number, body: (at: I32, leave: () => void) => void): void {
  const at = mutable(i32(end));
  loopWhile(
    () => at.gt(start),
    (leave) => {
      increment(at, -1);
      body(at, leave);
    },
  );
}

/** Returns from the routine. With no argument, a routine that has a result returns zero. */
export function give(value: Value | number = 0): void {
  const { result } = context();
  if (!result) return append((m) => m.return());
  const given = typeof value === 'number' ? { i32, i64, f64, v128: pair }[result](value) : value;
  if (given.type !== result) throw new Error(`a routine that returns ${result} gives ${given.type}`);
  append((m) => m.return(given.read()));
}
