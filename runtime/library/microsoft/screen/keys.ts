/**
 * The keyboard: a host's live keys as they are pressed, or else the characters of standard input. `polls` is how often
 * the program has looked for a key without making progress (see `Polls`), by which a waiting loop is made to sleep.
 */
import { FUNCTION_KEYS, KEY_BYTES, KeyShift, Scan } from '../../../abi/microsoft/keys.js';
import { Event, Polls } from '../../../abi/microsoft/layouts.js';
import { Offer, SCREEN_DESCRIPTOR } from '../../../abi/microsoft/screen.js';
import {
  f64,
  forRange,
  give,
  type I32,
  i32,
  i64,
  load,
  loop,
  none,
  routine,
  select,
  staticBytes,
  statics,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { flushStream } from '../../core/ending.js';
import { temporary } from '../../core/heap.js';
import { flushOpenFiles } from '../../core/io/buffering.js';
import { END } from '../../core/io/lines.js';
import { keyboard, terminal } from '../../core/io/streams.js';
import { answer, isInputReady, oneVector, sleep, wasi } from '../../core/io/wasi.js';
import { steadySeconds } from '../../core/system.js';
import { charAt, length, rest, textOf } from '../../core/text/text.js';
import { failPastHandler } from '../errors.js';
import { upperCase } from '../numbers.js';
import { awaitPipedKey, readPipedKey } from '../piped-keys.js';
import { isOffered } from './host.js';
import { definedText } from './key-line.js';
import { secondsUntil } from './sound/speaker.js';
import { screen } from './state.js';
import { isArmed, keyTraps, lookSoon, trapOf, trapsKey } from './traps.js';

/** The size of the ring, in keys. */
export const RING_SLOTS = 16;
/**
 * The BIOS's ring buffer, which programs reach by PEEK and POKE. A slot has a key's character and its extended code.
 */
export const ring = staticBytes(2 * RING_SLOTS);

export const keys = statics({
  head: 'i32',
  tail: 'i32',
  /** The BIOS's byte of modifiers and locks. */
  flags: 'i32',
  /** What is left of a function key's text. */
  typing: 'i64',
  /** Whether the program has asked the host for single keys, and when it last did. */
  areWanted: 'i32',
  fetchedAt: 'f64',
});

const CAPS_LOCK = 0x40;
const received = staticBytes(RING_SLOTS * KEY_BYTES);
const NO_KEY = -1;

export const hasLiveKeys = (): I32 => isOffered(Offer.keys);
const freeSlots = (): I32 =>
  keys.head
    .sub(keys.tail)
    .sub(1)
    .and(RING_SLOTS - 1);
export const hasKey = (): I32 => keys.head.ne(keys.tail).or(length(keys.typing).ne(0));

/** Adds a key to the ring. If the ring is full, the key is lost. */
const addKey = routine({ key: i32 }, none, ({ key }) => {
  unless(freeSlots(), give);
  const character = key.and(255);
  store.u16(
    keys.tail.shl(1),
    select(keys.flags.and(CAPS_LOCK), key.xor(character).or(upperCase(character)), key),
    ring,
  );
  keys.tail = keys.tail.add(1).and(RING_SLOTS - 1);
});

/**
 * Reads keys from the host, waiting up to `milliseconds` for one. Keys for which the ring has no room stay in the host,
 * unless a trap must see them.
 */
const receiveKeys = routine({ milliseconds: i32 }, none, ({ milliseconds }) => {
  const count = select(keyTraps.hasAny, i32(RING_SLOTS), freeSlots()).mul(keys.areWanted.and(hasLiveKeys()));
  flushStream({ channel: terminal.self });
  // The wait may be long, and may end in a hang-up.
  when(milliseconds, () => flushOpenFiles({}));
  screen.patience = milliseconds;
  when(wasi.read({ fd: SCREEN_DESCRIPTOR, ...oneVector(received, count.mul(KEY_BYTES)) }), () => {
    screen.offers = screen.offers.and(~Offer.keys);
    give();
  });
  const takeIn = (offset: I32): void => {
    const key = load.i32(offset, received);
    keys.flags = keys.flags.and(0xf0).or(key.shrUnsigned(KeyShift.modifiers));
    unless(trapsKey({ key }), () => addKey({ key }));
  };
  forRange(0, load.i32(answer), takeIn, KEY_BYTES);
});

/** Asking the host is too slow to do at every poll. */
const SECONDS_BETWEEN_FETCHES = 0.002;

/** Takes in what has been pressed, without waiting. */
export const fetchKeys = routine({}, none, () => {
  unless(hasLiveKeys(), give);
  const now = steadySeconds();
  when(now.sub(keys.fetchedAt).lt(SECONDS_BETWEEN_FETCHES).and(keys.areWanted), give);
  Object.assign(keys, { areWanted: 1, fetchedAt: now });
  receiveKeys({ milliseconds: 0 });
});

const LONGEST_PAUSE = 1;

/** Waits for up to `seconds`. A key may end the wait sooner. */
export const pause = routine({ seconds: f64 }, none, ({ seconds }) => {
  const milliseconds = seconds.min(LONGEST_PAUSE).mul(1000).toI32().add(1);
  when(
    screen.offers,
    () => receiveKeys({ milliseconds }),
    () => sleep({ nanoseconds: milliseconds.mul(1e6) }),
  );
  lookSoon();
});

/**
 * Sleeps for one iteration of a loop that only waits. The sleep is shorter if the loop watches the clock, and leaves no
 * gap in a tune.
 */
export function idle(polls: I32): void {
  const [usual, tune] = [select(isStuck(polls), f64(0.05), 0.005), secondsUntil({ count: 0 })];
  pause({ seconds: select(tune.gt(0), usual.min(tune.div(2)), usual) });
}

/**
 * Takes the next key, and returns its character, with its extended code above that. Returns `NO_KEY` if there is none.
 */
const takeKey = routine({}, i32, () => {
  unless(length(keys.typing), () => {
    when(keys.head.eq(keys.tail), () => give(NO_KEY));
    const key = load.u16(keys.head.shl(1), ring);
    keys.head = keys.head.add(1).and(RING_SLOTS - 1);
    when(key.and(255), () => give(key.and(255)));
    const functionKey = key.shr(KeyShift.extended).sub(Scan.F1);
    when(functionKey.below(FUNCTION_KEYS), () => (keys.typing = definedText({ key: functionKey })));
    unless(length(keys.typing), () => give(key));
  });
  const { typing } = keys;
  keys.typing = rest(typing, 1);
  give(charAt(typing, 0));
});

/** Polling of standard input backs off: after `misses` polls that found nothing, it is not asked for `skips` more. */
const pipe = statics({ hasSaidNone: 'i32', hasEnded: 'i32', misses: 'i32', skips: 'i32' });

/** Whether only a key can end the program's loop. */
const isStuck = (polls: I32): I32 =>
  polls.ge(Polls.stuck).and(
    isArmed(trapOf(Event.timer))
      .or(isArmed(trapOf(Event.play)))
      .not(),
  );

export const stopIfStuck = routine({ polls: i32 }, none, ({ polls }) => {
  when(isStuck(polls), () => failPastHandler('inputPastEnd'));
});

/** A loop that is on its way to being stuck has nothing to sleep for. */
const idleWithoutKeys = (polls: I32): void =>
  when(polls.sub(Polls.idle).below(Polls.forKey).or(polls.ge(Polls.stuck)), () => idle(polls));

/** Whether reading standard input would not hold up a program that has other things to do. */
const mayReadPipe = routine({ polls: i32 }, i32, ({ polls }) => {
  when(isStuck(polls).or(keyboard.position.lt(keyboard.bufferLength)), () => give(1));
  pipe.skips = pipe.skips.sub(1);
  when(pipe.skips.ge(0).and(polls.lt(Polls.idle)), () => give(0));
  flushStream({ channel: terminal.self });
  const isReady = isInputReady({});
  pipe.skips = pipe.misses = select(isReady, i32(0), pipe.misses.add(1).min(1000));
  give(isReady);
});

/**
 * Polls standard input. Programs empty the key buffer by polling until they find nothing, which would swallow all the
 * input. So the first poll finds nothing, and only the second gets a character.
 */
const pollPipe = routine({ polls: i32 }, none, ({ polls }) => {
  unless(pipe.hasSaidNone, () => {
    pipe.hasSaidNone = i32(1);
    give();
  });
  unless(pipe.hasEnded, () =>
    when(mayReadPipe({ polls }), () => {
      const key = readPipedKey({});
      pipe.hasEnded = key.eq(END);
      unless(pipe.hasEnded, () => addKey({ key }));
    }),
  );
  when(pipe.hasEnded, () => stopIfStuck({ polls }));
  when(hasKey(), forgetPolls, () => idleWithoutKeys(polls));
});

/** Call this after anything has been typed, so that the next poll of standard input finds nothing again. */
export const forgetPolls = (): void => void (pipe.hasSaidNone = i32(0));

/** Looks for a key. A poll that `discards` its key gets none from standard input. */
export const poll = routine({ polls: i32, discards: i32 }, none, ({ polls, discards }) => {
  when(hasKey(), give);
  const live = (): void => {
    fetchKeys({});
    when(polls.ge(Polls.idle).and(hasKey().not()), () => idle(polls));
  };
  when(hasLiveKeys(), live, () => unless(discards, () => pollPipe({ polls })));
});

export const gwInkey = routine({ polls: i32, discards: i32 }, i64, (how) => {
  poll(how);
  const key = takeKey({});
  when(key.eq(NO_KEY), () => give(0));
  const characters = temporary({ bytes: 4 });
  store.i32(characters, key.and(255).or(key.shr(KeyShift.extended).shl(16)));
  give(textOf(characters, key.gt(255).add(1)));
});

/** Like `takeKey`, but waits for a key. */
export const awaitKey = routine({}, i32, () => {
  forgetPolls();
  loop(() => {
    when(hasKey(), () => give(takeKey({})));
    keys.areWanted = i32(1);
    when(
      hasLiveKeys(),
      () => pause({ seconds: LONGEST_PAUSE }),
      () => addKey({ key: awaitPipedKey() }),
    );
  });
});
