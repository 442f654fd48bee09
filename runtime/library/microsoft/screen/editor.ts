/** A line editor for INPUT. While keys come one by one, the terminal neither echoes nor corrects them, so this does. */
import { KeyShift, Scan } from '../../../abi/microsoft/keys.js';
import { MAX_GW_STRING } from '../../../abi/microsoft/layouts.js';
import { Offer } from '../../../abi/microsoft/screen.js';
import {
  code,
  copyBytes,
  forRange,
  give,
  type I32,
  i32,
  i64,
  increment,
  loop,
  mutable,
  none,
  routine,
  select,
  store,
  when,
} from '../../builder/index.js';
import { temporary } from '../../core/heap.js';
import { addressAt, charAt, length, slice, textOf } from '../../core/text/text.js';
import { gwScreen } from '../devices.js';
import { failPastHandler } from '../errors.js';
import { gwEndPrint, putCharacter } from '../print.js';
import { backUp } from '../stream.js';
import { isOffered } from './host.js';
import { awaitKey, hasLiveKeys, keys } from './keys.js';
import { lastRow, screen, video } from './state.js';

export const editsLines = (): I32 =>
  isOffered(Offer.display).and(hasLiveKeys()).and(screen.isTakenOver.or(keys.areWanted));

const [END_OF_INPUT, ESCAPE] = [4, 27];
const extended = (name: keyof typeof Scan): number => Scan[name] << KeyShift.extended;

/**
 * Takes the cursor back from `from`, shows the line from there with blanks up to `end`, and leaves the cursor at `to`.
 */
const redraw = routine(
  { line: i64, from: i32, first: i32, end: i32, to: i32 },
  none,
  ({ line, from, first, end, to }) => {
    const device = gwScreen({});
    forRange(first, from, () => backUp({}));
    forRange(first, end, (at) =>
      putCharacter({ device, character: select(at.lt(length(line)), charAt(line, at), code(' ')) }),
    );
    forRange(to, end, () => backUp({}));
    gwEndPrint({ device });
  },
);

/** Lets the user type a line, and returns it as a temporary. The cursor is left at its end. */
export const editLine = routine({}, i64, () => {
  const text = textOf(temporary({ bytes: 2 * (MAX_GW_STRING + 1) }), 0);
  const [count, at] = [i32(0), i32(0)].map(mutable);
  const { showsCursor } = screen;
  const inRow = screen.columns.sub(screen.column).sub(1);
  // The line must fit on the screen, since the cursor cannot go back to what has scrolled away.
  const room = select(screen.row.eq(lastRow()), inRow, video.bottom.sub(video.top).mul(screen.columns).add(inRow));
  const goTo = (to: I32): void => {
    redraw({ line: slice(text, 0, count), from: at, first: at.min(to), end: to, to });
    at.set(to);
  };
  /** Takes out the characters from `first` up to `last`, and puts in any that is `added`. */
  const replace = (first: I32, last: I32, added?: I32): void => {
    const [to, before] = [first.add(added ? 1 : 0), count.add(0)];
    copyBytes(addressAt(text, to), addressAt(text, last), count.sub(last).shl(1));
    if (added) store.u16(addressAt(text, first), added);
    increment(count, to.sub(last));
    redraw({ line: slice(text, 0, count), from: at, first, end: count.max(before), to });
    at.set(to);
  };
  screen.showsCursor = i32(1);
  goTo(i32(0));
  loop((leave) => {
    const key = awaitKey({});
    when(key.is('\r\n'), leave);
    when(key.eq(END_OF_INPUT).and(count.not()), () => failPastHandler('inputPastEnd'));
    when(key.between(code(' '), 255).and(count.lt(room.min(MAX_GW_STRING))), () => replace(at, at, key));
    when(key.is('\b').and(at.gt(0)), () => replace(at.sub(1), at));
    when(key.eq(extended('Delete')).and(at.lt(count)), () => replace(at, at.add(1)));
    when(key.eq(ESCAPE), () => replace(i32(0), count));
    const places = { ArrowLeft: at.sub(1).max(0), ArrowRight: at.add(1).min(count), Home: i32(0), End: count };
    for (const [name, place] of Object.entries(places))
      when(key.eq(extended(name as keyof typeof Scan)), () => goTo(place));
  });
  screen.showsCursor = showsCursor;
  goTo(count);
  give(slice(text, 0, count));
});
