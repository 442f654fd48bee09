/** The three standard streams. Messages go out through this file, so nothing in it may raise a fault. */
import { faultCode } from '../../../abi/faults.js';
import { TERMINAL_ADDRESS } from '../../../abi/layouts.js';
import { Errno, FDSTAT, FileType, WASMER_OUTPUT } from '../../../abi/wasi.js';
import {
  code,
  give,
  type I32,
  i32,
  ifScreen,
  load,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { control } from '../state.js';
import { CHANNEL, type Channel, channelAt, Kind } from './channel.js';
import { maskControlCodes, readRawSetting } from './control-codes.js';
import { OVERRUN } from './printable.js';
import { answer, host, oneVector, wasi, withRetries } from './wasi.js';

const STREAM_BYTES = 65_536;

/** The standard streams. The terminal, file 0, prints to standard output and reads from `keyboard`. */
export const [keyboard, terminal, errors] = [
  staticBytes(CHANNEL.size),
  TERMINAL_ADDRESS,
  staticBytes(CHANNEL.size),
].map(channelAt);
/** Each buffer has spare bytes, for `storePrintable` and `endLine`. */
const buffers = [0, 1, 2].map(() => staticBytes(STREAM_BYTES + OVERRUN));

export const openStreams = routine({}, none, () => {
  [keyboard, terminal, errors].forEach((stream, fd) => openStream({ channel: stream.self, fd, buffer: buffers[fd] }));
  readRawSetting({ scratch: errors.buffer, room: STREAM_BYTES });
});

const openStream = routine({ channel: i32, fd: i32, buffer: i32 }, none, ({ channel, fd, buffer }) => {
  const stream = channelAt(channel);
  stream.kind = i32(Kind.text);
  stream.fd = fd;
  stream.buffer = buffer;
  stream.capacity = i32(STREAM_BYTES);
  stream.margin = control.margin;
  unless(wasi.describe({ fd, result: answer }), () => {
    stream.isTerminal = load.u8(answer).eq(FileType.characterDevice);
    stream.isPipe = load.u8(answer).eq(FileType.unknown);
    const [flags, rights] = [load.u16(answer, FDSTAT.flags), load.i64(answer, FDSTAT.rights)];
    when(channel.eq(terminal.self).and(stream.isTerminal), () => {
      host.isWasmer = flags.eq(WASMER_OUTPUT.flags).and(rights.eq(WASMER_OUTPUT.rights));
    });
  });
});

/** Writes out a stream's buffer, and returns an `Errno`. What could not be sent is dropped. */
export const sendStream = routine({ channel: i32 }, i32, ({ channel }) => {
  const stream = channelAt(channel);
  const [sent, total] = [mutable(i32(0)), stream.position];
  // The buffer is emptied first, so that an interrupt during the write cannot have it sent twice.
  stream.position = i32(0);
  when(stream.isTerminal, () => maskControlCodes({ bytes: stream.buffer, count: total }));
  loopWhile(
    () => sent.lt(total),
    () => {
      const errno = withRetries(() =>
        wasi.write({ fd: stream.fd, ...oneVector(stream.buffer.add(sent), total.sub(sent)) }),
      );
      when(errno, () => give(errno));
      sent.set(sent.add(load.i32(answer)));
    },
  );
  give(0);
});

function append(stream: Channel, byte: I32 | number): void {
  store.u8(stream.buffer.add(stream.position), byte);
  stream.position = stream.position.add(1);
}

/** A failure of standard error is ignored, since there is nowhere to report it. */
export const putErrorByte = routine({ byte: i32 }, none, ({ byte }) => {
  when(errors.position.ge(errors.capacity), () => sendStream({ channel: errors.self }));
  append(errors, byte);
});

/** Ends a stream's unfinished line, if it has one. It may use a spare byte, so a write or a send must follow it. */
export const endLine = routine({ channel: i32 }, none, ({ channel }) => {
  const stream = channelAt(channel);
  // While the host shows the screen, the stream has no line to end.
  ifScreen((screen) => when(screen.isTakenOver(), give));
  when(stream.column, () => {
    append(stream, code('\n'));
    stream.column = i32(0);
  });
});

export function faultForErrno(errno: I32): I32 {
  const isFull = errno.eq(Errno.noSpace).or(errno.eq(Errno.quota)).or(errno.eq(Errno.fileTooBig));
  return select(isFull, i32(faultCode('diskFull')), faultCode('ioError'));
}

/** The channel that input for `channel` comes from. */
export const sourceOf = (channel: I32): Channel => channelAt(select(channel.eq(terminal.self), keyboard.self, channel));
