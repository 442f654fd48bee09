/** SOUND and PLAY. */
import {
  f64,
  give,
  type I32,
  i32,
  load,
  loop,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  statics,
  table,
  unless,
  when,
} from '../../../builder/index.js';
import { demand } from '../../errors.js';
import { pause } from '../keys.js';
import { accept, digits, dispatch, isAtDigit, number, runCommands, take } from '../macros.js';
import { addNote, BACKGROUND_NOTES, secondsUntil, silence } from './speaker.js';

/**
 * PLAY's settings. Static memory starts as zeros, so each is stored as its difference from `FIRST`. `gap` is the
 * eighths of a note's time that are silent.
 */
const changes = statics({ octave: 'i32', length: 'i32', tempo: 'i32', gap: 'i32', isBackground: 'i32' });
const FIRST = { octave: 4, length: 4, tempo: 120, gap: 1, isBackground: 0 };
type Setting = keyof typeof FIRST;
const setting = (name: Setting): I32 => changes[name].add(FIRST[name]);
const change = (name: Setting, value: I32 | number): void => void (changes[name] = i32(value).sub(FIRST[name]));

export function resetMusic(): void {
  for (const [name, value] of Object.entries(FIRST)) change(name as Setting, value);
}

/** Waits for the queue of notes to shorten. In the foreground, a statement ends once its last note has started. */
const keepPace = routine({}, none, () => {
  const count = select(setting('isBackground'), i32(BACKGROUND_NOTES + 1), 1);
  loop((leave) => {
    const seconds = secondsUntil({ count });
    when(seconds.le(0), leave);
    pause({ seconds });
  });
});

export const TICKS_A_SECOND = 1_193_180 / 65_536;
/** A tone that is shorter than this goes on until the next. */
const SHORTEST_TICKS = 1 / 44;
/** Programs use this frequency for a rest. */
const HIGHEST_FREQUENCY = 32_767;

export const gwSound = routine({ frequency: i32, ticks: f64 }, none, ({ frequency, ticks }) => {
  demand(ticks.abs().le(65_535));
  when(ticks.eq(0), () => {
    silence({});
    give();
  });
  demand(frequency.not().or(frequency.ge(37)));
  addNote({
    frequency: select(frequency.eq(HIGHEST_FREQUENCY), i32(0), frequency).toF64(),
    seconds: select(ticks.lt(SHORTEST_TICKS), f64(Infinity), ticks.div(TICKS_A_SECOND)),
    fill: 1,
  });
  keepPace({});
});

const [OCTAVES, SEMITONES] = [7, 12];
/** Indexed by the number that N takes, of which 0 is a rest and 34 the A of 440 Hz. */
const frequencies = table(
  Float64Array.from({ length: OCTAVES * SEMITONES + 1 }, (_, note) => note && 440 * 2 ** ((note - 34) / SEMITONES)),
);
const SCALE = 'C D EF G A B';

/** Plays a note for one `length`th of a whole one, and half as long again for each dot that follows. */
const playNote = routine({ note: i32, length: i32 }, none, ({ note, length }) => {
  const seconds = mutable(f64(240).div(setting('tempo').mul(length).toF64()));
  loopWhile(
    () => accept('.'),
    () => seconds.set(seconds.mul(1.5)),
  );
  const fill = i32(8)
    .sub(select(note, setting('gap'), 0))
    .toF64()
    .div(8);
  addNote({ frequency: load.f64(frequencies().add(note.shl(3))), seconds, fill });
  keepPace({});
});

function writtenLength(): I32 {
  const length = digits({});
  demand(length.le(64));
  return length;
}

/** Only a black key can be named by a sharp or a flat. */
function semitoneOf(letter: I32): I32 {
  const natural = [...SCALE].reduce((found, each, at) => select(letter.is(each), i32(at), found), i32(0));
  const sharp = accept('#+');
  const semitone = mutable(natural.add(sharp));
  unless(sharp, () => semitone.set(natural.sub(accept('-'))));
  const blackKeys = [...SCALE].reduce((bits, each, at) => bits | (Number(each === ' ') << at), 0);
  demand(semitone.eq(natural).or(i32(blackKeys).shrUnsigned(semitone).and(1)));
  return semitone;
}

const perform = routine({ letter: i32 }, none, ({ letter }) =>
  dispatch(letter, {
    L: () => change('length', number(1, 64)),
    T: () => change('tempo', number(32, 255)),
    O: () => change('octave', number(0, OCTAVES - 1)),
    '>': () =>
      change(
        'octave',
        setting('octave')
          .add(1)
          .min(OCTAVES - 1),
      ),
    '<': () => change('octave', setting('octave').sub(1).max(0)),
    // The PCjr's volume.
    V: () => number(-1, 15),
    N: () => playNote({ note: number(0, OCTAVES * SEMITONES), length: setting('length') }),
    ABCDEFG() {
      const [note, length] = [setting('octave').mul(SEMITONES).add(semitoneOf(letter)).add(1), writtenLength()];
      playNote({ note, length: select(length, length, setting('length')) });
    },
    P() {
      demand(isAtDigit());
      const length = writtenLength();
      when(length, () => playNote({ note: 0, length }));
    },
    M() {
      const style = take({});
      dispatch(style, {
        LNS: () => change('gap', style.is('N').add(style.is('S').shl(1))),
        FB: () => change('isBackground', style.is('B')),
      });
    },
  }),
);

export const gwPlay = routine({}, i32, () => runCommands(perform));
