import { faultCode } from '../../../abi/faults.js';
import { MAX_FILE_BYTES, MAX_MARGIN } from '../../../abi/limits.js';
import { RANDOM_FILE, RecordKind } from '../../../abi/random-file.js';
import { Errno, FD_APPEND, FILESTAT, FileType, OPEN_CREATE } from '../../../abi/wasi.js';
import {
  forRange,
  give,
  type I32,
  i32,
  i64,
  load,
  loop,
  mutable,
  none,
  routine,
  select,
  store,
  unless,
  when,
  wide,
} from '../../builder/index.js';
import { allocate, allocateZeroed } from '../heap.js';
import { control } from '../state.js';
import { copyString } from '../text/strings.js';
import { contents, isText, literal } from '../text/text.js';
import {
  CHANNEL,
  type Channel,
  channelAt,
  CONTROL_Z,
  Encoding,
  FULL_LEASE,
  Kind,
  Medium,
  NO_DESCRIPTOR,
} from './channel.js';
import { forEachOpenFile, openFiles, recordBytes } from './closing.js';
import { encodingOfFile } from './encodings.js';
import { isExportName } from './csv-output.js';
import { Access, hostPath, isNamedPipe, openPath } from './paths.js';
import { faultForErrno } from './streams.js';
import { answer, wasi } from './wasi.js';
import { checkErrno, failFile, fetch, flushOpenFiles, WINDOW_BYTES } from './buffering.js';

export const MAGIC_WORD = RANDOM_FILE.magic.reduce(
  (word, byte, index) => word | (BigInt(byte) << BigInt(8 * index)),
  0n,
);
export const numericKind = (): I32 => select(control.extended, i32(RecordKind.extended), RecordKind.single);

/** The channel is put in `slot` first, so that it is closed with its unit even if opening it fails. */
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
  file.window = allocate({ bytes: 2 * WINDOW_BYTES });
  file.capacity = i32(WINDOW_BYTES);
  give(file.self);
});

export const openNamed = routine({ slot: i32, name: i64, path: i64 }, none, ({ slot, name, path }) => {
  const file = channelAt(newChannel({ slot, name }));
  when(isText(path, '*'), () => {
    file.medium = i32(Medium.memory);
    give();
  });
  file.path = hostPath({ name: path });
  file.isExport = isExportName({ name: path });
  when(file.isExport, () => (file.margin = i32(0)));
  findFile({ channel: file.self });
});

/** Visits the other channels that have the same file open, under any name. */
export function forEachSharer(file: Channel, body: (other: Channel) => void): void {
  forEachOpenFile((other) => {
    const isSame = other.device.eq(file.device).and(other.inode.eq(file.inode));
    const areOnDisk = other.fd.ne(NO_DESCRIPTOR).and(other.medium.eq(Medium.disk)).and(file.medium.eq(Medium.disk));
    when(other.self.ne(file.self).and(areOnDisk).and(isSame), () => body(other));
  });
}

/** Marks the channel and those that share its file, if there are any. */
export const noteSharing = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  file.isShared = i32(0);
  forEachSharer(file, (other) => (other.isShared = file.isShared = i32(1)));
});

export const isDenial = (errno: I32): I32 =>
  errno.eq(Errno.access).or(errno.eq(Errno.notPermitted)).or(errno.eq(Errno.readOnly));

const failToOpen = routine({ channel: i32, errno: i32 }, none, ({ channel, errno }) => {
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

/** Takes the descriptor that `openPath` has left, unless it gave an error. */
const adoptDescriptor = routine({ channel: i32, errno: i32 }, none, ({ channel, errno }) => {
  const file = channelAt(channel);
  when(errno, () => failToOpen({ channel, errno }));
  file.fd = load.i32(answer);
  checkErrno(file, wasi.stat({ fd: file.fd, result: answer }));
  file.device = load.i64(answer, FILESTAT.device);
  file.inode = load.i64(answer, FILESTAT.inode);
  noteSharing({ channel });
});

const open = (file: Channel, access: I32 | number, { flags = 0, fdFlags = 0 } = {}): I32 =>
  openPath({ path: contents(file.path), flags, fdFlags, access });
const accessToWrite = (file: Channel): I32 => select(file.isPipe, i32(Access.write), Access.both);

/** Opens the channel's file if there is one by now. */
export const findFile = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  file.isPipe = isNamedPipe({ path: contents(file.path) });
  when(file.isPipe, give);
  const errno = mutable(open(file, Access.both));
  when(errno.eq(Errno.noEntry), give);
  when(isDenial(errno).or(errno.eq(Errno.notCapable)), () => {
    file.readOnly = literal('permission denied');
    errno.set(open(file, Access.read));
  });
  adoptDescriptor({ channel, errno });
  examine({ channel });
});

/** Before reading: opens a named pipe that has no direction yet. */
export const connectPipe = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  unless(file.isPipe.and(file.fd.eq(NO_DESCRIPTOR)), give);
  flushOpenFiles({});
  adoptDescriptor({ channel, errno: open(file, Access.read) });
  Object.assign(file, { medium: Medium.memory, kind: Kind.text, isShared: 0 });
  file.readOnly = literal('it is a pipe that is being read');
});

export const createFile = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  when(file.readOnly.ne(0), () => failFile(file, 'fileReadOnly', file.readOnly));
  when(file.medium.ne(Medium.disk).or(file.fd.ne(NO_DESCRIPTOR)), give);
  adoptDescriptor({ channel, errno: open(file, accessToWrite(file), { flags: OPEN_CREATE }) });
  // It may be the file that another channel has not found yet.
  forEachOpenFile((other) => when(other.fd.eq(NO_DESCRIPTOR), () => (other.isShared = i32(1))));
});

/** Readies a file that exists for printing. Padding at its end, which `size` leaves out, is cut off. */
export const openToAppend = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  when(file.medium.ne(Medium.disk), give);
  when(file.isPadded, () => checkErrno(file, wasi.resize({ fd: file.fd, size: file.size.toI64() })));
  file.isPadded = i32(0);
  when(file.appendFd, give);
  const errno = open(file, accessToWrite(file), { fdFlags: FD_APPEND });
  when(errno, () => failToOpen({ channel, errno }));
  file.appendFd = load.i32(answer);
});

/** Learns the size and kind of the file from its contents. */
export const examine = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  checkErrno(file, wasi.stat({ fd: file.fd, result: answer }));
  when(load.u8(answer, FILESTAT.type).eq(FileType.directory), () => failToOpen({ channel, errno: Errno.isDirectory }));
  when(load.i64(answer, FILESTAT.size).gt(MAX_FILE_BYTES), () => failFile(file, 'fileTooLarge'));
  file.size = load.i32(answer, FILESTAT.size);
  file.windowLength = file.isPadded = file.countedSize = i32(0);
  file.lease = i32(FULL_LEASE);
  file.kind = i32(Kind.empty);
  const resumeAt = file.position;
  file.position = i32(0);
  when(file.size, () => {
    const sample = file.size.min(WINDOW_BYTES);
    const at = fetch({ channel, count: sample });
    const isOurs = sample.ge(4).and(load.i32(at).eq(Number(MAGIC_WORD & 0xffffffffn)));
    when(
      isOurs,
      () => examineRandom({ channel, header: at }),
      () => examineText({ channel, at, sample }),
    );
  });
  file.position = select(file.kind.ge(Kind.numbers), resumeAt.max(RANDOM_FILE.headerBytes), resumeAt).min(file.size);
});

const examineRandom = routine({ channel: i32, header: i32 }, none, ({ channel, header }) => {
  const file = channelAt(channel);
  when(file.size.lt(RANDOM_FILE.headerBytes).or(load.i64(header).ne(wide(MAGIC_WORD))), () =>
    failFile(file, 'fileDamaged'),
  );
  when(load.u8(header, RANDOM_FILE.versionOffset).ne(RANDOM_FILE.version), () => failFile(file, 'fileVersion'));
  const kind = load.u8(header, RANDOM_FILE.kindOffset);
  const margin = load.u16(header, RANDOM_FILE.marginOffset);
  unless(kind.between(RecordKind.single, RecordKind.string).and(margin.le(MAX_MARGIN)), () =>
    failFile(file, 'fileDamaged'),
  );
  when(kind.ne(RecordKind.string).and(kind.ne(numericKind())), () => failFile(file, 'filePrecision'));
  file.kind = select(kind.eq(RecordKind.string), i32(Kind.strings), Kind.numbers);
  file.margin = margin;
  const size = load
    .i32(header, RANDOM_FILE.countOffset)
    .toI64Unsigned()
    .mul(recordBytes(file).toI64())
    .add(RANDOM_FILE.headerBytes);
  when(size.gt(file.size.toI64()), () => {
    // Another run may have added records since the size was taken.
    checkErrno(file, wasi.stat({ fd: file.fd, result: answer }));
    when(size.gt(load.i64(answer, FILESTAT.size)).or(size.gt(MAX_FILE_BYTES)), () => failFile(file, 'fileDamaged'));
  });
  file.size = file.countedSize = size.low();
  file.windowLength = file.windowLength.min(file.size);
});

const examineText = routine({ channel: i32, at: i32, sample: i32 }, none, ({ channel, at, sample }) => {
  const file = channelAt(channel);
  file.kind = i32(Kind.text);
  file.encoding = encodingOfFile({ at, count: sample });
  when(file.encoding.ne(Encoding.bytes), give);
  const isPadding = (byte: I32): I32 => byte.eq(0).or(byte.eq(CONTROL_Z));
  unless(load.u8(at), () => failFile(file, 'fileForeign'));
  forRange(1, sample, (index) => {
    when(
      load
        .u8(at.add(index).sub(1))
        .not()
        .and(isPadding(load.u8(at.add(index))).not()),
      () => failFile(file, 'fileForeign'),
    );
  });
  // Padding at the end is no part of the text, and printing goes on before it.
  loop((leave) => {
    unless(file.size, leave);
    file.position = file.size.sub(1).and(-WINDOW_BYTES);
    const count = file.size.sub(file.position);
    unless(isPadding(load.u8(fetch({ channel, count }).add(count).sub(1))), leave);
    file.size = file.size.sub(1);
    file.isPadded = i32(1);
  });
});
