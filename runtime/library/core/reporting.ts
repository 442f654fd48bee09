/**
 * Decides whether and when a fault's message is shown. A message that repeats at one line is shown a few times, then
 * only counted, and the count is given at the end. Nothing here ends the run, so it may be used while the run is
 * ending.
 */
import { DIRECT_LINE, Severity } from '../../abi/faults.js';
import { Tidying } from '../../abi/layouts.js';
import { MAX_REPEATED_MESSAGES } from '../../abi/limits.js';
import { record } from '../../abi/record.js';
import { Errno } from '../../abi/wasi.js';
import {
  forRange,
  give,
  type I32,
  i32,
  i64,
  ifScreen,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  statics,
  unless,
  view,
  when,
} from '../builder/index.js';
import { endLine, errors, faultForErrno, sendStream, terminal } from './io/streams.js';
import { forgetSubject, severityOf, subject, writeInteger, writeMessage, writeText } from './messages.js';
import { control, procedureName, shared } from './state.js';
import { literal } from './text/text.js';

/** How the run has fared so far. */
export const status = statics({ failed: 'i32', exhaustions: 'i32', isOutputLost: 'i32' });

/** Shows a fault's message after all that the program has printed, unless the message has been shown often enough. */
export const report = routine({ fault: i32 }, none, ({ fault }) => {
  const severity = severityOf(fault);
  when(severity.eq(Severity.fatal), () => (status.failed = i32(1)));
  when(severity, () => {
    const times = mutable(i32(1));
    // Lines typed in direct mode have no numbers to tell them apart by, so their repeats are not counted.
    when(severity.ne(Severity.dialogue).and(shared.line.ne(DIRECT_LINE)), () => times.set(countRepeat({ fault })));
    when(times.le(MAX_REPEATED_MESSAGES), () => {
      // GW-BASIC's "Overflow" and the like appear at the cursor, and end the line themselves.
      when(
        control.tidyLines.eq(Tidying.fatalOnly).and(severity.eq(Severity.dialogue)),
        () => (terminal.column = i32(0)),
      );
      when(control.tidyLines, () => endLine({ channel: terminal.self }));
      when(deliverOutput({}), () => {
        writeMessage({ fault });
        when(severity.ne(Severity.dialogue), () => writeText({ text: literal('\n') }));
        ifScreen((screen) =>
          when(severity.eq(Severity.dialogue), () => screen.showMessage(errors.buffer, errors.position)),
        );
        sendStream({ channel: errors.self });
      });
    });
  });
  forgetSubject();
});

/** An entry of the hash table that counts each fault at each line. */
const REPEAT = record({ fault: 'i32', line: 'i32', unitName: 'i64', count: 'i64' });
const REPEAT_SLOTS = 1024;
const repeats = staticBytes(REPEAT_SLOTS * REPEAT.size);
const repeatAt = (slot: I32) =>
  view(
    REPEAT,
    slot
      .and(REPEAT_SLOTS - 1)
      .mul(REPEAT.size)
      .add(repeats),
  );
const tally = statics({ used: 'i32' });

/** Counts the fault at the current line. Returns 1, or a number past the limit once it has happened too often. */
const countRepeat = routine({ fault: i32 }, i32, ({ fault }) => {
  const unitName = procedureName(i64(0));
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

/** Reports how often each message was held back, and resets the counts. */
export const summarizeRepeats = routine({}, none, () => {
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
  sendStream({ channel: errors.self });
});

/**
 * Sends what the program has printed, and returns whether that worked. A reader that has gone, as after `| head`, gets
 * no message.
 */
export const deliverOutput = routine({}, i32, () => {
  const errno = sendStream({ channel: terminal.self });
  unless(errno, () => give(1));
  status.isOutputLost = i32(1);
  terminal.column = i32(0);
  // wasmtime reports a closed pipe as a general I/O error.
  const hasReaderGone = errno.eq(Errno.brokenPipe).or(errno.eq(Errno.io).and(terminal.isPipe));
  unless(hasReaderGone, () => report({ fault: faultForErrno(errno) }));
  give(0);
});
