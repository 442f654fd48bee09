/**
 * Delivers the events that a program traps, as by `ON TIMER(1) GOSUB`. Compiled code polls for them between statements.
 * CLEAR and KEY, which change the traps, are here too.
 */
import { Trap } from '../../../abi/layouts.js';
import { FUNCTION_KEYS } from '../../../abi/microsoft/keys.js';
import { Event, Polls } from '../../../abi/microsoft/layouts.js';
import { give, i32, i64, none, routine, when } from '../../builder/index.js';
import { control } from '../../core/state.js';
import { steadySeconds } from '../../core/system.js';
import { resetPen } from './graphics/coordinates.js';
import { defineText } from './key-line.js';
import { fetchKeys, hasLiveKeys, idle, stopIfStuck } from './keys.js';
import { resetMusic } from './sound/music.js';
import { gwNotesWaiting } from './sound/speaker.js';
import { attention } from './state.js';
import { chooseKey, forEachTrap, isArmed, keyTraps, lookSoon, resetTraps, trapOf } from './traps.js';

const POLLS_BETWEEN_LOOKS = 1000;

function watchClockAndMusic(): void {
  const [timer, music] = [trapOf(Event.timer), trapOf(Event.play)];
  when(isArmed(timer), () => {
    const now = steadySeconds();
    when(now.ge(timer.last.add(timer.threshold)), () => Object.assign(timer, { last: now, hasHappened: 1 }));
  });
  when(isArmed(music), () => {
    const waiting = gwNotesWaiting({}).toF64();
    when(music.last.ge(music.threshold).and(waiting.lt(music.threshold)), () => (music.hasHappened = i32(1)));
    music.last = waiting;
  });
}

/**
 * Returns the trap whose subroutine is to run now, or 0. No trap fires inside its own subroutine, or inside an error
 * handler.
 */
const dueTrap = routine({}, i32, () => {
  when(control.trap.eq(Trap.handling), () => give(0));
  forEachTrap((trap) => when(isArmed(trap).and(trap.hasHappened).and(trap.isStopped.not()), () => give(trap.self)));
});

/** Compiled code calls this when `CONTROL.pollCountdown` has run out. `polls` is as for INKEY$. */
export const gwIsEventDue = routine({ polls: i32 }, i32, ({ polls }) => {
  control.pollCountdown = i32(POLLS_BETWEEN_LOOKS);
  when(keyTraps.hasAny, () => fetchKeys({}));
  watchClockAndMusic();
  when(dueTrap({}), () => give(1));
  when(keyTraps.hasAny.and(hasLiveKeys().not()), () => stopIfStuck({ polls }));
  when(polls.ge(Polls.idle), () => idle(polls));
  give(dueTrap({}).ne(0));
});

/** Starts the subroutine that is due, whose GOSUB is at `depth`, and returns its number. */
export const gwTakeEvent = routine({ depth: i32 }, i32, ({ depth }) => {
  const due = dueTrap({});
  forEachTrap((trap) =>
    when(trap.self.eq(due), () => {
      Object.assign(trap, { hasHappened: 0, isStopped: 1, depth });
      attention.trapDepth = depth;
      give(trap.handler);
    }),
  );
});

/** Compiled code calls this after the RETURN that ends an event's GOSUB. */
export const gwLeaveEvent = routine({}, none, () => {
  const depth = attention.trapDepth;
  attention.trapDepth = i32(0);
  forEachTrap((trap) => {
    when(trap.depth.eq(depth), () => (trap.isStopped = trap.depth = i32(0)));
    attention.trapDepth = attention.trapDepth.max(trap.depth);
  });
  lookSoon();
});

/** KEY n, text. */
export const gwDefineKey = routine({ number: i32, text: i64 }, none, ({ number, text }) => {
  when(
    number.le(FUNCTION_KEYS),
    () => defineText({ key: number.sub(1), text }),
    () => chooseKey({ number, text }),
  );
});

/** CLEAR, RUN and CHAIN call this. What is on the screen stays as it is. */
export const gwResetTrapsMusicAndPen = routine({}, none, () => {
  resetTraps();
  resetMusic();
  resetPen({});
});
