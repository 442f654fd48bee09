/** What a program prints to and reads from: the screen, the printer, the keyboard, and each open file. */
import { Permission } from '../../abi/file-service.js';
import { Mode } from '../../abi/microsoft/layouts.js';
import { record } from '../../abi/record.js';
import {
  give,
  hasScreen,
  type I32,
  i32,
  none,
  routine,
  select,
  staticBytes,
  unless,
  type View,
  view,
  when,
} from '../builder/index.js';
import { type Channel, channelAt, spendLease } from '../core/io/channel.js';
import { terminal } from '../core/io/streams.js';
import { demand } from './errors.js';
import { demandUnlocked } from './files/sharing.js';
import { nextColumn } from './screen/grid.js';

/**
 * Where a device's characters go. `text` is shown to a person, and so goes out as UTF-8. So does the `grid`, which is
 * the screen in the variant of the library that has one. A `disk` holds the bytes themselves.
 */
export const Medium = { text: 0, keyboard: 1, disk: 2, grid: 3 } as const;

export const NO_WIDTH = 255;
export const MAX_FILES = 255;

/** A device or a file number. The print column is kept in its channel, and counts from 0. */
const DEVICE = record({
  /** A `Mode`, or 0 while the device is closed. */
  mode: 'i32',
  medium: 'i32',
  channel: 'i32',
  width: 'i32',
  /** The characters of a random file's record. They outlast `CLOSE`, since `FIELD` variables may be views of them. */
  record: 'i32',
  recordLength: 'i32',
  /** The record that was last used, and how far PRINT or INPUT has come in it. */
  recordNumber: 'i32',
  cursor: 'i32',
  isPastEnd: 'i32',
  /** The `Permission` that the file was opened with, and whether OPEN said that others may have it open too. */
  access: 'i32',
  expectsOthers: 'i32',
  /** The drive letter by which a random file was opened, and how many of its bytes that letter may not replace. */
  drive: 'i32',
  protectedSize: 'i32',
});

export type Device = View<typeof DEVICE.fields>;
export const deviceAt = (address: I32 | number): Device => view(DEVICE, address);
export const channelOf = (device: Device): Channel => channelAt(device.channel);

const [screen, keys] = [staticBytes(DEVICE.size), staticBytes(DEVICE.size)].map(deviceAt);
export const printer = deviceAt(staticBytes(DEVICE.size));
const files = staticBytes((MAX_FILES + 1) * DEVICE.size);

export const fileAt = (number: I32): Device => deviceAt(number.mul(DEVICE.size).add(files));
export const isOnDisk = (device: Device): I32 => device.mode.ne(0).and(device.medium.eq(Medium.disk));

export const gwScreen = routine({}, i32, () => {
  unless(screen.mode, () => {
    Object.assign(screen, { mode: Mode.output, channel: terminal.self, width: 80 });
    if (hasScreen()) screen.medium = i32(Medium.grid);
  });
  give(screen.self);
});

export const gwKeyboard = routine({}, i32, () => {
  Object.assign(keys, { mode: Mode.input, medium: Medium.keyboard, channel: terminal.self });
  give(keys.self);
});

/** The open file of this number. */
export function openFileAt(number: I32): Device {
  demand(number.between(0, MAX_FILES));
  demand(fileAt(number).mode, 'badFileNumber');
  return fileAt(number);
}

export const gwFile = routine({ number: i32 }, i32, ({ number }) => give(openFileAt(number).self));

/**
 * Raises an error if another's lock forbids this use of a sequential file. A random file is checked record by record.
 */
function heedLocks(device: Device, uses: number): void {
  when(device.medium.eq(Medium.disk).and(device.mode.ne(Mode.random)), () =>
    when(spendLease(channelOf(device)), () => demandUnlocked({ channel: device.channel, uses, from: 0, to: Infinity })),
  );
}

export const gwFileToWrite = routine({ number: i32 }, i32, ({ number }) => {
  const device = openFileAt(number);
  demand(device.mode.ne(Mode.input), 'badFileMode');
  heedLocks(device, Permission.write);
  give(device.self);
});

export const gwFileToRead = routine({ number: i32 }, i32, ({ number }) => {
  const device = openFileAt(number);
  demand(device.mode.eq(Mode.input).or(device.mode.eq(Mode.random).and(isOnDisk(device))), 'badFileMode');
  heedLocks(device, Permission.read);
  give(device.self);
});

/** POS and LPOS. */
export const gwColumn = routine({ device: i32 }, i32, ({ device }) => {
  if (hasScreen()) when(device.eq(screen.self), () => give(nextColumn().add(1)));
  give(channelOf(deviceAt(device)).column.add(1));
});

/** A width of 0 sets no limit, except on the screen, which refuses it. */
export const gwSetWidth = routine({ device: i32, width: i32 }, none, ({ device, width }) => {
  demand(width.between(0, NO_WIDTH).and(width.ne(0).or(device.ne(screen.self))));
  deviceAt(device).width = select(width, width, NO_WIDTH);
});
