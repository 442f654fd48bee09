import { DIRECT_LINE, Placeholder } from '../abi/faults.js';
import { LISTED_LINE } from '../abi/layouts.js';
import {
  code,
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
} from './builder/index.js';
import { errors, flushStream, putStreamByte, terminal } from './io/streams.js';
import { control, shared, unitAt } from './state.js';
import { charAt, length, literal } from './text/text.js';

/** What the next message is about. */
export const subject = statics({ detail: 'i64', file: 'i64', unitName: 'i64' });

const offsetOf = (fault: I32): I32 => load.u16(control.messages.add(fault.shl(1)));

/** 0 for a fault that passes silently. */
export function severityOf(fault: I32): I32 {
  const offset = offsetOf(fault);
  return select(offset, load.u8(control.messages.add(offset)), 0);
}

/** Writes the fault's message to standard error, after all that the program has printed. */
export const writeMessage = routine({ fault: i32 }, none, ({ fault }) => {
  flushStream({ channel: terminal.self });
  when(length(subject.file), () => {
    writeText({ text: literal('File "') });
    writeText({ text: subject.file });
    writeText({ text: literal('": ') });
  });
  const at = mutable(control.messages.add(offsetOf(fault)).add(1));
  loopWhile(
    () => load.u8(at),
    () => {
      const byte = load.u8(at);
      increment(at);
      when(byte.is(Placeholder.line), writeLineNumber);
      when(byte.is(Placeholder.detail), () => writeText({ text: subject.detail }));
      when(byte.is(Placeholder.unit), writeUnitName);
      when(byte.is(Placeholder.lineText), writeLineText);
      when(byte.gt(code(Placeholder.lineText)), () => putStreamByte({ channel: errors.self, byte }));
    },
  );
});

function writeLineNumber(): void {
  when(
    shared.line.eq(DIRECT_LINE),
    () => writeText({ text: literal('****') }),
    () => writeInteger({ value: shared.line.toI64() }),
  );
}

function writeUnitName(): void {
  const name = select(control.unit, unitAt(control.unit).name, subject.unitName);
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
  forRange(0, length(text), (at) => putStreamByte({ channel: errors.self, byte: charAt(text, at) }));
});

export const writeInteger = routine({ value: i64 }, none, ({ value }) => {
  unless(value.below(10), () => writeInteger({ value: value.divUnsigned(10) }));
  putStreamByte({ channel: errors.self, byte: value.remUnsigned(10).low().add(code('0')) });
});
