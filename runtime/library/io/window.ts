import { type Fault, faultCode } from '../../abi/faults.js';
import { MAX_FILE_BYTES } from '../../abi/limits.js';
import { copyBytes, give, type I32, i32, load, none, routine, select, unless, when } from '../builder/index.js';
import { raiseFault } from '../faults.js';
import { allocate, free } from '../heap.js';
import { subject } from '../messages.js';
import { contents } from '../text/text.js';
import { type Channel, channelAt, Medium } from './channel.js';
import { flushFile } from './closing.js';
import { faultForErrno, flushStream } from './streams.js';
import { answer, oneVector, wasi } from './wasi.js';

/** A file's window holds any one record, and the most that is printed in one piece. */
export const WINDOW_BYTES = 16_384;

/** Raises a fault whose message names the file. */
export function failFile(file: Channel, fault: Fault | I32): void {
  subject.file = contents(file.name);
  raiseFault({ fault: typeof fault === 'string' ? faultCode(fault) : fault });
  give();
}

export function checkErrno(file: Channel, errno: I32): void {
  when(errno, () => failFile(file, faultForErrno(errno)));
}

/** The address at which the `count` bytes from the channel's position are to be read or written. */
export function reach(file: Channel, count: I32 | number): I32 {
  const offset = file.position.sub(file.windowStart);
  const isInside = offset.below(file.windowLength.add(1)).or(file.medium.eq(Medium.stream));
  unless(isInside.and(offset.add(count).le(file.capacity)), () => moveWindow({ channel: file.self, count }));
  return file.window.add(file.position).sub(file.windowStart);
}

const moveWindow = routine({ channel: i32, count: i32 }, none, ({ channel, count }) => {
  const file = channelAt(channel);
  when(file.medium.eq(Medium.stream), () => {
    flushStream({ channel });
    give();
  });
  when(file.position.add(count).gt(MAX_FILE_BYTES), () => failFile(file, 'diskFull'));
  when(file.medium.eq(Medium.memory), () => {
    const window = allocate({ bytes: file.capacity.shl(1) });
    copyBytes(window, file.window, file.size);
    free({ block: file.window });
    file.window = window;
    file.capacity = file.capacity.shl(1);
    give();
  });
  checkErrno(file, flushFile({ channel }));
  file.windowStart = file.position;
  file.windowLength = i32(0);
  const wanted = file.size.sub(file.position).min(file.capacity);
  when(wanted.gt(0), () => {
    checkErrno(file, wasi.readAt({ fd: file.fd, ...oneVector(file.window, wanted), offset: file.position.toI64() }));
    when(load.i32(answer).lt(wanted), () => failFile(file, 'ioError'));
    file.windowLength = wanted;
  });
});

/** Takes in `count` bytes that have been stored at the address from `reach`. */
export const commit = routine({ channel: i32, count: i32 }, none, ({ channel, count }) => {
  const file = channelAt(channel);
  const offset = file.position.sub(file.windowStart);
  file.position = file.position.add(count);
  when(file.medium.eq(Medium.stream), give);
  file.dirtyFrom = select(file.dirtyTo, file.dirtyFrom.min(offset), offset);
  file.dirtyTo = file.dirtyTo.max(offset.add(count));
  file.windowLength = file.windowLength.max(offset.add(count));
  file.size = file.size.max(file.position);
});

/** Like `reach`, for bytes that the file is known to have; moves the position past them. */
export const fetch = routine({ channel: i32, count: i32 }, i32, ({ channel, count }) => {
  const file = channelAt(channel);
  const offset = file.position.sub(file.windowStart);
  when(offset.lt(0).or(offset.add(count).gt(file.windowLength)), () => moveWindow({ channel, count }));
  file.position = file.position.add(count);
  give(file.window.add(file.position).sub(count).sub(file.windowStart));
});
