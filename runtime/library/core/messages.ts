/**
 * Writes a fault's message to standard error. The text comes from the dialect's table (see `encodeMessages`), and each
 * `Placeholder` in it is filled in here.
 */
import { DIRECT_LINE, Placeholder } from '../../abi/faults.js';
import { LISTED_LINE } from '../../abi/layouts.js';
import {
  code,
  type F64,
  forRange,
  type I32,
  i32,
  i64,
  increment,
  load,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  statics,
  unless,
  view,
  when,
} from '../builder/index.js';
import { putErrorByte } from './io/streams.js';
import { control, procedureName, shared } from './state.js';
import { charAt, length, literal } from './text/text.js';

/** What the next message is about. A routine sets these fields before it raises the fault. */
export const subject = statics({
  detail: 'i64',
  file: 'i64',
  unitName: 'i64',
  cause: 'i64',
  first: 'f64',
  second: 'f64',
});

export function forgetSubject(): void {
  subject.file = subject.detail = subject.cause = i64(0);
}

const offsetOf = (fault: I32): I32 => load.u16(control.messages.add(fault.shl(1)));

/** The fault's `Severity`, or 0 if the dialect lets it pass silently. */
export function severityOf(fault: I32): I32 {
  const offset = offsetOf(fault);
  return select(offset, load.u8(control.messages.add(offset)), 0);
}

/** Writes the fault's message to standard error. */
export const writeMessage = routine({ fault: i32 }, none, ({ fault }) => {
  when(length(subject.file), () => {
    writeText({ text: literal('File "') });
    writeUsersText({ text: subject.file });
    writeText({ text: literal('": ') });
  });
  const at = mutable(control.messages.add(offsetOf(fault)).add(1));
  loopWhile(
    () => load.u8(at),
    () => {
      writeOrReplace({ byte: load.u8(at) });
      increment(at);
    },
  );
});

const writeOrReplace = routine({ byte: i32 }, none, ({ byte }) => {
  when(byte.is(Placeholder.line), writeLineNumber);
  when(byte.is(Placeholder.detail), () => writeUsersText({ text: subject.detail }));
  when(byte.is(Placeholder.unit), writeUnitName);
  when(byte.is(Placeholder.lineText), writeLineText);
  when(byte.is(Placeholder.cause), writeCause);
  when(byte.is(Placeholder.first + Placeholder.second), () =>
    writeWhole(select(byte.is(Placeholder.first), subject.first, subject.second)),
  );
  when(byte.gt(code(Placeholder.second)), () => putErrorByte({ byte }));
});

function writeCause(): void {
  const { cause } = subject;
  when(length(cause), () => writeText({ text: literal(': ') }));
  forRange(0, length(cause), (at) => writeOrReplace({ byte: charAt(cause, at) }));
}

/** Beyond this the last digits of a number say nothing, and may differ with how it was rounded. */
const LARGEST_SHOWN = 1e15 - 1;

function writeWhole(value: F64): void {
  const size = value.abs();
  unless(size.le(LARGEST_SHOWN), () => writeText({ text: literal('beyond ') }));
  when(value.lt(0), () => writeText({ text: literal('-') }));
  writeInteger({ value: select(size.le(LARGEST_SHOWN), size, LARGEST_SHOWN).toI64() });
}

/** Writes text from a file or a reply, with its control characters masked so that none can command the terminal. */
export const writeUsersText = routine({ text: i64 }, none, ({ text }) => {
  const wasC2 = mutable(i32(0));
  forRange(0, length(text), (at) => {
    const byte = charAt(text, at).and(255);
    // In UTF-8 a C1 control is 0xC2 and a byte in this range. With 0xBF it is an inverted question mark.
    const shown = select(wasC2.and(byte.between(0x80, 0x9f)), i32(0xbf), byte);
    const isControl = byte.lt(code(' ')).and(byte.is('\t').not()).or(byte.eq(127));
    putErrorByte({ byte: select(isControl, i32(code('?')), shown) });
    wasC2.set(byte.eq(0xc2));
  });
});

function writeLineNumber(): void {
  when(
    shared.line.eq(DIRECT_LINE),
    () => writeText({ text: literal('****') }),
    () => writeInteger({ value: shared.line.toI64() }),
  );
}

function writeUnitName(): void {
  const name = procedureName(subject.unitName);
  when(length(name), () => {
    writeText({ text: literal(' of subprogram "') });
    writeText({ text: name });
    writeText({ text: literal('"') });
  });
}

function writeLineText(): void {
  forRange(0, control.listingLength, (index) => {
    const listed = view(LISTED_LINE, control.listing.add(index.mul(LISTED_LINE.size)));
    when(listed.number.eq(shared.line), () => {
      writeText({ text: listed.text });
      writeText({ text: literal('\n') });
    });
  });
}

export const writeText = routine({ text: i64 }, none, ({ text }) => {
  forRange(0, length(text), (at) => putErrorByte({ byte: charAt(text, at) }));
});

export const writeInteger = routine({ value: i64 }, none, ({ value }) => {
  unless(value.below(10), () => writeInteger({ value: value.divUnsigned(10) }));
  putErrorByte({ byte: value.remUnsigned(10).low().add(code('0')) });
});
