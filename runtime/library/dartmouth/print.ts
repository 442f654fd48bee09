/** `PRINT` in the Dartmouth family: margins, print zones and `TAB`. */
import { MAX_MARGIN } from '../../abi/limits.js';
import {
  f64,
  forRange,
  give,
  type I32,
  i32,
  i64,
  increment,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  unless,
  when,
} from '../builder/index.js';
import { fail, finite, raise } from '../core/faults.js';
import { failFile } from '../core/io/buffering.js';
import { channelAt, Kind } from '../core/io/channel.js';
import { rewriteNumberForCsv } from '../core/io/csv-output.js';
import { printNewline, putText, takesColumn } from '../core/io/print.js';
import { control, unitAt } from '../core/state.js';
import { charAt, length, literal, rest, slice } from '../core/text/text.js';

const widthOf = routine({ text: i64 }, i32, ({ text }) => {
  const width = mutable(i32(0));
  forRange(0, length(text), (at) => increment(width, takesColumn(charAt(text, at))));
  give(width);
});

/** Prints text, and starts a new line wherever it reaches the margin. */
export const printWrapped = routine({ channel: i32, text: i64 }, none, ({ channel, text }) => {
  const file = channelAt(channel);
  const [first, column] = [mutable(i32(0)), mutable(file.column)];
  when(file.margin.ne(0).and(column.add(length(text)).gt(file.margin)), () => {
    forRange(0, length(text), (at) => {
      when(takesColumn(charAt(text, at)), () => {
        when(column.ge(file.margin), () => {
          putText({ channel, text: slice(text, first, at) });
          printNewline({ channel });
          first.set(at);
          column.set(0);
        });
        increment(column);
      });
    });
  });
  putText({ channel, text: rest(text, first) });
});

/** Prints an item of a `PRINT` list. One that does not fit on the line starts a new line. */
export const printItem = routine({ channel: i32, text: i64 }, none, ({ channel, text }) => {
  const { margin, column } = channelAt(channel);
  when(margin.not().or(column.add(length(text)).le(margin)), () => {
    putText({ channel, text });
    give();
  });
  const overruns = column.add(widthOf({ text })).gt(margin);
  when(overruns.and(column.gt(0)).and(length(text).gt(0)), () => printNewline({ channel }));
  printWrapped({ channel, text });
});

export const printNumberItem = routine({ channel: i32, text: i64 }, none, ({ channel, text }) => {
  rewriteNumberForCsv({ channel, text });
  printItem({ channel, text });
});

const padTo = routine({ channel: i32, column: i32 }, none, ({ channel, column }) => {
  const blanks = literal(' '.repeat(16));
  const missing = (): I32 => column.sub(channelAt(channel).column);
  loopWhile(
    () => missing().gt(0),
    () => putText({ channel, text: slice(blanks, 0, missing().min(length(blanks))) }),
  );
});

const nextZone = (channel: I32, width: I32): I32 => channelAt(channel).column.divUnsigned(width).add(1).mul(width);

/** The Multics comma. In the last zone it writes nothing, and leaves the next item to start a line. */
export const printZoneLazily = routine({ channel: i32, frame: i32 }, none, ({ channel, frame }) => {
  const file = channelAt(channel);
  const column = nextZone(channel, control.zoneWidth.max(unitAt(frame).digits.add(8)));
  when(
    file.margin.not().or(column.lt(file.margin)),
    () => padTo({ channel, column }),
    () => (file.column = column.min(2 * MAX_MARGIN)),
  );
});

/** The comma of the other dialects, which ends the line when no zone is left within `lineWidth`. */
export const printZone = routine({ channel: i32, lineWidth: i32 }, none, ({ channel, lineWidth }) => {
  const column = nextZone(channel, control.zoneWidth);
  when(
    column.lt(lineWidth),
    () => padTo({ channel, column }),
    () => printNewline({ channel }),
  );
});

/** Where there is no margin, a move of more than this is taken for a mistake and ignored. */
const LONGEST_MOVE = 2 ** 24;

/** The Multics `tab`: columns count from 0, and it never goes back. */
export const printTabForward = routine({ channel: i32, column: f64 }, none, ({ channel, column }) => {
  const margin = channelAt(channel).margin.toF64();
  const wanted = finite(column).trunc().max(0);
  const reduced = select(margin.gt(0), wanted.sub(wanted.div(margin).floor().mul(margin)).min(margin), wanted);
  when(reduced.le(LONGEST_MOVE), () => padTo({ channel, column: reduced.toI32() }));
});

/** The standard's `TAB`: columns count from 1, and it starts a new line to go back. */
export const printTabStandard = routine({ channel: i32, column: f64 }, none, ({ channel, column }) => {
  const file = channelAt(channel);
  const wanted = finite(column).add(0.5).floor().sub(1);
  when(wanted.lt(0), () => raise('badTab'));
  const margin = file.margin.toF64();
  const reduced = wanted.sub(wanted.div(margin).floor().mul(margin)).toI32();
  const target = select(wanted.ge(0).and(reduced.below(file.margin)), reduced, 0);
  when(file.column.gt(target), () => printNewline({ channel }));
  padTo({ channel, column: target });
});

export const printSpaces = routine({ channel: i32, count: f64 }, none, ({ channel, count }) => {
  const { margin, column } = channelAt(channel);
  const target = finite(count).trunc().add(column.toF64());
  when(target.le(select(margin, margin, LONGEST_MOVE).toF64()), () => padTo({ channel, column: target.toI32() }));
});

export const setMargin = routine({ channel: i32, width: f64 }, none, ({ channel, width }) => {
  const file = channelAt(channel);
  const margin = finite(width).toI32();
  const isFixed = file.kind.ge(Kind.numbers);
  const current = select(file.kind.eq(Kind.numbers), i32(1), file.margin);
  when(
    margin
      .between(0, MAX_MARGIN)
      .not()
      .or(isFixed.and(margin.ne(current))),
    () => failFile(file, 'badMargin'),
  );
  unless(isFixed, () => (file.margin = margin));
  file.marginIsSet = i32(1);
});

export const setDigits = routine({ frame: i32, count: f64 }, none, ({ frame, count }) => {
  const digits = finite(count).toI32();
  unless(digits.between(1, 19), () => fail('badDigits'));
  unitAt(frame).digits = digits;
});
