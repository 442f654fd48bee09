import { UNIT } from '../../abi/layouts.js';
import { MAX_FILE_NUMBER } from '../../abi/limits.js';
import { RANDOM_FILE } from '../../abi/random-file.js';
import { Errno } from '../../abi/wasi.js';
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
import { report } from '../faults.js';
import { free } from '../heap.js';
import { subject } from '../messages.js';
import { unitAt } from '../state.js';
import { contents } from '../text/text.js';
import { type Channel, channelAt, Kind, Medium, NO_DESCRIPTOR } from './channel.js';
import { faultForErrno } from './streams.js';
import { answer, oneVector, wasi } from './wasi.js';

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

const writeFully = routine({ fd: i32, address: i32, size: i32, offset: i32 }, i32, ({ fd, address, size, offset }) => {
  const sent = mutable(i32(0));
  loopWhile(
    () => sent.lt(size),
    () => {
      const errno = wasi.writeAt({
        fd,
        ...oneVector(address.add(sent), size.sub(sent)),
        offset: offset.add(sent).toI64(),
      });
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
  const address = file.window.add(dirtyFrom);
  const errno = mutable(
    writeFully({ fd, address, size: dirtyTo.sub(dirtyFrom), offset: file.windowStart.add(dirtyFrom) }),
  );
  when(errno.not().and(file.kind.ge(Kind.numbers)), () => {
    store.i32(small, recordsBefore(file, file.size));
    when(file.windowStart.not(), () => store.i32(file.window, load.i32(small), RANDOM_FILE.countOffset));
    errno.set(writeFully({ fd, address: small, size: 4, offset: RANDOM_FILE.countOffset }));
  });
  file.dirtyTo = i32(0);
  when(errno, () => (file.column = i32(0)));
  give(errno);
});

export const releaseFile = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  when(channel.not().or(file.medium.eq(Medium.stream)), give);
  file.users = file.users.sub(1);
  when(file.users, give);
  when(file.fd.ne(NO_DESCRIPTOR), () => {
    const errno = mutable(flushFile({ channel }));
    when(file.column, () => {
      store.u8(small, code('\n'));
      errno.set(writeFully({ fd: file.fd, address: small, size: 1, offset: file.size }));
    });
    const closing = wasi.close({ fd: file.fd });
    when(errno.or(closing), () => {
      subject.file = contents(file.name);
      report({ fault: faultForErrno(select(errno.not(), closing, errno)) });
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
