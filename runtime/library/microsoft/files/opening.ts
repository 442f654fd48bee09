/** OPEN and CLOSE, and the printer. */
import { Permission } from '../../../abi/file-service.js';
import { MAX_FILE_BYTES } from '../../../abi/limits.js';
import { Mode, OMITTED } from '../../../abi/microsoft/layouts.js';
import { Errno, FILESTAT, FileType, OPEN_CREATE, PRINTER_VARIABLE } from '../../../abi/wasi.js';
import {
  code,
  f64,
  fillBytes,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  load,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  statics,
  unless,
  when,
} from '../../builder/index.js';
import { raiseFault } from '../../core/faults.js';
import { allocateZeroed } from '../../core/heap.js';
import { checkErrno, flushOpenFiles } from '../../core/io/buffering.js';
import {
  type Channel,
  channelAt,
  CodePage,
  Encoding,
  Kind,
  Medium as ChannelMedium,
  Writing,
} from '../../core/io/channel.js';
import { closeFile, finishFile, forEachOpenFile, openFiles } from '../../core/io/closing.js';
import { askHost, whileAppendingAlone } from '../../core/io/file-service.js';
import { isDenial, newChannel, noteSharing } from '../../core/io/opening.js';
import { Access, examinePath, openPath } from '../../core/io/paths.js';
import { faultForErrno, terminal } from '../../core/io/streams.js';
import { answer, wasi } from '../../core/io/wasi.js';
import { subject } from '../../core/messages.js';
import { environmentValue } from '../../core/system.js';
import { copyString } from '../../core/text/strings.js';
import { charAt, contents, length, literal, rest, slice } from '../../core/text/text.js';
import {
  channelOf,
  type Device,
  deviceAt,
  fileAt,
  gwScreen,
  isOnDisk,
  MAX_FILES,
  Medium,
  NO_WIDTH,
  printer,
} from '../devices.js';
import { demand, failWith } from '../errors.js';
import { upperCase } from '../numbers.js';
import { isSameName, partsOf } from './folders.js';
import { checkPath, demandFolder, driveIn, folderOf, lastPartOf, pathOf, trimmed } from './names.js';
import { demandUnprotected, isProtected, noteMade, noteOpened } from './ownership.js';
import { checkLock, lockOpening, refresh } from './sharing.js';
import { findEofMarker, hidesText, unpaddedSize } from './text-end.js';
import { examineSequential, lacksLastLineEnd, putEncoded } from './text-files.js';

const MAX_RECORD_LENGTH = 32_767;
const USUAL_RECORD_LENGTH = 128;

/**
 * Whether a channel has the file open. With `toWrite`, one that only reads it or has it as a random file does not
 * count.
 */
export const isOpen = routine({ path: i64, toWrite: i32 }, i32, ({ path, toWrite }) => {
  unless(openFiles.first, () => give(0));
  when(examinePath({ path }), () => give(0));
  const [device, inode] = [load.i64(answer, FILESTAT.device), load.i64(answer, FILESTAT.inode)];
  forEachOpenFile((file) => {
    const counts = toWrite.not().or(file.writing.ne(Writing.anywhere));
    when(file.device.eq(device).and(file.inode.eq(inode)).and(counts), () => give(1));
  });
});

const slot = staticBytes(4);

/** Opens a file, and returns its channel. The channel has no `users`, so that it is closed when the run ends. */
const openChannel = routine({ path: i64, mode: i32 }, i32, ({ path, mode }) => {
  const isInput = mode.eq(Mode.input);
  const open = (flags: I32 | number, access: I32 | number): I32 => openPath({ path, flags, fdFlags: 0, access });
  const errno = mutable(open(select(isInput, i32(0), OPEN_CREATE), select(isInput, i32(Access.read), Access.both)));
  // A random file may be opened only to be read.
  when(mode.eq(Mode.random).and(isDenial(errno)), () => errno.set(select(open(0, Access.read), errno, 0)));
  checkPath({ errno, path });
  const fd = load.i32(answer);
  const isUsable = wasi.stat({ fd, result: answer }).not().and(load.u8(answer, FILESTAT.type).eq(FileType.regular));
  const [device, inode, size] = [FILESTAT.device, FILESTAT.inode, FILESTAT.size].map((at) => load.i64(answer, at));
  unless(isUsable.and(size.le(MAX_FILE_BYTES)), () => {
    wasi.close({ fd });
    checkPath({ errno: select(isInput.and(isUsable.not()), i32(Errno.noEntry), Errno.isDirectory), path });
  });
  const file = channelAt(newChannel({ slot, name: path }));
  Object.assign(file, { users: 0, kind: Kind.bytes, fd, device, inode, size: size.low() });
  noteSharing({ channel: file.self });
  give(file.self);
});

/** Directs writing to the file's end, wherever other runs have moved that by then. */
function goToEnd(file: Channel): void {
  Object.assign(file, { writing: Writing.atEnd, position: file.size, bufferLength: 0 });
}

/**
 * Leaves a text's Ctrl-Z out of its size, and cuts off the padding after it. Returns 0, and cuts nothing, if what
 * follows looks like more text.
 */
const dropEofMarker = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const marker = findEofMarker({ channel });
  when(hidesText({ channel, marker }), () => give(0));
  const kept = select(marker.lt(file.size), marker.add(1), unpaddedSize({ channel }));
  when(kept.lt(file.size), () => checkErrno(file, wasi.resize({ fd: file.fd, size: kept.toI64() })));
  file.size = marker.min(kept);
  give(1);
});

/** Prepares a file for APPEND. Its end is examined under a lock, so that no other run moves it meanwhile. */
const beginAppending = routine({ channel: i32 }, none, ({ channel }) => {
  const [file, hasEnd, needsLineEnd] = [channelAt(channel), mutable(i32(1)), mutable(i32(0))];
  whileAppendingAlone(file.fd, () => {
    refresh({ channel });
    examineSequential({ channel, mode: Mode.append });
    const { position: start } = file;
    when(file.encoding.eq(Encoding.bytes), () => hasEnd.set(dropEofMarker({ channel })));
    needsLineEnd.set(lacksLastLineEnd({ channel, start }));
  });
  unless(hasEnd, () => {
    closeFile({ channel });
    failWith('badFileMode', 'the file goes on after a Ctrl-Z, where INPUT # stops: take that character out');
  });
  goToEnd(file);
  when(needsLineEnd, () => [...'\r\n'].forEach((each) => putEncoded(channel, i32(code(each)))));
});

export const gwPrinter = routine({}, i32, () => {
  when(printer.mode, () => give(printer.self));
  const [path, channel] = [environmentValue({ prefix: literal(`${PRINTER_VARIABLE}=`) }), mutable(terminal.self)];
  when(length(path), () => {
    channel.set(openChannel({ path, mode: Mode.append }));
    goToEnd(channelAt(channel));
  });
  Object.assign(printer, { mode: Mode.output, channel, width: 80 });
  give(printer.self);
});

const isAnyOf = (name: I64, names: string[]): I32 =>
  names.map((each) => isSameName({ left: name, right: literal(each) })).reduce((a, b) => a.or(b));

/** The screen or the printer, if that is what a name means, and otherwise 0. */
export const gwNamedDevice = routine({ name: i64 }, i32, ({ name: written }) => {
  const name = trimmed({ name: written });
  when(isAnyOf(name, ['SCRN:', 'CONS:', 'CON']), () => give(gwScreen({})));
  when(isAnyOf(name, ['LPT1:', 'LPT2:', 'LPT3:', 'LPT1', 'LPT2', 'LPT3', 'PRN']), () => give(gwPrinter({})));
  when(isAnyOf(slice(name, 0, length(name).min(5)), ['COM1:', 'COM2:', 'COM1', 'COM2', 'AUX']), () =>
    failWith('advancedFeature', 'serial ports'),
  );
});

/** The `Mode` that the first form of OPEN asks for by a letter. */
export const gwModeOf = routine({ text: i64 }, i32, ({ text }) => {
  const letter = upperCase(select(length(text), charAt(text, 0), 0));
  for (const [name, mode] of Object.entries(Mode)) when(letter.is(name[0].toUpperCase()), () => give(mode));
  failWith('badFileMode');
});

/** `access` and `denies` are the `Permission`s of the clauses ACCESS, and SHARED or LOCK. Either may be left out. */
export const gwOpen = routine(
  { name: i64, mode: i32, number: i32, recordLength: i32, access: i32, denies: i32 },
  none,
  ({ name, mode, number, recordLength, access, denies }) => {
    const size = select(recordLength.eq(OMITTED), i32(USUAL_RECORD_LENGTH), recordLength);
    demand(number.between(1, MAX_FILES), 'badFileNumber');
    demand(size.between(1, MAX_RECORD_LENGTH));
    const file = fileAt(number);
    demand(file.mode.not(), 'fileAlreadyOpen');
    Object.assign(file, { recordLength: size, recordNumber: 0, cursor: 0, isPastEnd: 0 });
    const readsKeys = isAnyOf(trimmed({ name }), ['KYBD:']).or(isAnyOf(name, ['CON']).and(mode.eq(Mode.input)));
    when(readsKeys, () => {
      demand(mode.eq(Mode.input).or(mode.eq(Mode.random)), 'badFileMode');
      Object.assign(file, { mode: Mode.input, medium: Medium.keyboard, channel: terminal.self });
      give();
    });
    const device = deviceAt(gwNamedDevice({ name }));
    const asDevice = (): void => {
      demand(mode.ne(Mode.input), 'badFileMode');
      Object.assign(file, { mode: Mode.output, medium: device.medium, channel: device.channel, width: device.width });
    };
    when(device.self, asDevice, () => openOnDisk(file, name, mode, access, denies));
  },
);

/** As in DOS, NUL is in every folder and takes any extension. */
const isNullDevice = routine({ name: i64 }, i32, ({ name }) => {
  const last = lastPartOf({ name });
  when(isAnyOf(name, ['NUL:', '\\DEV\\NUL']), () => give(1));
  unless(isAnyOf(trimmed({ name: partsOf(rest(name, last))[0] }), ['NUL']), () => give(0));
  demandFolder({ path: pathOf(slice(name, 0, last)) });
  give(1);
});

/** Takes the lock that an OPEN asks for, or heeds those of others. Returns an `Errno`. */
const share = routine({ device: i32, mode: i32, access: i32, denies: i32 }, i32, ({ device, mode, access, denies }) => {
  const file = deviceAt(device);
  const { fd, self: channel } = channelOf(file);
  // Emptying a file writes all its bytes.
  const to = select(mode.eq(Mode.output), f64(Infinity), 0);
  // As in DOS, an OPEN that says nothing about sharing is kept out by another's LOCK clause.
  const uses = select(denies.eq(OMITTED), i32(Permission.both), file.access);
  when(denies.eq(OMITTED).or(mode.eq(Mode.output)), () => {
    when(askHost('test', fd, { uses, denies: Permission.none, to }).eq(Errno.busy), () => give(Errno.busy));
  });
  when(denies.eq(OMITTED), () => give(0));
  file.expectsOthers = denies.ne(Permission.both);
  const errno = mutable(lockOpening({ channel, uses: file.access, denies }));
  // As in the original, a random file with no ACCESS settles for what the others leave it.
  for (const lesser of [Permission.write, Permission.read]) {
    when(errno.eq(Errno.busy).and(mode.eq(Mode.random)).and(access.eq(OMITTED)), () => {
      file.access = i32(lesser);
      errno.set(lockOpening({ channel, uses: lesser, denies }));
    });
  }
  give(errno);
});

export function openOnDisk(file: Device, name: I64, mode: I32, access = i32(OMITTED), denies = i32(OMITTED)): void {
  const whole = trimmed({ name });
  demand(select(length(whole), charAt(whole, 0), 0), 'badFileNumber');
  when(mode.eq(Mode.random), () => {
    unless(file.record, () => (file.record = allocateZeroed({ bytes: 2 * MAX_RECORD_LENGTH })));
    fillBytes(file.record, 0, file.recordLength.shl(1));
  });
  const oneWay = select(mode.eq(Mode.input), i32(Permission.read), Permission.write);
  file.access = select(mode.eq(Mode.random), select(access.eq(OMITTED), i32(Permission.both), access), oneWay);
  Object.assign(file, { medium: Medium.disk, width: NO_WIDTH, expectsOthers: 0, protectedSize: 0 });
  const openVoid = (): void => {
    file.channel = newChannel({ slot, name });
    Object.assign(channelOf(file), { users: 0, kind: Kind.bytes, medium: ChannelMedium.void, codePage: CodePage.dos });
  };
  when(isNullDevice({ name: whole }), openVoid, () => openFile({ device: file.self, name, mode, access, denies }));
  file.mode = mode;
}

const openFile = routine(
  { device: i32, name: i64, mode: i32, access: i32, denies: i32 },
  none,
  ({ device, name, mode, access, denies }) => {
    const [file, drive, path] = [deviceAt(device), driveIn(name), pathOf(name)];
    const isNew = examinePath({ path }).eq(Errno.noEntry);
    // The host's in-memory files would let a folder come into being with its first file, so check for the folder.
    when(isNew, () => demandFolder({ path: folderOf(path) }));
    when(mode.eq(Mode.output), () => demandUnprotected({ drive, path }));
    const isWriting = mode.eq(Mode.output).or(mode.eq(Mode.append));
    demand(isOpen({ path, toWrite: isWriting.not() }).not(), 'fileAlreadyOpen');
    flushOpenFiles({});
    file.channel = openChannel({ path: select(length(path), path, literal('.')), mode });
    const channel = channelOf(file);
    when(isNew, () => noteMade({ path }));
    noteOpened({ drive, path });
    const errno = share({ device, mode, access, denies });
    when(errno, () => closeFile({ channel: channel.self }));
    checkLock({ errno });
    // The run that held the lock until now may have changed the file.
    when(denies.ne(OMITTED), () => refresh({ channel: channel.self }));
    when(isProtected({ drive, path }), () => Object.assign(file, { drive, protectedSize: channel.size }));
    when(
      mode.eq(Mode.append),
      () => beginAppending({ channel: channel.self }),
      () => when(mode.ne(Mode.random), () => examineSequential({ channel: channel.self, mode })),
    );
    when(mode.eq(Mode.output), () => {
      checkErrno(channel, wasi.resize({ fd: channel.fd, size: 0 }));
      Object.assign(channel, { writing: Writing.inOrder, size: 0 });
    });
    channel.endsWithEofMarker = isWriting.and(channel.isForeign.or(channel.isCsv).not());
  },
);

/** The name for a message about a file that has been closed. */
const closed = statics({ name: 'i32' });

/** A file number that is not open is ignored. A file is closed even if its last bytes cannot be written. */
export const gwClose = routine({ number: i32 }, none, ({ number }) => {
  demand(number.between(0, MAX_FILES));
  const file = fileAt(number);
  const [{ channel }, wasOnDisk] = [file, isOnDisk(file)];
  file.mode = i32(0);
  unless(wasOnDisk, give);
  const errno = finishFile({ channel });
  when(errno, () => {
    closed.name = copyString({ block: closed.name, text: contents(channelAt(channel).name) });
    subject.file = contents(closed.name);
  });
  closeFile({ channel });
  when(errno, () => raiseFault({ fault: faultForErrno(errno) }));
});

export const gwCloseAll = routine({}, none, () => {
  forRange(1, MAX_FILES + 1, (number) => when(fileAt(number).mode, () => gwClose({ number })));
});
