/** DATE$, TIME$ and TIMER. Setting one moves only the program's own clock. */
import {
  code,
  f64,
  fillBytes,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  increment,
  load,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  statics,
  store,
  when,
} from '../builder/index.js';
import { clockText, dateAt, daysIn, localMicroseconds, SECONDS_IN_DAY, threeFields } from '../core/system.js';
import { charAt, length } from '../core/text/text.js';
import { demand } from './errors.js';

const MICROSECONDS_IN_DAY = SECONDS_IN_DAY * 1e6;
const clock = statics({ ahead: 'i64' });

const now = routine({}, i64, () => give(localMicroseconds().add(clock.ahead)));

export const gwTimer = routine({}, f64, () => give(now({}).remUnsigned(MICROSECONDS_IN_DAY).toF64().div(1e6)));
export const gwTime = routine({}, i64, () => give(clockText(now({}).divUnsigned(1e6))));

export const gwDate = routine({}, i64, () => {
  const { year, month, day } = dateAt(now({}).divUnsigned(1e6));
  give(threeFields([month, day, year], '-'));
});

const MAX_FIELDS = 4;
const fields = staticBytes(MAX_FIELDS * 4);

/**
 * Reads from `least` to `most` numbers between `separators`, and yields the first three. Those that are left out are 0.
 */
function readFields(text: I64, separators: string, least: number, most: number): I32[] {
  const at = mutable(i32(fields));
  fillBytes(fields, 0, MAX_FIELDS * 4);
  demand(length(text));
  forRange(0, length(text), (index) => {
    const character = charAt(text, index);
    const digit = character.sub(code('0'));
    when(digit.below(10), () => store.i32(at, load.i32(at).mul(10).add(digit).min(9999)));
    increment(at, character.is(separators).shl(2));
    demand(
      digit
        .below(10)
        .or(character.is(`${separators} `))
        .and(at.lt(fields + most * 4)),
    );
  });
  demand(at.ge(fields + (least - 1) * 4));
  return [0, 4, 8].map((offset) => load.i32(fields, offset));
}

/** `TIME$ = text`. Hundredths after the seconds, which DOS writes, are ignored. */
export const gwSetTime = routine({ text: i64 }, none, ({ text }) => {
  const [hours, minutes, seconds] = readFields(text, ':.', 1, MAX_FIELDS);
  demand(hours.lt(24).and(minutes.lt(60)).and(seconds.lt(60)));
  const wanted = hours.mul(60).add(minutes).mul(60).add(seconds).toI64().mul(1e6);
  clock.ahead = clock.ahead.add(wanted).sub(now({}).remUnsigned(MICROSECONDS_IN_DAY));
});

export const gwSetDate = routine({ text: i64 }, none, ({ text }) => {
  const [month, day, written] = readFields(text, '-/', 3, 3);
  const year = written.add(select(written.lt(80), i32(2000), select(written.lt(100), i32(1900), 0)));
  demand(
    year
      .between(1980, 2099)
      .and(month.between(1, 12))
      .and(day.sub(1).below(daysIn(month, year))),
  );
  const days = mutable(day.sub(1));
  forRange(1970 * 12, year.mul(12).add(month).sub(1), (months) =>
    increment(days, daysIn(months.remUnsigned(12).add(1), months.divUnsigned(12))),
  );
  clock.ahead = clock.ahead.add(days.toI64().sub(now({}).divUnsigned(MICROSECONDS_IN_DAY)).mul(MICROSECONDS_IN_DAY));
});
