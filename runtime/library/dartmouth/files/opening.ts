/** Opens a Multics file, and learns from its contents whether it holds text or random-access records. */
import { MAX_FILE_BYTES, MAX_MARGIN } from '../../../abi/limits.js';
import { RANDOM_FILE, RecordKind } from '../../../abi/random-file.js';
import { Errno, FD_APPEND, FILESTAT, FileType } from '../../../abi/wasi.js';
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
  unless,
  when,
  wide,
} from '../../builder/index.js';
import { BUFFER_BYTES, checkErrno, failFile, fetch, prepareToWait } from '../../core/io/buffering.js';
import { channelAt, CONTROL_Z, Encoding, FULL_LEASE, Kind, Medium, NO_DESCRIPTOR } from '../../core/io/channel.js';
import { recordBytes } from '../../core/io/closing.js';
import { isCsvName } from '../../core/io/csv-output.js';
import { encodingOfFile } from '../../core/io/encodings.js';
import {
  accessToWrite,
  adoptDescriptor,
  failToOpen,
  isDenial,
  newChannel,
  openDescriptor,
} from '../../core/io/opening.js';
import { Access, isNamedPipe } from '../../core/io/paths.js';
import { forgetRecords } from '../../core/io/record-cache.js';
import { answer, wasi } from '../../core/io/wasi.js';
import { control } from '../../core/state.js';
import { extendString, position } from '../../core/text/strings.js';
import { charAt, contents, isText, length, literal, slice } from '../../core/text/text.js';

export const MAGIC_WORD = RANDOM_FILE.magic.reduce(
  (word, byte, index) => word | (BigInt(byte) << BigInt(8 * index)),
  0n,
);

export const numericKind = (): I32 => select(control.extended, i32(RecordKind.extended), RecordKind.single);

export const openNamed = routine({ slot: i32, name: i64, path: i64 }, none, ({ slot, name, path }) => {
  const file = channelAt(newChannel({ slot, name }));
  when(isText(path, '*'), () => {
    file.medium = i32(Medium.memory);
    give();
  });
  file.path = hostPath({ name: path });
  file.isCsv = isCsvName({ name: path });
  when(file.isCsv, () => (file.margin = i32(0)));
  findFile({ channel: file.self });
});

/** A string block with the host's form of a Multics pathname: `>` divides folders, and `<` is the one above. */
const hostPath = routine({ name: i64 }, i32, ({ name }) => {
  const block = mutable(i32(0));
  const isOrdinary = position({ text: name, part: literal('/'), from: 1 });
  forRange(0, length(name), (at) => {
    const text = mutable(slice(name, at, at.add(1)));
    unless(isOrdinary, () => {
      when(charAt(name, at).is('>'), () => text.set(literal('/')));
      when(charAt(name, at).is('<'), () => text.set(literal('../')));
    });
    block.set(extendString({ block, text }));
  });
  give(block);
});

/** Opens the channel's file if there is one by now. */
export const findFile = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  file.isPipe = isNamedPipe({ path: contents(file.path) });
  when(file.isPipe, give);
  const errno = mutable(openDescriptor(file, Access.both));
  when(errno.eq(Errno.noEntry), give);
  when(isDenial(errno).or(errno.eq(Errno.notCapable)), () => {
    file.readOnly = literal('permission denied');
    errno.set(openDescriptor(file, Access.read));
  });
  adoptDescriptor({ channel, errno });
  examine({ channel });
});

/** Opens a named pipe for reading, unless it has been opened in either direction. */
export const connectPipe = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  unless(file.isPipe.and(file.fd.eq(NO_DESCRIPTOR)), give);
  prepareToWait({});
  adoptDescriptor({ channel, errno: openDescriptor(file, Access.read) });
  Object.assign(file, { medium: Medium.memory, kind: Kind.text, isShared: 0 });
  file.readOnly = literal('it is a pipe that is being read');
});

/** Readies a file that exists for printing. Padding at its end, which `size` leaves out, is cut off. */
export const openToAppend = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  when(file.medium.ne(Medium.disk), give);
  when(file.isPadded, () => checkErrno(file, wasi.resize({ fd: file.fd, size: file.size.toI64() })));
  file.isPadded = i32(0);
  when(file.appendFd, give);
  const errno = openDescriptor(file, accessToWrite(file), { fdFlags: FD_APPEND });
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
  file.bufferLength = file.isPadded = i32(0);
  // A file that turns out to be unusable must not be trusted by a later statement.
  file.lease = i32(0);
  file.kind = i32(Kind.empty);
  const resumeAt = file.position;
  file.position = i32(0);
  when(file.size, () => {
    const sample = file.size.min(BUFFER_BYTES);
    const at = fetch({ channel, count: sample });
    const isOurs = sample.ge(4).and(load.i32(at).eq(Number(MAGIC_WORD & 0xffffffffn)));
    when(
      isOurs,
      () => examineRandom({ channel, header: at }),
      () => examineText({ channel, at, sample }),
    );
  });
  forgetRecords({ channel });
  file.lease = i32(FULL_LEASE);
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
  file.size = size.low();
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
    file.position = file.size.sub(1).and(-BUFFER_BYTES);
    const count = file.size.sub(file.position);
    unless(isPadding(load.u8(fetch({ channel, count }).add(count).sub(1))), leave);
    file.size = file.size.sub(1);
    file.isPadded = i32(1);
  });
});
