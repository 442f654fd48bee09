import { UNIT } from '../../abi/layouts.js';
import { MAX_FILE_NUMBER } from '../../abi/limits.js';
import { RANDOM_FILE } from '../../abi/random-file.js';
import { Errno, FILESTAT } from '../../abi/wasi.js';
import { free } from '../blocks.js';
import {
  buffer,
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
  statics,
  store,
  unless,
  when,
} from '../builder/index.js';
import { subject } from '../messages.js';
import { report } from '../reporting.js';
import { unitAt } from '../state.js';
import { contents } from '../text/text.js';
import { type Channel, channelAt, CONTROL_Z, Kind, Medium, NO_DESCRIPTOR } from './channel.js';
import { faultForErrno } from './streams.js';
import { answer, oneVector, patiently, wasi } from './wasi.js';

/** Getting a file's bytes to the disk. Nothing here raises a fault, since it runs while one is being handled. */

export const openFiles = statics({ first: 'i32' });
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

export const recordBytes = (file: Channel): I32 =>
  select(file.kind.eq(Kind.numbers), i32(8), file.margin.add(1).shl(1));
export const recordsBefore = (file: Channel, position: I32): I32 =>
  position.sub(RANDOM_FILE.headerBytes).max(0).divUnsigned(recordBytes(file));

/** For `writeFully`, the end of the file as it is at that moment. */
const END_OF_FILE = -1;

const writeFully = routine({ fd: i32, address: i32, size: i32, offset: i32 }, i32, ({ fd, address, size, offset }) => {
  const sent = mutable(i32(0));
  const writeRest = (): I32 => {
    const [rest, errno] = [{ fd, ...oneVector(address.add(sent), size.sub(sent)) }, mutable(i32(0))];
    when(
      offset.eq(END_OF_FILE),
      () => errno.set(wasi.write(rest)),
      () => errno.set(wasi.writeAt({ ...rest, offset: offset.add(sent).toI64() })),
    );
    return errno;
  };
  loopWhile(
    () => sent.lt(size),
    () => {
      const errno = patiently(writeRest);
      when(errno, () => give(errno));
      unless(load.i32(answer), () => give(Errno.noSpace));
      sent.set(sent.add(load.i32(answer)));
    },
  );
  give(0);
});

const small = buffer(4);

/** Gives an `Errno`. A random file's count is written after its records, so the file is whole at every moment. */
export const flushFile = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const { fd, dirtyFrom, dirtyTo } = file;
  when(file.medium.ne(Medium.disk).or(dirtyTo.not()), () => give(0));
  const dirty = { address: file.window.add(dirtyFrom), size: dirtyTo.sub(dirtyFrom) };
  const errno = mutable(i32(0));
  when(
    file.kind.eq(Kind.text),
    () => errno.set(appendOnce({ channel, ...dirty })),
    () => errno.set(writeFully({ fd, ...dirty, offset: file.windowStart.add(dirtyFrom) })),
  );
  when(errno.not().and(file.kind.ge(Kind.numbers)), () => {
    store.i32(small, recordsBefore(file, file.size));
    when(file.windowStart.not(), () => store.i32(file.window, load.i32(small), RANDOM_FILE.countOffset));
    errno.set(writeFully({ fd, address: small, size: 4, offset: RANDOM_FILE.countOffset }));
  });
  file.dirtyTo = file.isAppending = i32(0);
  when(errno, () => (file.column = i32(0)));
  give(errno);
});

/** An interrupt can end a write at any point, and the host then has it made again. The file's size shows how far it got. */
const appendOnce = routine({ channel: i32, address: i32, size: i32 }, i32, ({ channel, address, size }) => {
  const file = channelAt(channel);
  const errno = wasi.stat({ fd: file.appendFd, result: answer });
  when(errno, () => give(errno));
  const now = load.i32(answer, FILESTAT.size);
  unless(file.isAppending, () => (file.appendingFrom = now));
  file.isAppending = i32(1);
  const done = now.sub(file.appendingFrom).max(0).min(size);
  give(writeFully({ fd: file.appendFd, address: address.add(done), size: size.sub(done), offset: END_OF_FILE }));
});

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

export const closeFile = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  when(file.fd.ne(NO_DESCRIPTOR), () => {
    const errno = mutable(flushFile({ channel }));
    const attempt = (result: I32): void => errno.set(select(errno.not(), result, errno));
    const { fd, appendFd, column } = file;
    file.fd = i32(NO_DESCRIPTOR);
    when(file.endsWithMark, () => {
      store.u8(small, CONTROL_Z);
      attempt(writeFully({ fd, address: small, size: 1, offset: file.size }));
    });
    when(column.ne(0).and(file.kind.ne(Kind.bytes)), () => {
      store.u8(small, code('\n'));
      attempt(writeFully({ fd: appendFd, address: small, size: 1, offset: END_OF_FILE }));
    });
    when(appendFd, () => attempt(wasi.close({ fd: appendFd })));
    attempt(wasi.close({ fd }));
    when(errno, () => {
      subject.file = contents(file.name);
      report({ fault: faultForErrno(errno) });
    });
  });
  when(openFiles.first.eq(channel), () => (openFiles.first = file.nextOpen));
  forEachOpenFile((other) => when(other.nextOpen.eq(channel), () => (other.nextOpen = file.nextOpen)));
  for (const block of [file.name, file.path, file.switchName, file.window, file.line, channel]) free({ block });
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
