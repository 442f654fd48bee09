/** The program's own lines, which `CONTROL.listing` holds in the order of their numbers. */
import { LISTED_LINE } from '../../abi/layouts.js';
import { f64, forRange, give, type I32, i32, loopWhile, mutable, none, routine, view, when } from '../builder/index.js';
import { printNewline, putText } from '../core/io/print.js';
import { terminal } from '../core/io/streams.js';
import { control } from '../core/state.js';

const listedAt = (index: I32) => view(LISTED_LINE, control.listing.add(index.mul(LISTED_LINE.size)));

/** Prints the stored lines whose numbers lie from `first` to `last`. */
export const printListing = routine({ first: f64, last: f64 }, none, ({ first, last }) => {
  forRange(0, control.listingLength, (index) => {
    const { number, text } = listedAt(index);
    when(number.toF64().ge(first.trunc()).and(number.toF64().le(last)), () => {
      putText({ channel: terminal.self, text });
      printNewline({ channel: terminal.self });
    });
  });
});

/** Returns the index of the stored line with this number, or -1. */
export const listedIndex = routine({ number: f64 }, i32, ({ number }) => {
  const [low, high] = [mutable(i32(0)), mutable(control.listingLength)];
  loopWhile(
    () => low.lt(high),
    () => {
      const middle = low.add(high).shr(1);
      const found = listedAt(middle).number.toF64();
      when(found.eq(number), () => give(middle));
      when(
        found.lt(number),
        () => low.set(middle.add(1)),
        () => high.set(middle),
      );
    },
  );
  give(-1);
});
