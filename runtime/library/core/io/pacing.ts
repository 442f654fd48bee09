/**
 * Decides when output goes to a terminal: at the end of each statement, so that a person sees it at once. On wasmer the
 * terminal may really be a file or a pipe, and writes are slow. There a flood, which nobody could read as it comes, is
 * sent in pieces. Output from any other line, such as a note that the next stage has begun, still goes at once.
 */
import { record } from '../../../abi/record.js';
import { Clock } from '../../../abi/wasi.js';
import {
  give,
  type I64,
  i32,
  load,
  none,
  routine,
  staticBytes,
  statics,
  unless,
  view,
  when,
} from '../../builder/index.js';
import { flushStream } from '../ending.js';
import { shared } from '../state.js';
import { answer, host, wasi } from './wasi.js';

/** A burst of output ends with a pause of this many nanoseconds. Nor is a flood held back for longer while it lasts. */
const PAUSE = 20e6;
/** A line that has printed more often than this in one burst is flooding. */
const FLOOD = 100;

/** A hash table of the lines that have printed. Two that collide only count for less. */
const PRINTER = record({ line: 'i32', burst: 'i32', count: 'i32' });
const PRINTERS = 251;
const printers = staticBytes(PRINTERS * PRINTER.size);
const pace = statics({ printedAt: 'i64', sentAt: 'i64', burst: 'i32' });

function now(): I64 {
  wasi.clock({ id: Clock.monotonic, precision: 1000, result: answer });
  return load.i64(answer);
}

/** Call this when a statement has printed to a terminal. */
export const showOutput = routine({ channel: i32 }, none, ({ channel }) => {
  when(host.isWasmer, () => {
    const [time, { line }] = [now(), shared];
    const burst = pace.burst.add(time.sub(pace.printedAt).ge(PAUSE));
    Object.assign(pace, { burst, printedAt: time });
    const printer = view(PRINTER, line.remUnsigned(PRINTERS).mul(PRINTER.size).add(printers));
    unless(printer.line.eq(line).and(printer.burst.eq(burst)), () => Object.assign(printer, { line, burst, count: 0 }));
    printer.count = printer.count.add(printer.count.le(FLOOD));
    when(printer.count.gt(FLOOD).and(time.sub(pace.sentAt).lt(PAUSE)), give);
    pace.sentAt = time;
  });
  flushStream({ channel });
});
