/** What a program can learn from its host: the clocks, the date, its arguments and the environment. */
import { Clock } from '../../abi/wasi.js';
import {
  type F64,
  f64,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  load,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  statics,
  store,
  unless,
  when,
} from '../builder/index.js';
import { fail, finite } from './faults.js';
import { temporary } from './heap.js';
import { endLeases } from './io/closing.js';
import { answer, wasi } from './io/wasi.js';
import { control, shared, unitAt } from './state.js';
import { beginScratch, put, putInteger, scratchText } from './text/scratch.js';
import { snapshot } from './text/strings.js';
import { length, literal, rest, startsWith, textOf } from './text/text.js';

/**
 * A program that watches a clock may be waiting for another run to change a file. So reading a clock ends the files'
 * leases (see `CHANNEL.lease`), at most once in this many microseconds.
 */
const LONGEST_LEASE = 10_000;
/** For each `Clock`, the time at which it last ended the leases. */
const leasesEnded = staticBytes(8 * Object.keys(Clock).length);

/** Reads a `Clock`. Not every runtime has one for processor time, and elapsed time then stands in. */
const microseconds = routine({ id: i32 }, i64, ({ id }) => {
  when(wasi.clock({ id, precision: 1000, result: answer }), () =>
    wasi.clock({ id: Clock.monotonic, precision: 1000, result: answer }),
  );
  const now = load.i64(answer).divUnsigned(1000);
  unless(now.sub(load.i64(id.shl(3), leasesEnded)).below(LONGEST_LEASE), () => {
    store.i64(id.shl(3), now, leasesEnded);
    endLeases({});
  });
  give(now);
});
const seconds = (id: number) => microseconds({ id }).toF64().div(1e6);

export const steadySeconds = (): F64 => seconds(Clock.monotonic);

export const clockSeed = routine({}, i64, () => give(microseconds({ id: Clock.real })));

const started = statics({ at: 'i64' });

export const startClock = routine({}, none, () => {
  unless(started.at.ne(0), () => (started.at = microseconds({ id: Clock.monotonic })));
});

export const elapsedSeconds = routine({}, f64, () => {
  give(microseconds({ id: Clock.monotonic }).sub(started.at).toF64().div(1e6));
});

/** Multics's `time` statement: allows the unit this many more seconds of processor time, unless it has fewer left. */
export const limitTime = routine({ frame: i32, allowed: f64 }, none, ({ frame, allowed }) => {
  const unit = unitAt(frame);
  const deadline = seconds(Clock.process).add(allowed);
  unit.deadline = select(unit.deadline.gt(0), unit.deadline.min(deadline), deadline);
});

const POLLS_BETWEEN_CHECKS = 10_000;

/** Compiled code calls this when `CONTROL.pollCountdown` has run out. */
export const checkTime = routine({}, none, () => {
  const { deadline } = unitAt(control.unit);
  // The countdown is left at zero by a fault, so that the caller's limit is checked at once.
  control.pollCountdown = i32(0);
  when(deadline.gt(0), () => when(seconds(Clock.process).gt(deadline), () => fail('timeUp')));
  control.pollCountdown = i32(POLLS_BETWEEN_CHECKS);
});

export const SECONDS_IN_DAY = 86_400;
/** The host supplies the offset as the clock is read, so it must be loaded second. */
export const localMicroseconds = (): I64 => microseconds({ id: Clock.real }).add(shared.utcOffset.toI64().mul(1e6));
const localSeconds = (): I64 => localMicroseconds().divUnsigned(1e6);

/** Returns a temporary such as `12:05:09`, in which each number has at least two digits. */
export function threeFields(fields: I32[], separator: string): I64 {
  beginScratch();
  fields.forEach((value, index) => {
    if (index > 0) put(separator);
    putInteger({ value, width: 2 });
  });
  return snapshot({ text: scratchText() });
}

export function clockText(seconds: I64): I64 {
  const time = seconds.remUnsigned(SECONDS_IN_DAY).low();
  return threeFields([time.divUnsigned(3600), time.divUnsigned(60).remUnsigned(60), time.remUnsigned(60)], ':');
}

export const timeOfDay = routine({}, i64, () => give(clockText(localSeconds())));

export function daysIn(month: I32, year: I32): I32 {
  const isLeap = year.remUnsigned(select(year.remUnsigned(100), i32(4), 400)).not();
  return select(month.eq(2), isLeap.add(28), month.add(month.shr(3)).and(1).add(30));
}

/** The date that lies `seconds` after the start of 1970. */
export function dateAt(seconds: I64): { year: I32; month: I32; day: I32 } {
  const day = mutable(seconds.divUnsigned(SECONDS_IN_DAY).low());
  const [year, month] = [mutable(i32(1970)), mutable(i32(1))];
  const daysInMonth = (): I32 => daysIn(month, year);
  loopWhile(
    () => day.ge(daysInMonth()),
    () => {
      day.set(day.sub(daysInMonth()));
      year.set(year.add(month.eq(12)));
      month.set(month.remUnsigned(12).add(1));
    },
  );
  return { year, month, day: day.add(1) };
}

export const today = routine({}, i64, () => {
  const { year, month, day } = dateAt(localSeconds());
  give(threeFields([month, day, year.remUnsigned(100)], '/'));
});

/** Converts a C string to a temporary of 16-bit characters. */
const widen = routine({ bytes: i32 }, i64, ({ bytes }) => {
  const count = mutable(i32(0));
  loopWhile(
    () => load.u8(bytes.add(count)),
    () => count.set(count.add(1)),
  );
  const target = temporary({ bytes: count.shl(1) });
  forRange(0, count, (at) => store.u16(target.add(at.shl(1)), load.u8(bytes.add(at))));
  give(textOf(target, count));
});

/** Fetches the arguments or the environment into a temporary. */
function stringList(sizes: typeof wasi.argumentSizes, get: typeof wasi.arguments): { count: I32; at(index: I32): I64 } {
  sizes({ count: answer, size: answer + 4 });
  const count = load.i32(answer);
  const pointers = temporary({ bytes: count.shl(2).add(load.i32(answer, 4)) });
  get({ pointers, strings: pointers.add(count.shl(2)) });
  return { count, at: (index) => widen({ bytes: load.i32(pointers.add(index.shl(2))) }) };
}

/** Leaves out the first of WASI's arguments, which is the program's own name. */
export const argumentCount = routine({}, i32, () => {
  wasi.argumentSizes({ count: answer, size: answer + 4 });
  give(load.i32(answer).sub(1).max(0));
});

/** Returns the empty string if there is no such argument. */
export const commandArgument = routine({ number: f64 }, i64, ({ number }) => {
  const index = finite(number).toI32();
  const list = stringList(wasi.argumentSizes, wasi.arguments);
  when(index.ge(1).and(index.lt(list.count)), () => give(list.at(index)));
  give(0);
});

/** The program's own file, as the host names it. */
export const programName = routine({}, i64, () => {
  const list = stringList(wasi.argumentSizes, wasi.arguments);
  when(list.count, () => give(list.at(i32(0))));
  give(0);
});

/** `prefix` is the variable's name followed by `=`. The result is empty if the variable is not set. */
export const environmentValue = routine({ prefix: i64 }, i64, ({ prefix }) => {
  const list = stringList(wasi.environmentSizes, wasi.environment);
  forRange(0, list.count, (index) => {
    const entry = list.at(index);
    when(startsWith(entry, prefix), () => give(rest(entry, length(prefix))));
  });
  give(0);
});

export const userName = routine({}, i64, () => {
  const name = environmentValue({ prefix: literal('USER=') });
  give(select(length(name), name, literal('anonymous')));
});
