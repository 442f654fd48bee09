/**
 * The queue of tones. The host sounds them, if it can. The library only keeps track of their time, and without a
 * display they take none.
 */
import { Offer, Request } from '../../../../abi/microsoft/screen.js';
import {
  type F64,
  f64,
  give,
  type I32,
  i32,
  load,
  loopWhile,
  none,
  routine,
  select,
  staticBytes,
  statics,
  store,
  unless,
  when,
} from '../../../builder/index.js';
import { steadySeconds } from '../../../core/system.js';
import { ask, isOffered } from '../host.js';
import { screen } from '../state.js';

/** In the background, a program may be this many notes ahead of the one that is sounding. */
export const BACKGROUND_NOTES = 32;
const SLOTS = 64;

/** When each note that has not finished ends. */
const endings = staticBytes(8 * SLOTS);
const queue = statics({ first: 'i32', count: 'i32' });
const slotOf = (index: I32): I32 =>
  queue.first
    .add(index)
    .and(SLOTS - 1)
    .shl(3)
    .add(endings);

/** The number of notes that have not finished. */
export const notesLeft = routine({}, i32, () => {
  unless(queue.count, () => give(0));
  const now = steadySeconds();
  loopWhile(
    () => queue.count.gt(0).and(load.f64(slotOf(i32(0))).le(now)),
    () => Object.assign(queue, { first: queue.first.add(1), count: queue.count.sub(1) }),
  );
  give(queue.count);
});

/** How long it is until only `count` notes are left. */
export const secondsUntil = routine({ count: i32 }, f64, ({ count }) => {
  when(notesLeft({}).gt(count), () => give(load.f64(slotOf(queue.count.sub(count).sub(1))).sub(steadySeconds())));
});

function send(frequency: F64, duration: F64): void {
  Object.assign(screen, { frequency, duration });
  ask({ request: Request.tone });
}

/** Queues a note, which sounds for the share `fill` of its time. If the queue is full, the note is dropped. */
export const addNote = routine({ frequency: f64, seconds: f64, fill: f64 }, none, ({ frequency, seconds, fill }) => {
  unless(isOffered(Offer.display).and(notesLeft({}).lt(SLOTS)), give);
  send(frequency, seconds.mul(fill));
  when(fill.lt(1), () => send(f64(0), seconds.sub(seconds.mul(fill))));
  unless(seconds.isFinite(), give);
  const start = select(queue.count, load.f64(slotOf(queue.count.sub(1))), steadySeconds());
  store.f64(slotOf(queue.count), start.add(seconds));
  queue.count = queue.count.add(1);
});

export const silence = routine({}, none, () => {
  queue.count = i32(0);
  ask({ request: Request.silence });
});

export const gwBeep = routine({}, none, () => addNote({ frequency: 800, seconds: 0.25, fill: 1 }));

/** PLAY(n). */
export const gwNotesWaiting = routine({}, i32, () => give(notesLeft({}).sub(1).max(0)));
