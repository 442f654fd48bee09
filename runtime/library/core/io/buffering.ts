/**
 * A channel's buffer, which holds one range of the file at a time. Callers read and write in the buffer itself:
 *
 *     load.u8(fetch({ channel, count: 1 }));                             // Read a byte.
 *     store.u8(reach(file, 1), byte); commit(file, 1);                   // Write one.
 *
 * An access outside the range flushes the buffer, and moves it to the position. Between two flushes, each write to a
 * file on disk must follow the one before: scattered ones are for `records.ts`.
 */
import { type Fault, faultCode } from '../../../abi/faults.js';
import { MAX_FILE_BYTES } from '../../../abi/limits.js';
import { Errno } from '../../../abi/wasi.js';
import {
  copyBytes,
  give,
  type I32,
  i32,
  type I64,
  increment,
  load,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  unless,
  when,
} from '../../builder/index.js';
import { capacityOf, free } from '../blocks.js';
import { flushStream } from '../ending.js';
import { raiseFault } from '../faults.js';
import { allocate, allocateSpare } from '../heap.js';
import { subject } from '../messages.js';
import { contents, length, literal, slice } from '../text/text.js';
import { type Channel, channelAt, Kind, Medium, NO_DESCRIPTOR, Writing } from './channel.js';
import { endLeases, flushFile, flushOnce, forEachOpenFile } from './closing.js';
import { OVERRUN, storePrintable } from './printable.js';
import { faultForErrno, terminal } from './streams.js';
import { answer, oneVector, wasi, withRetries } from './wasi.js';

/** A file's buffer can hold any one record of Multics's, and the most that is printed in one piece. */
export const BUFFER_BYTES = 16_384;
/** On some hosts a call costs as much as copying this many bytes, so a file that is read in order gets them at once. */
export const LONG_READ_BYTES = 2 ** 17;

/** Raises a fault whose message names the file. */
export function failFile(file: Channel, fault: Fault | I32, cause?: I64): void {
  subject.file = contents(file.name);
  if (cause) subject.cause = cause;
  raiseFault({ fault: typeof fault === 'string' ? faultCode(fault) : fault });
  give();
}

/** Raises a fault of reading too far. A missing file reads as empty, so the message says if that is the reason. */
export function failPastEnd(file: Channel, fault: Fault): void {
  const isMissing = file.medium.eq(Medium.disk).and(file.fd.eq(NO_DESCRIPTOR));
  failFile(file, fault, select(isMissing, literal('the file does not exist'), 0));
}

export const writeOpenFiles = routine({}, none, () => {
  forEachOpenFile((file) => checkErrno(file, flushOnce({ channel: file.self })));
});

/** Synchronizes with other runs: they will see what this one has written, and it will see what they have. */
export const flushOpenFiles = routine({}, none, () => {
  endLeases({});
  writeOpenFiles({});
});

/**
 * Call this before waiting on a stream or a pipe. Whoever is at its other end may be waiting for the output, and the
 * wait may end in a hang-up.
 */
export const prepareToWait = routine({}, none, () => {
  flushStream({ channel: terminal.self });
  flushOpenFiles({});
});

export function checkErrno(file: Channel, errno: I32): void {
  when(errno, () => failFile(file, faultForErrno(errno)));
}

const isInBuffer = (file: Channel, offset: I32): I32 =>
  offset.below(file.bufferLength.add(1)).or(file.medium.eq(Medium.stream));

/** Emits code that makes room in the buffer for `count` bytes at the channel's position, and yields their address. */
export function reach(file: Channel, count: I32 | number): I32 {
  const offset = file.position.sub(file.bufferStart);
  unless(isInBuffer(file, offset).and(offset.add(count).le(file.capacity)), () =>
    moveBuffer({ channel: file.self, count }),
  );
  return file.buffer.add(file.position).sub(file.bufferStart);
}

/**
 * Makes room for `count` bytes at the position: a stream is sent, a file in memory grows, and one on disk is reread.
 */
const moveBuffer = routine({ channel: i32, count: i32 }, none, ({ channel, count }) => {
  const file = channelAt(channel);
  when(file.medium.eq(Medium.stream), () => {
    flushStream({ channel });
    give();
  });
  when(file.position.add(count).gt(MAX_FILE_BYTES), () => failFile(file, 'diskFull'));
  when(file.medium.eq(Medium.memory), () => {
    doubleBuffer({ channel });
    give();
  });
  const appends = file.kind.eq(Kind.text).or(file.writing.eq(Writing.atEnd));
  when(appends, () => when(flushWholeLines({ channel, count }), give));
  checkErrno(file, flushFile({ channel }));
  when(file.medium.eq(Medium.void), () => (file.size = i32(0)));
  const isReadingOn = file.bufferLength.ge(BUFFER_BYTES).and(file.position.eq(file.bufferStart.add(file.bufferLength)));
  file.bufferStart = file.position;
  file.bufferLength = file.dirtyTo = i32(0);
  const size = mutable(file.size.sub(file.position).max(0));
  when(
    isReadingOn.and(size.gt(BUFFER_BYTES)),
    () => size.set(size.min(widenBuffer({ channel }))),
    () => size.set(size.min(BUFFER_BYTES)),
  );
  readFully({ channel, address: file.buffer, size, offset: file.position });
  file.bufferLength = size;
});

/** Gives an empty buffer room for a long read, if memory can be spared. Returns the room that it has. */
const widenBuffer = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const old = file.buffer;
  when(capacityOf(old).lt(LONG_READ_BYTES), () => {
    const buffer = allocateSpare({ bytes: LONG_READ_BYTES + OVERRUN, held: 0 });
    unless(buffer, () => give(BUFFER_BYTES));
    file.buffer = buffer;
    free({ block: old });
  });
  give(LONG_READ_BYTES);
});

/** Reads `size` bytes that the file should have at `offset`. */
export const readFully = routine(
  { channel: i32, address: i32, size: i32, offset: i32 },
  none,
  ({ channel, address, size, offset }) => {
    const [file, held] = [channelAt(channel), mutable(i32(0))];
    const readRest = (): I32 =>
      wasi.readAt({ fd: file.fd, ...oneVector(address.add(held), size.sub(held)), offset: offset.add(held).toI64() });
    loopWhile(
      () => held.lt(size),
      () => {
        checkErrno(file, withRetries(readRest));
        unless(load.i32(answer), () => failFile(file, 'ioError', literal('the file has become shorter')));
        increment(held, load.i32(answer));
      },
    );
  },
);

const doubleBuffer = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  const buffer = allocate({ bytes: file.capacity.shl(1).add(OVERRUN) });
  copyBytes(buffer, file.buffer, file.size);
  free({ block: file.buffer });
  file.buffer = buffer;
  file.capacity = file.capacity.shl(1);
});

/**
 * Makes room to print `count` more bytes, but holds back the unfinished line, so that what another run appends cannot
 * land in the middle of it. Returns whether that made enough room.
 */
const flushWholeLines = routine({ channel: i32, count: i32 }, i32, ({ channel, count }) => {
  const file = channelAt(channel);
  const { buffer, dirtyFrom, dirtyTo, position } = file;
  unless(dirtyTo.ne(0).and(position.eq(file.bufferStart.add(dirtyTo))), () => give(0));
  const end = mutable(dirtyTo);
  loopWhile(
    () => end.gt(dirtyFrom).and(load.u8(buffer.add(end).sub(1)).is('\n').not()),
    () => increment(end, -1),
  );
  const kept = dirtyTo.sub(end);
  when(kept.add(count).gt(file.capacity), () => give(0));
  file.dirtyTo = end;
  const errno = flushFile({ channel });
  when(file.dirtyTo, () => (file.dirtyTo = dirtyTo));
  checkErrno(file, errno);
  copyBytes(buffer, buffer.add(end), kept);
  Object.assign(file, { bufferStart: position.sub(kept), bufferLength: kept, dirtyFrom: 0, dirtyTo: kept });
  give(1);
});

/** Reads up to `size` bytes from a stream or a pipe. Returns their number, which is 0 at the end. */
export const receive = routine({ channel: i32, address: i32, size: i32 }, i32, ({ channel, address, size }) => {
  const file = channelAt(channel);
  prepareToWait({});
  const errno = withRetries(() => wasi.read({ fd: file.fd, ...oneVector(address, size) }));
  when(errno.eq(Errno.badDescriptor), () => give(0));
  checkErrno(file, errno);
  give(load.i32(answer));
});

/** Adds to what has been read of a named pipe. Returns 0 if there was no more. */
export const readMoreOfPipe = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  unless(file.isPipe.and(file.medium.eq(Medium.memory)), () => give(0));
  when(file.size.eq(file.capacity), () => doubleBuffer({ channel }));
  const count = receive({ channel, address: file.buffer.add(file.size), size: file.capacity.sub(file.size) });
  file.bufferLength = file.size = file.size.add(count);
  give(count);
});

/** Emits code that accounts for `count` bytes stored at the address from `reach`, and moves the position past them. */
export function commit(file: Channel, count: I32 | number): void {
  const { position } = file;
  file.position = position.add(count);
  when(file.medium.ne(Medium.stream), () => {
    const [offset, { dirtyTo }] = [position.sub(file.bufferStart), file];
    file.hasFailed = i32(0);
    file.dirtyFrom = select(dirtyTo, file.dirtyFrom, offset);
    file.dirtyTo = offset.add(count);
    file.bufferLength = file.bufferLength.max(offset.add(count));
    file.size = file.size.max(position.add(count));
  });
}

/** Emits code that appends as much of `text` as is printable and fits in the buffer, and yields how much that is. */
export function appendPrintable(file: Channel, text: I64, takesHigh: I32 | number): I32 {
  const offset = file.position.sub(file.bufferStart);
  const [room, count] = [file.capacity.sub(offset), mutable(i32(0))];
  when(isInBuffer(file, offset).and(room.gt(0)), () => {
    const fitting = slice(text, 0, length(text).min(room));
    count.set(storePrintable({ target: file.buffer.add(offset), text: fitting, takesHigh }));
    when(count, () => commit(file, count));
  });
  return count;
}

/** Returns the address of the next `count` bytes, which the file must have, and moves the position past them. */
export const fetch = routine({ channel: i32, count: i32 }, i32, ({ channel, count }) => {
  const file = channelAt(channel);
  const offset = file.position.sub(file.bufferStart);
  when(offset.lt(0).or(offset.add(count).gt(file.bufferLength)), () => moveBuffer({ channel, count }));
  file.position = file.position.add(count);
  give(file.buffer.add(file.position).sub(count).sub(file.bufferStart));
});
