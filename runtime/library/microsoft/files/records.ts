/** Random files: FIELD, GET and PUT, and a file's position and length. */
import { Permission } from '../../../abi/file-service.js';
import { MAX_FILE_BYTES } from '../../../abi/limits.js';
import { Mode } from '../../../abi/microsoft/layouts.js';
import {
  type F64,
  f64,
  forRange,
  give,
  type I32,
  i32,
  increment,
  load,
  mutable,
  narrowEight,
  none,
  routine,
  store,
  unless,
  when,
  wide,
  widenEight,
} from '../../builder/index.js';
import { checkErrno } from '../../core/io/buffering.js';
import { channelAt, NO_DESCRIPTOR, spendLease } from '../../core/io/channel.js';
import { flushFile } from '../../core/io/closing.js';
import { forEachSharer } from '../../core/io/opening.js';
import { forgetRecords } from '../../core/io/record-cache.js';
import { changeRecord, findRecord } from '../../core/io/records.js';
import { makeView } from '../../core/text/strings.js';
import { textOf } from '../../core/text/text.js';
import { isExtraCharacter } from '../code-page.js';
import { channelOf, type Device, deviceAt, isOnDisk, openFileAt } from '../devices.js';
import { demand } from '../errors.js';
import { gwEndLine, putBlanks } from '../print.js';
import { refuseDrive } from './ownership.js';
import { demandUnlocked, refresh } from './sharing.js';
import { reportLostCharacter } from './text-files.js';

/** LOC counts a sequential file's position in blocks of this size. */
const BLOCK_BYTES = 128;

export const gwRandomFile = routine({ number: i32 }, i32, ({ number }) => {
  const device = openFileAt(number);
  demand(device.mode.eq(Mode.random), 'badFileMode');
  give(device.self);
});

/** Makes a variable a view of part of the record. */
export const gwField = routine(
  { device: i32, offset: i32, width: i32, cell: i32 },
  none,
  ({ device, offset, width, cell }) => {
    const file = deviceAt(device);
    demand(offset.add(width).le(file.recordLength), 'fieldOverflow');
    makeView({ cell, text: textOf(file.record.add(offset.shl(1)), width) });
  },
);

/** Goes to a record, counted from 1, and yields its index from 0. `uses` is a `Permission`. */
function goToRecord(file: Device, number: F64, uses: number): I32 {
  const [channel, { recordLength }] = [channelOf(file), file];
  demand(number.ge(1).and(number.mul(recordLength.toF64()).le(MAX_FILE_BYTES)), 'badRecordNumber');
  demand(file.access.and(uses), 'pathAccess');
  const index = number.toI32().sub(1);
  const first = index.mul(recordLength);
  if (uses === Permission.write) when(first.lt(file.protectedSize), () => refuseDrive({ drive: file.drive }));
  when(spendLease(channel), () => renewLease({ device: file.self, uses, first }));
  Object.assign(file, { recordNumber: index.add(1), cursor: 0, isPastEnd: 0 });
  channel.column = i32(0);
  return index;
}

/** Starts a lease, in order to use the record at the offset `first`. A file that is being shared gets none. */
const renewLease = routine({ device: i32, uses: i32, first: i32 }, none, ({ device, uses, first }) => {
  const file = deviceAt(device);
  const channel = channelOf(file);
  const [from, to] = [first.toF64(), first.add(file.recordLength).toF64()];
  const isShared = demandUnlocked({ channel: channel.self, uses, from, to });
  channel.isUnbuffered = isShared.or(file.expectsOthers).or(channel.fd.eq(NO_DESCRIPTOR));
  when(channel.isUnbuffered, () => (channel.lease = i32(0)));
  refresh({ channel: channel.self });
});

export const gwGet = routine({ device: i32, number: f64 }, none, ({ device, number }) => {
  const file = deviceAt(device);
  const [channel, { record, recordLength }] = [channelOf(file), file];
  const bytes = findRecord(channel, goToRecord(file, number, Permission.read), recordLength);
  const whole = recordLength.and(-8);
  forRange(0, whole, (at) => store.pair(record.add(at.shl(1)), widenEight(bytes.add(at))), 8);
  forRange(whole, recordLength, (at) => store.u16(record.add(at.shl(1)), load.u8(bytes.add(at))));
  file.isPastEnd = file.recordNumber.mul(recordLength).gt(channel.size);
});

export const gwPut = routine({ device: i32, number: f64 }, none, ({ device, number }) => {
  const file = deviceAt(device);
  const [channel, { record, recordLength }] = [channelOf(file), file];
  changeRecord(channel, goToRecord(file, number, Permission.write), recordLength, (bytes) => {
    const [done, highest] = [mutable(i32(0)), mutable(i32(0))];
    const narrow = (at: I32, leave: () => void): void => {
      const characters = record.add(at.shl(1));
      when(load.i64(characters).or(load.i64(characters, 8)).and(wide(0xff00ff00ff00ff00n)).ne(0), leave);
      store.i64(bytes.add(at), narrowEight(characters));
      increment(done, 8);
    };
    forRange(0, recordLength.and(-8), narrow, 8);
    forRange(done, recordLength, (at) => {
      const character = load.u16(record.add(at.shl(1)));
      store.u8(bytes.add(at), character);
      highest.set(highest.max(character));
    });
    when(isExtraCharacter(highest), () => reportLostCharacter({ channel: channel.self, character: highest }));
  });
  when(channel.isShared.or(channel.isUnbuffered), () => publish({ channel: channel.self }));
});

/** Lets another run or number that has the same file open see its changes at once. */
const publish = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  checkErrno(file, flushFile({ channel }));
  forEachSharer(file, (other) => {
    Object.assign(other, { size: file.size, bufferLength: 0 });
    forgetRecords({ channel: other.self });
  });
});

/** Ends a WRITE #. In a record, blanks bring the line's end to the last two bytes. */
export const gwEndWrite = routine({ device: i32 }, none, ({ device }) => {
  const file = deviceAt(device);
  when(file.mode.eq(Mode.random), () => putBlanks({ device, count: file.recordLength.sub(file.cursor).sub(2) }));
  gwEndLine({ device });
});

/** LOC. */
export const gwLocation = routine({ device: i32 }, i32, ({ device }) => {
  const file = deviceAt(device);
  unless(isOnDisk(file), () => give(0));
  when(file.mode.eq(Mode.random), () => give(file.recordNumber));
  const { position } = channelOf(file);
  when(file.mode.eq(Mode.input), () =>
    give(
      position
        .add(BLOCK_BYTES - 1)
        .divUnsigned(BLOCK_BYTES)
        .max(1),
    ),
  );
  give(position.divUnsigned(BLOCK_BYTES));
});

/** LOF. */
export const gwLength = routine({ device: i32 }, i32, ({ device }) => {
  const file = deviceAt(device);
  const channel = channelOf(file);
  unless(isOnDisk(file).and(channel.fd.ne(NO_DESCRIPTOR)), () => give(0));
  when(file.mode.eq(Mode.random), () => when(spendLease(channel), () => refresh({ channel: channel.self })));
  give(channel.size);
});
