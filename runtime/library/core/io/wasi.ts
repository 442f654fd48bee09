/** The library's imports from WASI, and small aids to calling them. */
import { Clock, Errno, EVENT, EventType, SUBSCRIPTION, WASI_MODULE } from '../../../abi/wasi.js';
import {
  give,
  type I32,
  i32,
  i64,
  imported,
  load,
  loop,
  mutable,
  none,
  routine,
  staticBytes,
  statics,
  store,
  unless,
  when,
} from '../../builder/index.js';

const transfer = { fd: i32, vectors: i32, vectorCount: i32, done: i32 };
const transferAt = { fd: i32, vectors: i32, vectorCount: i32, offset: i64, done: i32 };
const named = { folder: i32, path: i32, pathSize: i32 };

/** The calls of WASI preview 1 that the library makes. Each returns an `Errno`. */
export const wasi = {
  exit: imported(WASI_MODULE, 'proc_exit', { status: i32 }, none),
  read: imported(WASI_MODULE, 'fd_read', transfer, i32),
  write: imported(WASI_MODULE, 'fd_write', transfer, i32),
  readAt: imported(WASI_MODULE, 'fd_pread', transferAt, i32),
  writeAt: imported(WASI_MODULE, 'fd_pwrite', transferAt, i32),
  close: imported(WASI_MODULE, 'fd_close', { fd: i32 }, i32),
  describe: imported(WASI_MODULE, 'fd_fdstat_get', { fd: i32, result: i32 }, i32),
  stat: imported(WASI_MODULE, 'fd_filestat_get', { fd: i32, result: i32 }, i32),
  statPath: imported(
    WASI_MODULE,
    'path_filestat_get',
    { folder: i32, lookup: i32, path: i32, pathSize: i32, result: i32 },
    i32,
  ),
  poll: imported(WASI_MODULE, 'poll_oneoff', { subscriptions: i32, events: i32, count: i32, done: i32 }, i32),
  resize: imported(WASI_MODULE, 'fd_filestat_set_size', { fd: i32, size: i64 }, i32),
  preopen: imported(WASI_MODULE, 'fd_prestat_get', { fd: i32, result: i32 }, i32),
  preopenName: imported(WASI_MODULE, 'fd_prestat_dir_name', { fd: i32, name: i32, size: i32 }, i32),
  open: imported(
    WASI_MODULE,
    'path_open',
    {
      folder: i32,
      lookup: i32,
      path: i32,
      pathSize: i32,
      flags: i32,
      rights: i64,
      inherited: i64,
      fdFlags: i32,
      result: i32,
    },
    i32,
  ),
  list: imported(WASI_MODULE, 'fd_readdir', { fd: i32, entries: i32, size: i32, cookie: i64, done: i32 }, i32),
  remove: imported(WASI_MODULE, 'path_unlink_file', named, i32),
  makeFolder: imported(WASI_MODULE, 'path_create_directory', named, i32),
  removeFolder: imported(WASI_MODULE, 'path_remove_directory', named, i32),
  rename: imported(WASI_MODULE, 'path_rename', { ...named, newFolder: i32, newPath: i32, newPathSize: i32 }, i32),
  clock: imported(WASI_MODULE, 'clock_time_get', { id: i32, precision: i64, result: i32 }, i32),
  argumentSizes: imported(WASI_MODULE, 'args_sizes_get', { count: i32, size: i32 }, i32),
  arguments: imported(WASI_MODULE, 'args_get', { pointers: i32, strings: i32 }, i32),
  environmentSizes: imported(WASI_MODULE, 'environ_sizes_get', { count: i32, size: i32 }, i32),
  environment: imported(WASI_MODULE, 'environ_get', { pointers: i32, strings: i32 }, i32),
};

/**
 * wasmer needs its own ways. A read or a write takes it as long as 20 do elsewhere, it calls every standard stream a
 * terminal, and it does not let runs share a file.
 */
export const host = statics({ isWasmer: 'i32' });

/** Scratch memory in which a call leaves its result. The next call overwrites it. */
export const answer = staticBytes(64);
const vector = staticBytes(8);

/** The arguments for reading or writing one run of bytes. The call leaves the number of bytes at `answer`. */
export function oneVector(
  address: I32 | number,
  size: I32 | number,
): { vectors: number; vectorCount: number; done: number } {
  store.i32(vector, address);
  store.i32(vector, size, 4);
  return { vectors: vector, vectorCount: 1, done: answer };
}

/**
 * The pauses of `withRetries`, in nanoseconds. They double, so that a quick partner is not kept waiting and a slow one
 * costs little.
 */
const [FIRST_PAUSE, LONGEST_PAUSE] = [50_000, 10_000_000];
/** Two subscriptions for `poll_oneoff`: the first to a timeout, and the second to standard input. */
const subscriptions = staticBytes(2 * SUBSCRIPTION.bytes);

/**
 * Polls the first `count` subscriptions, and yields an `Errno`. The events are left at `answer`, and their number at
 * `vector`.
 */
function awaitEvent(nanoseconds: I32 | number, count: number): I32 {
  store.i32(subscriptions, Clock.monotonic, SUBSCRIPTION.clock);
  store.i32(subscriptions, nanoseconds, SUBSCRIPTION.timeout);
  return wasi.poll({ subscriptions, events: answer, count, done: vector });
}

export const sleep = routine({ nanoseconds: i32 }, none, ({ nanoseconds }) => void awaitEvent(nanoseconds, 1));

/** A short timeout, in nanoseconds. Some runtimes take 0 for no timeout, or let it win over input that is there. */
const MOMENT = 100_000;

/** Whether a read of standard input would return at once. Where the host cannot tell, the answer is yes. */
export const isInputReady = routine({}, i32, () => {
  store.u8(subscriptions, EventType.read, SUBSCRIPTION.bytes + SUBSCRIPTION.type);
  when(awaitEvent(MOMENT, 2), () => give(1));
  give(load.u8(answer, EVENT.type).eq(EventType.read).or(load.i32(vector).eq(2)));
});

/** Repeats a read or a write for as long as its descriptor is not ready, and yields its `Errno`. */
export function withRetries(transfer: () => I32): I32 {
  const [errno, pause] = [mutable(i32(0)), mutable(i32(FIRST_PAUSE))];
  loop((leave) => {
    errno.set(transfer());
    unless(errno.eq(Errno.again).or(errno.eq(Errno.interrupted)), leave);
    sleep({ nanoseconds: pause });
    pause.set(pause.shl(1).min(LONGEST_PAUSE));
  });
  return errno;
}
