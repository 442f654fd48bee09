/**
 * A file whose name ends in `.csv` or `.tsv` is meant for other programs, so it is written in the form that they read
 * rather than the original's. `--strict` turns this off.
 */
import {
  code,
  forRange,
  forRangeDown,
  give,
  i32,
  i64,
  none,
  routine,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { control } from '../state.js';
import { addressAt, charAt, length, rest } from '../text/text.js';
import { channelAt } from './channel.js';

export const isCsvName = routine({ name: i64 }, i32, ({ name }) => {
  when(control.strict.or(length(name).lt(4)), () => give(0));
  const end = rest(name, length(name).sub(4));
  const [type, s, v] = [1, 2, 3].map((at) => charAt(end, at).or(32));
  give(charAt(end, 0).is('.').and(type.is('ct')).and(s.is('s')).and(v.is('v')));
});

/**
 * In such a file, `1D+20` becomes `1E+20` and `1.5 E-8` becomes `1.5E-8`. The text changes in place, and keeps its
 * width.
 */
export const rewriteNumberForCsv = routine({ channel: i32, text: i64 }, none, ({ channel, text }) => {
  unless(channelAt(channel).isCsv, give);
  forRange(1, length(text), (at) => {
    when(charAt(text, at).is('D'), () => store.u16(addressAt(text, at), code('E')));
    when(
      charAt(text, at)
        .is('E')
        .and(charAt(text, at.sub(1)).is(' ')),
      () => {
        forRangeDown(1, at, (place) => store.u16(addressAt(text, place), charAt(text, place.sub(1))));
        store.u16(addressAt(text, 0), code(' '));
      },
    );
  });
});
