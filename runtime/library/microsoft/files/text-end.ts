/**
 * Finds where the text of a DOS file ends. That is at its EOF marker, a Ctrl-Z, after which a copy or a transfer may
 * have left padding. Only the file's tail is read, since a program may open a long log once for each line. These
 * routines move the position.
 */
import {
  forRange,
  forRangeDown,
  give,
  type I32,
  i32,
  load,
  mutable,
  routine,
  select,
  unless,
  when,
} from '../../builder/index.js';
import { fetch } from '../../core/io/buffering.js';
import { type Channel, channelAt, CONTROL_Z } from '../../core/io/channel.js';

/** CP/M and DOS 1 fill a file's last record with whatever their buffer held. */
const RECORD_BYTES = 128;
/** How far back the marker is sought: more than a disk's sector or a transfer's block. */
const TAIL_BYTES = 2048;

/**
 * Reads a byte. It fetches from the start of the byte's record, so that a walk backwards does not move the buffer at
 * each step.
 */
function byteAt(file: Channel, place: I32): I32 {
  const offset = place.remUnsigned(RECORD_BYTES);
  file.position = place.sub(offset);
  return load.u8(fetch({ channel: file.self, count: offset.add(1) }).add(offset));
}

/** Returns the offset of the first Ctrl-Z that only NULs and Ctrl-Zs follow, or else the file's size. */
const findLastMarker = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const marker = mutable(file.size);
  forRangeDown(0, file.size, (place, leave) => {
    const byte = byteAt(file, place);
    when(
      byte.eq(CONTROL_Z),
      () => marker.set(place),
      () => unless(byte.eq(0), leave),
    );
  });
  give(marker);
});

const isInLastRecord = ({ size }: Channel, place: I32): I32 =>
  size.remUnsigned(RECORD_BYTES).not().and(size.sub(place).le(RECORD_BYTES));

/** Returns the offset of the Ctrl-Z that ends a file's text, or the file's size if there is none. */
export const findEofMarker = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const last = findLastMarker({ channel });
  const start = last.sub(TAIL_BYTES).max(0);
  file.position = start;
  const origin = fetch({ channel, count: last.sub(start) }).sub(start);
  const before = (place: I32, count: number): I32 => load.u8(origin.add(place).sub(count));
  forRange(start.add(1), last, (place) =>
    when(before(place, 0).eq(CONTROL_Z), () => {
      when(before(place, 1).is('\r\n').and(isInLastRecord(file, place)), () => give(place));
      // Numbers that are packed into strings may hold any byte, so elsewhere a marker must follow a whole line.
      when(place.gt(start.add(1)), () =>
        when(before(place, 2).is('\r').and(before(place, 1).is('\n')), () => give(place)),
      );
    }),
  );
  give(last);
});

/** Whether what follows the `marker` looks like more text, as when two files have been joined, rather than padding. */
export const hidesText = routine({ channel: i32, marker: i32 }, i32, ({ channel, marker }) => {
  const file = channelAt(channel);
  const last = findLastMarker({ channel });
  when(marker.eq(last).or(isInLastRecord(file, marker)), () => give(0));
  give(last.lt(file.size).or(byteAt(file, last.sub(1)).is('\r\n')));
});

/** The size of a file that has no Ctrl-Z, without any NULs that follow its last whole line. */
export const unpaddedSize = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  forRangeDown(0, file.size, (place) => {
    const byte = byteAt(file, place);
    when(byte, () => give(select(byte.is('\r\n'), place.add(1), file.size)));
  });
  give(file.size);
});
