/**
 * The ways in which bytes reach a file, each safe against interrupts or other runs. A routine that writes returns an
 * `Errno`.
 */
import { Errno, FILESTAT } from '../../../abi/wasi.js';
import {
  give,
  type I32,
  i32,
  load,
  loopWhile,
  mutable,
  routine,
  select,
  staticBytes,
  statics,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { channelAt, CONTROL_Z } from './channel.js';
import { whileAppendingAlone } from './file-service.js';
import { answer, oneVector, wasi, withRetries } from './wasi.js';

/** As the `offset` of `writeFully`, asks for an append through a descriptor that was opened for appending. */
export const END_OF_FILE = -1;

/** How far the latest `writeFully` has got. */
const progress = statics({ sent: 'i32' });

export const writeFully = routine(
  { fd: i32, address: i32, size: i32, offset: i32 },
  i32,
  ({ fd, address, size, offset }) => {
    const sent = mutable(i32(0));
    progress.sent = sent;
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
        const errno = withRetries(writeRest);
        when(errno, () => give(errno));
        unless(load.i32(answer), () => give(Errno.noSpace));
        sent.set(sent.add(load.i32(answer)));
        progress.sent = sent;
      },
    );
    give(0);
  },
);

/**
 * Appends bytes exactly once. An interrupt can end a write at any point, and the host then has the write repeated, so
 * the growth of the file is used to tell how much is already there.
 */
export const appendOnce = routine({ channel: i32, address: i32, size: i32 }, i32, ({ channel, address, size }) => {
  const file = channelAt(channel);
  const errno = wasi.stat({ fd: file.appendFd, result: answer });
  when(errno, () => give(errno));
  const now = load.i32(answer, FILESTAT.size);
  unless(file.isAppending, () => (file.appendingFrom = now));
  file.isAppending = i32(1);
  const done = now.sub(file.appendingFrom).max(0).min(size);
  give(writeFully({ fd: file.appendFd, address: address.add(done), size: size.sub(done), offset: END_OF_FILE }));
});

const word = staticBytes(4);

/** Reads up to four bytes at `offset` as a little-endian number. Any that cannot be read count as zeros. */
export const storedNumber = routine({ fd: i32, offset: i32, size: i32 }, i32, ({ fd, offset, size }) => {
  store.i32(word, 0);
  wasi.readAt({ fd, ...oneVector(word, size), offset: offset.toI64() });
  give(load.i32(word));
});

export const writeEofMarker = routine({ fd: i32, offset: i32 }, i32, ({ fd, offset }) => {
  store.u8(word, CONTROL_Z);
  give(writeFully({ fd, address: word, size: 1, offset }));
});

/**
 * Appends to a DOS text, over its Ctrl-Z, wherever other runs have moved that by now. A file that is to end with a
 * Ctrl-Z gets one after every append, since those runs tell its form by that. After a failure, only the bytes that are
 * still missing stay dirty.
 */
export const appendOverEofMarker = routine(
  { channel: i32, address: i32, size: i32 },
  i32,
  ({ channel, address, size }) => {
    const file = channelAt(channel);
    const [{ fd }, errno] = [file, mutable(i32(0))];
    const findEnd = (): void => {
      errno.set(wasi.stat({ fd, result: answer }));
      const end = load.i32(answer, FILESTAT.size);
      // A Ctrl-Z that the program itself has just printed is not an EOF marker.
      const mayHaveMarker = end.ne(0).and(end.ne(file.appendedTo));
      const last = storedNumber({ fd, offset: end.sub(1).max(0), size: 1 });
      file.appendingFrom = end.sub(mayHaveMarker.and(last.eq(CONTROL_Z)));
      file.isAppending = errno.not();
    };
    whileAppendingAlone(fd, () => {
      unless(file.isAppending, findEnd);
      when(file.isAppending, () => {
        errno.set(writeFully({ fd, address, size, offset: file.appendingFrom }));
        const { sent } = progress;
        const end = file.appendingFrom.add(sent);
        when(errno.not().and(file.endsWithEofMarker), () => errno.set(writeEofMarker({ fd, offset: end })));
        file.appendedTo = select(sent, end, 0);
        when(errno, () => (file.dirtyFrom = file.dirtyFrom.add(sent)));
      });
    });
    give(errno);
  },
);
