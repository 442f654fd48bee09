import { f64, give, routine, when } from '../builder/index.js';
import { finite, largest, raise } from '../faults.js';

/** Compiled code does the usual case of these operations inline, and calls here for the rest. */

export const dividedByZero = routine({ dividend: f64 }, f64, ({ dividend }) => {
  raise('divisionByZero');
  give(largest(dividend.lt(0)));
});

export const unusualRoot = routine({ x: f64 }, f64, ({ x }) => {
  const argument = finite(x);
  when(argument.lt(0), () => raise('negativeRoot'));
  give(argument.abs().sqrt());
});
