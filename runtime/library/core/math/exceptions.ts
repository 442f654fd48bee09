/**
 * The slow paths of division and square root. Compiled code does the usual case inline, and calls these for the rest.
 */
import { f64, give, routine, when, withEffects } from '../../builder/index.js';
import { finite, largest, raise } from '../faults.js';

export const dividedByZero = withEffects(
  'mathematical',
  routine({ dividend: f64 }, f64, ({ dividend }) => {
    raise('divisionByZero');
    give(largest(dividend.lt(0)));
  }),
);

/** Divides by a divisor that is zero or has overflowed. */
export const unusualQuotient = withEffects(
  'mathematical',
  routine({ dividend: f64, divisor: f64 }, f64, ({ dividend, divisor }) => {
    const [x, y] = [finite(dividend), finite(divisor)];
    when(y.eq(0), () => give(dividedByZero({ dividend: x })));
    give(x.div(y));
  }),
);

export const unusualRoot = withEffects(
  'mathematical',
  routine({ x: f64 }, f64, ({ x }) => {
    const argument = finite(x);
    when(argument.lt(0), () => raise('negativeRoot'));
    give(argument.abs().sqrt());
  }),
);
