/** Making channels, and getting descriptors for them. Each family adds its own rules in its `files/opening.ts`. */
import { faultCode } from '../../../abi/faults.js';
import { Errno, FILESTAT, OPEN_CREATE } from '../../../abi/wasi.js';
import { give, type I32, i32, i64, load, none, routine, select, store, when } from '../../builder/index.js';
import { allocate, allocateZeroed } from '../heap.js';
import { control } from '../state.js';
import { copyString } from '../text/strings.js';
import { contents, literal } from '../text/text.js';
import { BUFFER_BYTES, checkErrno, failFile, prepareToWait } from './buffering.js';
import { CHANNEL, type Channel, channelAt, Medium, NO_DESCRIPTOR } from './channel.js';
import { forEachOpenFile, openFiles } from './closing.js';
import { Access, openPath } from './paths.js';
import { OVERRUN } from './printable.js';
import { faultForErrno } from './streams.js';
import { answer, wasi } from './wasi.js';

/**
 * Makes a channel with no descriptor yet. Its address goes into `slot` first, so that it is closed with its unit even
 * if opening it fails.
 */
export const newChannel = routine({ slot: i32, name: i64 }, i32, ({ slot, name }) => {
  const file = channelAt(allocateZeroed({ bytes: CHANNEL.size }));
  file.medium = i32(Medium.disk);
  file.fd = i32(NO_DESCRIPTOR);
  file.users = i32(1);
  file.margin = control.margin;
  file.nextOpen = openFiles.first;
  openFiles.first = file.self;
  store.i32(slot, file.self);
  file.name = copyString({ block: 0, text: name });
  file.buffer = allocate({ bytes: BUFFER_BYTES + OVERRUN });
  file.capacity = i32(BUFFER_BYTES);
  give(file.self);
});

/** Visits the other channels that have the same file open, under any name. */
export function forEachSharer(file: Channel, body: (other: Channel) => void): void {
  forEachOpenFile((other) => {
    const isSame = other.device.eq(file.device).and(other.inode.eq(file.inode));
    const areOnDisk = other.fd.ne(NO_DESCRIPTOR).and(other.medium.eq(Medium.disk)).and(file.medium.eq(Medium.disk));
    when(other.self.ne(file.self).and(areOnDisk).and(isSame), () => body(other));
  });
}

/** Sets `isShared` on the channel and on the others that have its file open, if there are any. */
export const noteSharing = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  file.isShared = i32(0);
  forEachSharer(file, (other) => (other.isShared = file.isShared = i32(1)));
});

export const isDenial = (errno: I32): I32 =>
  errno.eq(Errno.access).or(errno.eq(Errno.notPermitted)).or(errno.eq(Errno.readOnly));

export const failToOpen = routine({ channel: i32, errno: i32 }, none, ({ channel, errno }) => {
  const file = channelAt(channel);
  const because = (condition: I32, cause: string): void =>
    when(condition, () => failFile(file, 'cannotOpen', literal(cause)));
  when(errno.eq(Errno.notCapable), () => failFile(file, 'fileNotAllowed'));
  when(errno.eq(Errno.nameTooLong).or(errno.eq(Errno.invalid)), () => failFile(file, 'fileName'));
  when(faultForErrno(errno).eq(faultCode('diskFull')), () => failFile(file, 'diskFull'));
  because(isDenial(errno), 'permission denied');
  because(errno.eq(Errno.noEntry).or(errno.eq(Errno.notDirectory)), 'its folder does not exist');
  because(errno.eq(Errno.isDirectory), 'it is a folder');
  because(errno.eq(Errno.loop), 'its links go round in a circle');
  failFile(file, 'cannotOpen');
});

/** Takes the descriptor that `openPath` has left at `answer`, or raises a fault for its `errno`. */
export const adoptDescriptor = routine({ channel: i32, errno: i32 }, none, ({ channel, errno }) => {
  const file = channelAt(channel);
  when(errno, () => failToOpen({ channel, errno }));
  file.fd = load.i32(answer);
  checkErrno(file, wasi.stat({ fd: file.fd, result: answer }));
  file.device = load.i64(answer, FILESTAT.device);
  file.inode = load.i64(answer, FILESTAT.inode);
  noteSharing({ channel });
});

export const openDescriptor = (file: Channel, access: I32 | number, { flags = 0, fdFlags = 0 } = {}): I32 =>
  openPath({ path: contents(file.path), flags, fdFlags, access });
export const accessToWrite = (file: Channel): I32 => select(file.isPipe, i32(Access.write), Access.both);

/** Readies a channel for writing: refuses a read-only file, and creates one that does not exist yet. */
export const createFile = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  when(file.readOnly.ne(0), () => failFile(file, 'fileReadOnly', file.readOnly));
  when(file.medium.ne(Medium.disk).or(file.fd.ne(NO_DESCRIPTOR)), give);
  when(file.isPipe, () => prepareToWait({}));
  adoptDescriptor({ channel, errno: openDescriptor(file, accessToWrite(file), { flags: OPEN_CREATE }) });
  // The new file may be one that another channel has not found yet.
  forEachOpenFile((other) => when(other.fd.eq(NO_DESCRIPTOR), () => (other.isShared = i32(1))));
});
