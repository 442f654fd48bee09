/** Random files: FIELD, GET and PUT, and a file's position and length. */
import { Permission } from '../../../abi/file-service.js';
import { MAX_FILE_BYTES } from '../../../abi/limits.js';
import { Mode } from '../../../abi/microsoft/layouts.js';
import {
  type F64,
  f64,
  fillBytes,
  forRange,
  give,
  type I32,
  i32,
  load,
  mutable,
  none,
  routine,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { BUFFER_BYTES, checkErrno, commit, fetch, reach } from '../../core/io/buffering.js';
import { NO_DESCRIPTOR, spendLease } from '../../core/io/channel.js';
import { flushFile } from '../../core/io/closing.js';
import { forEachSharer } from '../../core/io/opening.js';
import { textOf } from '../../core/text/text.js';
import { isExtraCharacter } from '../code-page.js';
import { channelOf, type Device, deviceAt, gwFile, isOnDisk } from '../devices.js';
import { demand } from '../errors.js';
import { gwEndLine, putBlanks } from '../print.js';
import { cellAt } from '../strings.js';
import { refuseDrive } from './ownership.js';
import { demandUnlocked, refresh } from './sharing.js';
import { reportLostCharacter } from './text-files.js';

/** LOC counts a sequential file's position in blocks of this size. */
const BLOCK_BYTES = 128;

export const gwRandomFile = routine({ number: i32 }, i32, ({ number }) => {
  const device = gwFile({ number });
  demand(deviceAt(device).mode.eq(Mode.random), 'badFileMode');
  give(device);
});

/** Makes a variable a view of part of the record. */
export const gwField = routine(
  { device: i32, offset: i32, width: i32, cell: i32 },
  none,
  ({ device, offset, width, cell }) => {
    const file = deviceAt(device);
    demand(offset.add(width).le(file.recordLength), 'fieldOverflow');
    cellAt(cell).text = textOf(file.record.add(offset.shl(1)), width);
  },
);

/** Goes to a record, counted from 1, and has `move` take it piece by piece. `uses` is a `Permission`. */
function transfer(file: Device, number: F64, uses: number, move: (characters: I32, count: I32) => void): void {
  const channel = channelOf(file);
  const end = number.mul(file.recordLength.toF64());
  demand(number.ge(1).and(end.le(MAX_FILE_BYTES)), 'badRecordNumber');
  demand(file.access.and(uses), 'pathAccess');
  const first = end.toI32().sub(file.recordLength);
  if (uses === Permission.write) when(first.lt(file.protectedSize), () => refuseDrive({ drive: file.drive }));
  when(spendLease(channel), () => {
    const isShared = demandUnlocked({ channel: channel.self, uses, from: first.toF64(), to: end });
    channel.isUnbuffered = isShared.or(file.expectsOthers).or(channel.fd.eq(NO_DESCRIPTOR));
    when(channel.isUnbuffered, () => (channel.lease = i32(0)));
    refresh({ channel: channel.self });
  });
  Object.assign(file, { recordNumber: number.toI32(), cursor: 0, isPastEnd: 0 });
  channel.column = i32(0);
  const movePiece = (done: I32): void => {
    channel.position = first.add(done);
    move(file.record.add(done.shl(1)), file.recordLength.sub(done).min(BUFFER_BYTES));
  };
  forRange(0, file.recordLength, movePiece, BUFFER_BYTES);
}

export const gwGet = routine({ device: i32, number: f64 }, none, ({ device, number }) => {
  const file = deviceAt(device);
  const channel = channelOf(file);
  transfer(file, number, Permission.read, (characters, wanted) => {
    const count = channel.size.sub(channel.position).min(wanted);
    fillBytes(characters, 0, wanted.shl(1));
    when(count.gt(0), () => {
      const bytes = fetch({ channel: channel.self, count });
      forRange(0, count, (at) => store.u16(characters.add(at.shl(1)), load.u8(bytes.add(at))));
    });
  });
  file.isPastEnd = file.recordNumber.mul(file.recordLength).gt(channel.size);
});

export const gwPut = routine({ device: i32, number: f64 }, none, ({ device, number }) => {
  const channel = channelOf(deviceAt(device));
  transfer(deviceAt(device), number, Permission.write, (characters, count) => {
    const [bytes, highest] = [reach(channel, count), mutable(i32(0))];
    forRange(0, count, (at) => {
      const character = load.u16(characters.add(at.shl(1)));
      store.u8(bytes.add(at), character);
      highest.set(highest.max(character));
    });
    when(isExtraCharacter(highest), () => reportLostCharacter({ channel: channel.self, character: highest }));
    commit({ channel: channel.self, count });
  });
  // Another run or number that has the same file open sees the record at once.
  when(channel.isShared.or(channel.isUnbuffered), () => {
    checkErrno(channel, flushFile({ channel: channel.self }));
    forEachSharer(channel, (other) => Object.assign(other, { size: channel.size, bufferLength: 0 }));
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
