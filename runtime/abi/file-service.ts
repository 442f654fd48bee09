/**
 * What a module may ask of basjit's own hosts about files, where WASI has no call. Built modules depend on all of this.
 */
import { record } from './record.js';

/**
 * Writing a `FILE_REQUEST` to this descriptor carries it out, so that a module imports nothing but WASI. Any other host
 * answers that there is no such descriptor.
 */
export const FILE_SERVICE_DESCRIPTOR = 2 ** 20 + 1;

export const FileRequest = {
  /** Takes a lock, or fails with `Errno.busy`. Closing the descriptor releases it. */
  lock: 0,
  /** Fails with `Errno.invalid` unless the descriptor holds exactly that lock. */
  unlock: 1,
  /**
   * Fails with `Errno.busy` if another descriptor's lock forbids a use of those bytes. The count written is 1 if locks
   * show that the file is being shared, and otherwise 0.
   */
  test: 2,
  /** Succeeds if the descriptor is of a folder that the user has named, or of one under it. */
  isNamed: 3,
} as const;

/** What a lock is on: having the file open, a range of its bytes, or appending to it. */
export const LockScope = { opening: 0, bytes: 1, appending: 2 } as const;

/** The bits of what may be done with a file. */
export const Permission = { none: 0, read: 1, write: 2, both: 3 } as const;

/**
 * `uses` and `denies` are `Permission`s: what the holder does, and what no other may. The byte at `to` is not included.
 */
export const FILE_REQUEST = record({
  request: 'i32',
  fd: 'i32',
  scope: 'i32',
  uses: 'i32',
  denies: 'i32',
  from: 'f64',
  to: 'f64',
});
