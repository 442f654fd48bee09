import { DIRECT_LINE, type Fault, faultCode, Severity } from '../abi/faults.js';
import { MAX_REPEATED_MESSAGES } from '../abi/limits.js';
import { record } from '../abi/record.js';
import {
  buffer,
  type F64,
  f64,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  mutable,
  none,
  returnIfUnwinding,
  routine,
  select,
  statics,
  unless,
  view,
  when,
} from './builder/index.js';
import { closeAbandonedFiles, closeUnitFiles } from './io/closing.js';
import { endLine, errors, flushStream, terminal } from './io/streams.js';
import { wasi } from './io/wasi.js';
import { severityOf, subject, writeInteger, writeMessage, writeText } from './messages.js';
import { control, shared, unitAt } from './state.js';
import { literal } from './text/text.js';

const status = statics({ failed: 'i32', exhaustions: 'i32' });

/**
 * A caller carries on after its subprogram has run out of stack or memory, so one that calls itself twice would
 * never finish. The whole run ends when that has happened this often.
 */
const MAX_EXHAUSTIONS = 100;
const EXHAUSTIONS: Fault[] = ['callsTooDeep', 'gosubTooDeep', 'outOfRoom'];

/** Reports `fault` in the dialect's words, and carries on unless the dialect makes it fatal. */
export function raise(fault: Fault, detail?: I64): void {
  if (detail) subject.detail = detail;
  raiseFault({ fault: faultCode(fault) });
}

/** For a fault after which the routine cannot go on. */
export function fail(fault: Fault, detail?: I64): void {
  raise(fault, detail);
  give();
}

export const raiseFault = routine({ fault: i32 }, none, ({ fault }) => {
  const severity = severityOf(fault);
  report({ fault });
  when(severity.eq(Severity.fatal).and(isInMainProgram()), () => (shared.faultLine = shared.line.add(1)));
  const isExhaustion = EXHAUSTIONS.map((each) => fault.eq(faultCode(each))).reduce((a, b) => a.or(b));
  status.exhaustions = status.exhaustions.add(isExhaustion);
  when(status.exhaustions.eq(MAX_EXHAUSTIONS), () => exitProgram({}));
  when(severity.eq(Severity.fatal).or(severity.eq(Severity.halt)), () => abandonUnit({}));
});

const isInMainProgram = (): I32 => select(control.unit, unitAt(control.unit).caller.not(), 1);

/** Ends the running program unit from any depth inside it. */
export const abandonUnit = routine({}, none, () => {
  when(isInMainProgram(), () => exitProgram({}));
  control.unwinding = i32(1);
  returnIfUnwinding();
});

/** A fault that `value` caused. If it had overflowed, that is the first thing to say. */
export const raiseFaultFor = routine({ fault: i32, value: f64 }, none, ({ fault, value }) => {
  finite(value);
  raiseFault({ fault });
});

/** The same, with a cause in which `first` and `second` have their places. */
export const raiseFaultBecause = routine(
  { fault: i32, cause: i64, first: f64, second: f64 },
  none,
  ({ fault, cause, first, second }) => {
    finite(first);
    Object.assign(subject, { cause, first, second });
    raiseFault({ fault });
  },
);

export const raiseFaultAbout = routine({ fault: i32, detail: i64 }, none, ({ fault, detail }) => {
  subject.detail = detail;
  raiseFault({ fault });
});

export const largest = (negative: I32): F64 => select(negative, f64(-Number.MAX_VALUE), Number.MAX_VALUE);

/** Reports an infinity or a NaN, and gives the largest number in its place. */
export const overflowed = routine({ value: f64 }, f64, ({ value }) => {
  raise('overflow');
  give(largest(value.lt(0)));
});

export function finite(value: F64): F64 {
  const result = mutable(value);
  unless(value.isFinite(), () => result.set(overflowed({ value })));
  return result;
}

/** Shows a fault's message, unless it has been shown enough. Never ends anything. */
export const report = routine({ fault: i32 }, none, ({ fault }) => {
  const severity = severityOf(fault);
  when(severity.eq(Severity.fatal), () => (status.failed = i32(1)));
  when(severity, () => {
    const times = mutable(i32(1));
    // Direct lines have no numbers to tell them apart by.
    when(severity.ne(Severity.dialogue).and(shared.line.ne(DIRECT_LINE)), () => times.set(countRepeat({ fault })));
    when(times.le(MAX_REPEATED_MESSAGES), () => {
      when(control.tidyLines, () => endLine({ channel: terminal.self }));
      writeMessage({ fault });
      when(severity.ne(Severity.dialogue), () => writeText({ text: literal('\n') }));
      flushStream({ channel: errors.self });
    });
  });
  subject.file = i64(0);
  subject.detail = i64(0);
  subject.cause = i64(0);
});

const REPEAT = record({ fault: 'i32', line: 'i32', unitName: 'i64', count: 'i64' });
const REPEAT_SLOTS = 1024;
const repeats = buffer(REPEAT_SLOTS * REPEAT.size);
const repeatAt = (slot: I32) =>
  view(
    REPEAT,
    slot
      .and(REPEAT_SLOTS - 1)
      .mul(REPEAT.size)
      .add(repeats),
  );
const tally = statics({ used: 'i32' });

/** How often the fault has now happened at this line, up to a number past the limit. */
const countRepeat = routine({ fault: i32 }, i32, ({ fault }) => {
  const unitName = select(control.unit, unitAt(control.unit).name, 0);
  tally.used = i32(1);
  forRange(0, REPEAT_SLOTS, (probe) => {
    const repeat = repeatAt(shared.line.add(probe));
    unless(repeat.count.ne(0), () => {
      repeat.fault = fault;
      repeat.line = shared.line;
      repeat.unitName = unitName;
    });
    when(repeat.fault.eq(fault).and(repeat.line.eq(shared.line)).and(repeat.unitName.eq(unitName)), () => {
      repeat.count = repeat.count.add(1);
      give(select(repeat.count.gt(MAX_REPEATED_MESSAGES), i32(MAX_REPEATED_MESSAGES + 1), 1));
    });
  });
  give(1);
});

const summarizeRepeats = routine({}, none, () => {
  unless(tally.used, give);
  tally.used = i32(0);
  const line = shared.line;
  forRange(0, REPEAT_SLOTS, (slot) => {
    const repeat = repeatAt(slot);
    const more = repeat.count.sub(MAX_REPEATED_MESSAGES);
    repeat.count = i64(0);
    when(more.gt(0), () => {
      shared.line = repeat.line;
      subject.unitName = repeat.unitName;
      writeMessage({ fault: repeat.fault });
      writeText({ text: literal(' (repeated ') });
      writeInteger({ value: more });
      writeText({ text: select(more.eq(1), literal(' more time)\n'), literal(' more times)\n')) });
    });
  });
  subject.unitName = i64(0);
  shared.line = line;
  flushStream({ channel: errors.self });
});

/** Closes every file, sends all output, and gives the exit status. Hosts call it after an interrupt. */
export const finishRun = routine({}, i32, () => {
  closeUnitFiles({ frame: control.unit, andCallers: 1 });
  closeAbandonedFiles();
  control.unit = i32(0);
  control.unwinding = i32(0);
  when(control.tidyLines, () => endLine({ channel: terminal.self }));
  flushStream({ channel: terminal.self });
  summarizeRepeats({});
  const failed = status.failed;
  status.failed = status.exhaustions = i32(0);
  give(failed);
});

export const exitProgram = routine({}, none, () => {
  wasi.exit({ status: finishRun({}) });
});
