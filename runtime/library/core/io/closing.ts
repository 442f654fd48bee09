/**
 * The list of open files, and flushing and closing them. This code also runs while a fault is handled, so it never
 * raises one: it returns an `Errno`, or only reports the failure.
 */
import { UNIT } from '../../../abi/layouts.js';
import { MAX_FILE_BYTES, MAX_FILE_NUMBER } from '../../../abi/limits.js';
import { RANDOM_FILE } from '../../../abi/random-file.js';
import { Errno } from '../../../abi/wasi.js';
import {
  code,
  forRange,
  give,
  type I32,
  i32,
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
} from '../../builder/index.js';
import { free } from '../blocks.js';
import { subject } from '../messages.js';
import { report } from '../reporting.js';
import { unitAt } from '../state.js';
import { contents, literal } from '../text/text.js';
import { type Channel, channelAt, isRandom, Kind, Medium, NO_DESCRIPTOR, Writing } from './channel.js';
import { hasChangedRecords, markClean, writeChangedRecords } from './record-cache.js';
import { faultForErrno } from './streams.js';
import { wasi } from './wasi.js';
import { appendOnce, appendOverEofMarker, END_OF_FILE, storedNumber, writeEofMarker, writeFully } from './writing.js';

export const openFiles = statics({ first: 'i32' });
/** The address at which a unit's frame holds the channel of a file number. */
export const fileSlot = (frame: I32, number: I32): I32 => frame.add(number.shl(2)).add(UNIT.size);

export function forEachOpenFile(body: (file: Channel) => void): void {
  const address = mutable(openFiles.first);
  loopWhile(
    () => address,
    () => {
      const file = channelAt(i32(0).add(address));
      address.set(file.nextOpen);
      body(file);
    },
  );
}

/** The size of a record in a Multics random file. */
export const recordBytes = (file: Channel): I32 =>
  select(file.kind.eq(Kind.numbers), i32(8), file.margin.add(1).shl(1));
export const recordsBefore = (file: Channel, position: I32): I32 =>
  position.sub(RANDOM_FILE.headerBytes).max(0).divUnsigned(recordBytes(file));

const small = staticBytes(4);

/**
 * Writes the buffer's dirty range or the changed records, and returns an `Errno`. GW-BASIC's lines stay in the buffer
 * if they cannot be written, since its program may make room and go on.
 */
export const flushFile = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const { dirtyFrom, dirtyTo } = file;
  when(file.medium.ne(Medium.disk).or(dirtyTo.or(hasChangedRecords(file)).not()), () => give(0));
  const dirty = { channel, address: file.buffer.add(dirtyFrom), size: dirtyTo.sub(dirtyFrom) };
  const errno = mutable(i32(0));
  const either = (condition: I32, write: () => I32, otherwise: () => void): void =>
    when(condition, () => errno.set(write()), otherwise);
  either(
    file.kind.eq(Kind.text),
    () => appendOnce(dirty),
    () =>
      either(
        file.writing.eq(Writing.atEnd),
        () => appendOverEofMarker(dirty),
        () => errno.set(writeInPlace({ channel })),
      ),
  );
  when(errno.not().and(isRandom(file)), () => errno.set(raiseCount({ channel })));
  unless(errno, () => (file.storedSize = file.size));
  when(file.cache, () => markClean(file));
  when(errno.not().or(file.writing.eq(Writing.anywhere)), () => (file.dirtyTo = i32(0)));
  file.isAppending = i32(0);
  file.hasFailed = errno.ne(0);
  when(errno, () => (file.column = file.lease = i32(0)));
  give(errno);
});

/** Like `flushFile`, but does not return an error for bytes whose loss the program already knows of. */
export const flushOnce = routine({ channel: i32 }, i32, ({ channel }) => {
  const { hasFailed } = channelAt(channel);
  give(select(hasFailed.not(), flushFile({ channel }), 0));
});

/**
 * Writes changes where they belong. Multics has no locks, so a run that would overwrite the records that another has
 * just added fails instead.
 */
const writeInPlace = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const isOvertaken = mutable(i32(0));
  // After an interrupt, the records that have been added may be this run's own.
  when(isRandom(file).and(file.size.gt(file.storedSize)).and(file.isAppending.not()), () => {
    isOvertaken.set(storedCount(file).gt(recordsBefore(file, file.storedSize)));
    file.isAppending = isOvertaken.not();
  });
  const [{ fd, dirtyFrom, dirtyTo }, errno] = [file, mutable(i32(0))];
  when(dirtyTo.ne(0).and(isOvertaken.not()), () => {
    const [address, offset] = [file.buffer.add(dirtyFrom), file.bufferStart.add(dirtyFrom)];
    errno.set(writeFully({ fd, address, size: dirtyTo.sub(dirtyFrom), offset }));
  });
  when(hasChangedRecords(file), () =>
    errno.set(writeChangedRecords({ channel, end: select(isOvertaken, file.storedSize, MAX_FILE_BYTES) })),
  );
  unless(isOvertaken, () => give(errno));
  subject.cause = literal('another run is adding records to it');
  give(Errno.busy);
});

const storedCount = ({ fd }: Channel): I32 => storedNumber({ fd, offset: RANDOM_FILE.countOffset, size: 4 });

/**
 * Updates the record count in a random file's header after its records are written, so that the file is valid at every
 * moment. The count is never lowered, since another run may have added more. Returns an `Errno`.
 */
const raiseCount = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  when(file.size.le(file.storedSize), () => give(0));
  store.i32(small, recordsBefore(file, file.size).max(storedCount(file)));
  give(writeFully({ fd: file.fd, address: small, size: 4, offset: RANDOM_FILE.countOffset }));
});

/** Ends the lease of each open file, since other runs may have had time to change it. */
export const endLeases = routine({}, none, () => forEachOpenFile((file) => (file.lease = i32(0))));

/** Drops one reference to a channel, and closes the file if that was the last. */
export const releaseFile = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  when(channel.not().or(file.medium.eq(Medium.stream)), give);
  file.users = file.users.sub(1);
  unless(file.users, () => closeFile({ channel }));
});

/** Finishes with the files whose closing an interrupt has cut short. */
export function closeAbandonedFiles(): void {
  forEachOpenFile((file) => unless(file.users, () => closeFile({ channel: file.self })));
}

/** Writes all that is left, and closes the descriptors. Returns any `Errno` that the program has not been told of. */
export const finishFile = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  when(file.fd.eq(NO_DESCRIPTOR), () => give(0));
  const errno = mutable(flushOnce({ channel }));
  const attempt = (result: I32): void => errno.set(select(errno.not(), result, errno));
  const { fd, appendFd, column } = file;
  when(file.endsWithEofMarker.and(file.hasFailed.not()), () => {
    when(
      file.writing.eq(Writing.atEnd),
      () => unless(file.appendedTo, () => attempt(appendOverEofMarker({ channel, address: 0, size: 0 }))),
      () => attempt(writeEofMarker({ fd, offset: file.size })),
    );
  });
  file.fd = i32(NO_DESCRIPTOR);
  when(column.ne(0).and(file.kind.ne(Kind.bytes)), () => {
    store.u8(small, code('\n'));
    attempt(writeFully({ fd: appendFd, address: small, size: 1, offset: END_OF_FILE }));
  });
  when(appendFd, () => attempt(wasi.close({ fd: appendFd })));
  attempt(wasi.close({ fd }));
  give(errno);
});

export const closeFile = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  const errno = finishFile({ channel });
  when(errno, () => {
    subject.file = contents(file.name);
    report({ fault: faultForErrno(errno) });
  });
  when(openFiles.first.eq(channel), () => (openFiles.first = file.nextOpen));
  forEachOpenFile((other) => when(other.nextOpen.eq(channel), () => (other.nextOpen = file.nextOpen)));
  for (const block of [file.name, file.path, file.switchName, file.buffer, file.cache, file.line, channel])
    free({ block });
});

export const closeUnitFiles = routine({ frame: i32, andCallers: i32 }, none, ({ frame, andCallers }) => {
  const unit = mutable(frame);
  loopWhile(
    () => unit.ne(0).and(openFiles.first.ne(0)),
    () => {
      forRange(1, MAX_FILE_NUMBER + 1, (number) => {
        const channel = load.i32(fileSlot(unit, number));
        store.i32(fileSlot(unit, number), 0);
        releaseFile({ channel });
      });
      unit.set(select(andCallers, unitAt(unit).caller, 0));
    },
  );
});
