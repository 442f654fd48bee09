/** OPEN and CLOSE, and the printer. */
import { Mode, OMITTED } from '../../abi/gw.js';
import { MAX_FILE_BYTES } from '../../abi/limits.js';
import { Errno, FILESTAT, FileType, OPEN_CREATE, PRINTER_VARIABLE } from '../../abi/wasi.js';
import {
  buffer,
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
  unless,
  when,
} from '../builder/index.js';
import { allocateZeroed } from '../heap.js';
import { channelAt, Kind } from '../io/channel.js';
import { closeFile, flushFile, forEachOpenFile } from '../io/closing.js';
import { isDenial, newChannel, noteSharing } from '../io/opening.js';
import { Access, examinePath, openPath } from '../io/paths.js';
import { terminal } from '../io/streams.js';
import { answer, wasi } from '../io/wasi.js';
import { checkErrno, flushOpenFiles } from '../io/window.js';
import { environmentValue } from '../system.js';
import { charAt, length, literal, slice } from '../text/text.js';
import { type Device, deviceAt, fileAt, gwScreen, isOnDisk, MAX_FILES, Medium, NO_WIDTH, printer } from './devices.js';
import { demand, failWith } from './errors.js';
import { checkPath, demandFolder, folderOf, pathOf, trimmed } from './file-names.js';
import { isSameName } from './folders.js';
import { upperCase } from './numbers.js';
import { findEndMark } from './text-end.js';

const MAX_RECORD_LENGTH = 32_767;
const USUAL_RECORD_LENGTH = 128;

/** Whether a channel has the file open. With `toWrite`, one that only reads it or has it as a random file does not count. */
export const isOpen = routine({ path: i64, toWrite: i32 }, i32, ({ path, toWrite }) => {
  when(examinePath({ path }), () => give(0));
  const [device, inode] = [load.i64(answer, FILESTAT.device), load.i64(answer, FILESTAT.inode)];
  forEachOpenFile((file) => {
    const counts = toWrite.not().or(file.endsWithMark);
    when(file.device.eq(device).and(file.inode.eq(inode)).and(counts), () => give(1));
  });
});

const slot = buffer(4);

/** A channel with no user is closed when the run ends. */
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

/** What is added to a file goes over the Ctrl-Z that ends its text. The padding after that is cut off. */
function goToEnd(channel: I32): void {
  const file = channelAt(channel);
  const end = findEndMark({ channel });
  when(end.add(1).lt(file.size), () => checkErrno(file, wasi.resize({ fd: file.fd, size: end.add(1).toI64() })));
  file.size = end;
  file.position = file.size;
  file.windowLength = i32(0);
}

export const gwPrinter = routine({}, i32, () => {
  when(printer.mode, () => give(printer.self));
  const [path, channel] = [environmentValue({ prefix: literal(`${PRINTER_VARIABLE}=`) }), mutable(terminal.self)];
  when(length(path), () => {
    channel.set(openChannel({ path, mode: Mode.append }));
    goToEnd(channel);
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
  when(isAnyOf(name, ['LPT1:', 'LPT2:', 'LPT3:', 'LPT1', 'PRN']), () => give(gwPrinter({})));
  when(isAnyOf(slice(name, 0, length(name).min(5)), ['COM1:', 'COM2:']), () =>
    failWith('advancedFeature', 'serial ports'),
  );
});

/** The `Mode` that the first form of OPEN asks for by a letter. */
export const gwModeOf = routine({ text: i64 }, i32, ({ text }) => {
  const letter = upperCase(select(length(text), charAt(text, 0), 0));
  for (const [name, mode] of Object.entries(Mode)) when(letter.is(name[0].toUpperCase()), () => give(mode));
  failWith('badFileMode');
});

export const gwOpen = routine(
  { name: i64, mode: i32, number: i32, recordLength: i32 },
  none,
  ({ name, mode, number, recordLength }) => {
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
    when(device.self, asDevice, () => openOnDisk(file, name, mode));
  },
);

export function openOnDisk(file: Device, name: I64, mode: I32): void {
  demand(length(trimmed({ name })), 'badFileName');
  const path = pathOf(name);
  // Files in memory would let a folder come into being with its first file.
  when(examinePath({ path }).eq(Errno.noEntry), () => demandFolder({ path: folderOf(path) }));
  const isWriting = mode.eq(Mode.output).or(mode.eq(Mode.append));
  demand(isOpen({ path, toWrite: isWriting.not() }).not(), 'fileAlreadyOpen');
  when(mode.eq(Mode.random), () => {
    unless(file.record, () => (file.record = allocateZeroed({ bytes: 2 * MAX_RECORD_LENGTH })));
    fillBytes(file.record, 0, file.recordLength.shl(1));
  });
  flushOpenFiles({});
  const channel = channelAt(openChannel({ path: select(length(path), path, literal('.')), mode }));
  Object.assign(file, { mode, medium: Medium.disk, channel: channel.self, width: NO_WIDTH });
  when(mode.eq(Mode.append), () => goToEnd(channel.self));
  when(mode.eq(Mode.output), () => {
    checkErrno(channel, wasi.resize({ fd: channel.fd, size: 0 }));
    channel.size = i32(0);
  });
  channel.endsWithMark = isWriting;
}

/** A number that is not open is passed over. */
export const gwClose = routine({ number: i32 }, none, ({ number }) => {
  demand(number.between(0, MAX_FILES));
  const file = fileAt(number);
  when(isOnDisk(file), () => {
    const { channel } = file;
    checkErrno(channelAt(channel), flushFile({ channel }));
    closeFile({ channel });
  });
  file.mode = i32(0);
});

export const gwCloseAll = routine({}, none, () => {
  forRange(1, MAX_FILES + 1, (number) => when(fileAt(number).mode, () => gwClose({ number })));
});
