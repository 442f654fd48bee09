/** LOCK and UNLOCK. */
import { Mode } from '../../../abi/microsoft/layouts.js';
import { f64, give, i32, none, routine, select, unless } from '../../builder/index.js';
import { NO_DESCRIPTOR } from '../../core/io/channel.js';
import { askHost } from '../../core/io/file-service.js';
import { channelOf, deviceAt, isOnDisk } from '../devices.js';
import { demand } from '../errors.js';
import { checkLock, refresh } from './sharing.js';

/**
 * Makes the routine that locks or unlocks the records from `first` to `last`, which may be infinite. A sequential file
 * is always locked whole.
 */
const onRecords = (request: 'lock' | 'unlock') =>
  routine({ device: i32, first: f64, last: f64 }, none, ({ device, first, last }) => {
    const file = deviceAt(device);
    const channel = channelOf(file);
    demand(first.ge(1).and(last.ge(first)), 'badRecordNumber');
    unless(isOnDisk(file).and(channel.fd.ne(NO_DESCRIPTOR)), give);
    const [isRandom, length] = [file.mode.eq(Mode.random), file.recordLength.toF64()];
    const [from, to] = [select(isRandom, first.sub(1).mul(length), 0), select(isRandom, last.mul(length), Infinity)];
    // What was written must be there before the lock goes, and what is read must be fetched after it has come.
    refresh({ channel: channel.self });
    checkLock({ errno: askHost(request, channel.fd, { from, to }) });
    if (request === 'lock') refresh({ channel: channel.self });
    channel.lease = i32(0);
  });

export const gwLock = onRecords('lock');
export const gwUnlock = onRecords('unlock');
