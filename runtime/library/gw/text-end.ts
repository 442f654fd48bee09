/** Where the text of a DOS file ends: at a Ctrl-Z, after which a copy or a transfer may have left padding. */
import { forRange, forRangeDown, give, type I32, i32, load, mutable, routine, unless, when } from '../builder/index.js';
import { type Channel, channelAt, CONTROL_Z } from '../io/channel.js';
import { fetch } from '../io/window.js';

/** CP/M and DOS 1 fill a file's last record with whatever their buffer held. */
const RECORD_BYTES = 128;

/** Reads from the start of the byte's record, so that a walk backwards does not move the window at each step. */
function byteAt(file: Channel, place: I32): I32 {
  const offset = place.remUnsigned(RECORD_BYTES);
  file.position = place.sub(offset);
  return load.u8(fetch({ channel: file.self, count: offset.add(1) }).add(offset));
}

/**
 * The place of the Ctrl-Z that ends a file's text, or the file's size if there is none. It moves the position. Only the
 * file's tail is read, since a program may open a long log once for each line.
 */
export const findEndMark = routine({ channel: i32 }, i32, ({ channel }) => {
  const file = channelAt(channel);
  const { size } = file;
  when(size.ne(0).and(size.remUnsigned(RECORD_BYTES).not()), () => {
    forRange(size.sub(RECORD_BYTES).max(1), size, (place) => {
      when(byteAt(file, place.sub(1)).is('\r\n').and(byteAt(file, place).eq(CONTROL_Z)), () => give(place));
    });
  });
  const mark = mutable(size);
  forRangeDown(0, size, (place, leave) => {
    const byte = byteAt(file, place);
    when(
      byte.eq(CONTROL_Z),
      () => mark.set(place),
      () => unless(byte.eq(0), leave),
    );
  });
  give(mark);
});
