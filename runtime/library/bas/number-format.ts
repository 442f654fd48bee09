import { f64, give, i64, routine, when } from '../builder/index.js';
import { finite } from '../core/faults.js';
import { decimal, roundToDigits } from '../core/numbers/decimal.js';
import { putDigits, putFixedPoint, putMantissa } from '../core/numbers/formats.js';
import { beginScratch, put, putInteger, scratchText } from '../core/text/scratch.js';

/** Formats a number as Unix bas prints it: `12`, `-.5`, `4.790016e8`. The result is the scratch text. */
export const formatBas = routine({ value: f64 }, i64, ({ value }) => {
  const number = finite(value);
  beginScratch();
  when(number.lt(0), () => put('-'));
  roundToDigits({ size: number.abs(), count: 10 });
  when(
    decimal.point.between(-4, 6),
    () => putFixedPoint({ leadingZero: 0 }),
    () => {
      when(
        decimal.count.gt(1),
        () => putMantissa(decimal.count),
        () => putDigits({ from: 0, to: 1 }),
      );
      put('e');
      when(decimal.point.lt(1), () => put('-'));
      putInteger({ value: decimal.point.sub(1).abs(), width: 1 });
    },
  );
  give(scratchText());
});
