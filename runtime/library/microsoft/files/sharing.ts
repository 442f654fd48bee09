/** Files that other runs, or other file numbers, may have open too. The host keeps the locks, since WASI has none. */
import { LockScope, Permission } from '../../../abi/file-service.js';
import { MAX_FILE_BYTES } from '../../../abi/limits.js';
import { Errno, FILESTAT } from '../../../abi/wasi.js';
import { f64, give, i32, load, none, routine, select, unless, when } from '../../builder/index.js';
import { checkErrno } from '../../core/io/buffering.js';
import { channelAt, FULL_LEASE, Medium, Writing } from '../../core/io/channel.js';
import { flushFile } from '../../core/io/closing.js';
import { askHost } from '../../core/io/file-service.js';
import { isDenial } from '../../core/io/opening.js';
import { forgetRecords } from '../../core/io/record-cache.js';
import { answer, wasi } from '../../core/io/wasi.js';
import { failWith } from '../errors.js';

/** Raises the error that the host's answer about a lock stands for, if it is one. */
export const checkLock = routine({ errno: i32 }, none, ({ errno }) => {
  unless(errno, give);
  when(errno.eq(Errno.busy), () => failWith('permissionDenied', 'the file is locked'));
  when(errno.eq(Errno.invalid), () => failWith('permissionDenied', 'no LOCK was for just these records'));
  // This is not error 70, since programs take that for another's lock and try again for ever.
  when(errno.eq(Errno.badDescriptor), () =>
    failWith('advancedFeature', 'this runtime cannot lock files (use basjit run)'),
  );
  when(isDenial(errno), () => failWith('pathAccess', 'a lock cannot be kept in a folder that cannot be written'));
  failWith('deviceError', "a lock cannot be kept in the file's folder");
});

/**
 * Starts a new lease, unless a lock forbids this use of those bytes. Returns whether others are known to share the
 * file.
 */
export const demandUnlocked = routine(
  { channel: i32, uses: i32, from: f64, to: f64 },
  i32,
  ({ channel, uses, from, to }) => {
    const file = channelAt(channel);
    const errno = askHost('test', file.fd, { uses, denies: Permission.none, from, to });
    const isShared = errno.not().and(load.i32(answer).ne(0));
    when(errno.eq(Errno.busy), () => checkLock({ errno }));
    file.lease = i32(FULL_LEASE);
    give(isShared);
  },
);

/**
 * Declares what an OPEN does with a file, and what it `denies` to others. Returns an `Errno`. An OPEN that denies
 * nothing succeeds on a host that cannot lock.
 */
export const lockOpening = routine({ channel: i32, uses: i32, denies: i32 }, i32, ({ channel, uses, denies }) => {
  const errno = askHost('lock', channelAt(channel).fd, { scope: LockScope.opening, uses, denies });
  give(select(errno.eq(Errno.busy).or(denies), errno, 0));
});

/** Writes this run's changes, and forgets what has been read, so that other runs' changes are seen. */
export const refresh = routine({ channel: i32 }, none, ({ channel }) => {
  const file = channelAt(channel);
  when(file.medium.eq(Medium.void), () => {
    file.size = i32(0);
    forgetRecords({ channel });
  });
  checkErrno(file, flushFile({ channel }));
  unless(file.medium.eq(Medium.disk).and(file.writing.eq(Writing.anywhere)), give);
  checkErrno(file, wasi.stat({ fd: file.fd, result: answer }));
  const size = load.i64(answer, FILESTAT.size);
  file.size = select(size.lt(MAX_FILE_BYTES), size.low(), MAX_FILE_BYTES);
  file.bufferLength = i32(0);
  forgetRecords({ channel });
});
