import { faultCode } from '../../abi/faults.js';
import { TERMINAL_ADDRESS } from '../../abi/layouts.js';
import { Errno, FileType } from '../../abi/wasi.js';
import {
  buffer,
  code,
  give,
  type I32,
  i32,
  load,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  store,
  unless,
  when,
} from '../builder/index.js';
import { exitProgram, report } from '../faults.js';
import { control } from '../state.js';
import { CHANNEL, type Channel, channelAt, Kind } from './channel.js';
import { answer, oneVector, patiently, wasi } from './wasi.js';

const STREAM_BYTES = 65_536;

/** The standard streams. The terminal, file 0, prints to standard output and reads from `keyboard`. */
export const [keyboard, terminal, errors] = [buffer(CHANNEL.size), TERMINAL_ADDRESS, buffer(CHANNEL.size)].map(
  channelAt,
);
const windows = [0, 1, 2].map(() => buffer(STREAM_BYTES));

export const openStreams = routine({}, none, () => {
  [keyboard, terminal, errors].forEach((stream, fd) => openStream({ channel: stream.self, fd, window: windows[fd] }));
});

const openStream = routine({ channel: i32, fd: i32, window: i32 }, none, ({ channel, fd, window }) => {
  const stream = channelAt(channel);
  stream.kind = i32(Kind.text);
  stream.fd = fd;
  stream.window = window;
  stream.capacity = i32(STREAM_BYTES);
  stream.margin = control.margin;
  unless(wasi.describe({ fd, result: answer }), () => {
    stream.isTerminal = load.u8(answer).eq(FileType.characterDevice);
    stream.isPipe = load.u8(answer).eq(FileType.unknown);
  });
});

/** Output that cannot be delivered ends the run: quietly if the reader has gone, as after `| head`. */
export const flushStream = routine({ channel: i32 }, none, ({ channel }) => {
  const stream = channelAt(channel);
  const [sent, total] = [mutable(i32(0)), stream.position];
  // Emptied first, so that an interrupt during the write cannot have it sent twice.
  stream.position = i32(0);
  loopWhile(
    () => sent.lt(total),
    () => {
      const errno = patiently(() =>
        wasi.write({ fd: stream.fd, ...oneVector(stream.window.add(sent), total.sub(sent)) }),
      );
      unless(errno, () => sent.set(sent.add(load.i32(answer))));
      when(errno, () => {
        when(channel.eq(errors.self), give);
        abandonOutput({ errno });
      });
    },
  );
});

const abandonOutput = routine({ errno: i32 }, none, ({ errno }) => {
  terminal.column = i32(0);
  // wasmtime reports a closed pipe as a plain I/O error.
  const hasReaderGone = errno.eq(Errno.brokenPipe).or(errno.eq(Errno.io).and(terminal.isPipe));
  unless(hasReaderGone, () => report({ fault: faultForErrno(errno) }));
  exitProgram({});
});

export const putStreamByte = routine({ channel: i32, byte: i32 }, none, ({ channel, byte }) => {
  const stream = channelAt(channel);
  when(stream.position.eq(stream.capacity), () => flushStream({ channel }));
  store.u8(stream.window.add(stream.position), byte);
  stream.position = stream.position.add(1);
});

/** Ends a stream's unfinished line, if it has one. */
export const endLine = routine({ channel: i32 }, none, ({ channel }) => {
  when(channelAt(channel).column, () => putStreamByte({ channel, byte: code('\n') }));
  channelAt(channel).column = i32(0);
});

export function faultForErrno(errno: I32): I32 {
  const isFull = errno.eq(Errno.noSpace).or(errno.eq(Errno.quota)).or(errno.eq(Errno.fileTooBig));
  return select(isFull, i32(faultCode('diskFull')), faultCode('ioError'));
}

/** The channel that input for `channel` comes from. */
export const sourceOf = (channel: I32): Channel => channelAt(select(channel.eq(terminal.self), keyboard.self, channel));
