/** The table of event traps: what each waits for, and whether that has come. */
import { FUNCTION_KEYS, KeyShift, Modifier, Scan } from '../../../abi/microsoft/keys.js';
import { Event, Switch } from '../../../abi/microsoft/layouts.js';
import { record } from '../../../abi/record.js';
import {
  f64,
  fillBytes,
  forRange,
  give,
  type I32,
  i32,
  i64,
  load,
  none,
  routine,
  select,
  staticBytes,
  statics,
  table,
  unless,
  type View,
  view,
  when,
} from '../../builder/index.js';
import { control } from '../../core/state.js';
import { steadySeconds } from '../../core/system.js';
import { charAt, length } from '../../core/text/text.js';
import { demand } from '../errors.js';
import { attention } from './state.js';

const TRAP = record({
  /** The program's number for the trap's subroutine, or 0. */
  handler: 'i32',
  isOn: 'i32',
  isStopped: 'i32',
  hasHappened: 'i32',
  /** While that subroutine runs, the depth of its GOSUB. */
  depth: 'i32',
  /** For a key that the program has chosen, its scan code and modifiers, as in a key. */
  key: 'i32',
  /** The timer's period, or the number of notes below which PLAY's trap springs. */
  threshold: 'f64',
  /** When the timer last started, or how many notes were last waiting. */
  last: 'f64',
});
type Trap = View<typeof TRAP.fields>;

const KEY_TRAPS = 20;
const FIXED_KEYS = [
  ...Array.from({ length: FUNCTION_KEYS }, (_, key) => Scan.F1 + key),
  ...[Scan.ArrowUp, Scan.ArrowLeft, Scan.ArrowRight, Scan.ArrowDown],
];
const fixedKeys = table(Uint8Array.from(FIXED_KEYS));

/** The keys come first, and the other events follow by their numbers. */
const TRAPS = KEY_TRAPS + Event.absent;
const traps = staticBytes(TRAPS * TRAP.size);
const trapAt = (index: I32 | number): Trap => view(TRAP, i32(index).mul(TRAP.size).add(traps));
export const trapOf = (event: I32 | number, key: I32 | number = 0): Trap =>
  trapAt(select(i32(event), i32(event).add(KEY_TRAPS - 1), i32(key).sub(1)));

export const forEachTrap = (visit: (trap: Trap) => void): void => forRange(0, TRAPS, (index) => visit(trapAt(index)));
export const isArmed = (trap: Trap): I32 => trap.isOn.and(trap.handler.ne(0));

export const keyTraps = statics({ hasAny: 'i32' });

/** Has the program's next poll look at the traps. */
export const lookSoon = (): void => void (control.pollCountdown = i32(0));

export function resetTraps(): void {
  fillBytes(traps, 0, TRAPS * TRAP.size);
  attention.trapDepth = keyTraps.hasAny = i32(0);
}

/** ON … GOSUB. `argument` is the key's number, the timer's seconds, or the count of notes. */
export const gwSetTrap = routine({ event: i32, argument: f64, handler: i32 }, none, ({ event, argument, handler }) => {
  const limits = [
    [Event.key, KEY_TRAPS],
    [Event.timer, 86_400],
    [Event.play, 32],
  ];
  for (const [each, highest] of limits) when(event.eq(each), () => demand(argument.gt(0).and(argument.le(highest))));
  const last = select(event.eq(Event.timer), steadySeconds(), 0);
  Object.assign(trapOf(event, argument.toI32()), { handler, threshold: argument, last });
});

/** ON, OFF and STOP. A stopped trap remembers its event. A key that has no trap is passed over. */
export const gwSwitchTrap = routine({ event: i32, key: i32, position: i32 }, none, ({ event, key, position }) => {
  unless(event.ne(Event.key).or(key.between(1, KEY_TRAPS)), give);
  const trap = trapOf(event, key);
  when(position.eq(Switch.OFF), () => (trap.isOn = trap.hasHappened = i32(0)));
  when(position.eq(Switch.ON), () => Object.assign(trap, { isOn: 1, isStopped: 0 }));
  when(position.eq(Switch.STOP), () => (trap.isStopped = i32(1)));
  keyTraps.hasAny = keyTraps.hasAny.or(event.eq(Event.key).and(trap.isOn));
  lookSoon();
});

/** A terminal does not tell the locks, nor one Shift from the other. */
const KNOWN_MODIFIERS = Modifier.shift | Modifier.control | Modifier.alt;

/** KEY n, for a trap's key: the text is its modifiers and its scan code. */
export const chooseKey = routine({ number: i32, text: i64 }, none, ({ number, text }) => {
  demand(length(text).eq(2).and(number.le(255)));
  // The original takes a key that it has no trap for.
  when(number.gt(KEY_TRAPS), give);
  const held = charAt(text, 0).and(KNOWN_MODIFIERS);
  const modifiers = held.or(select(held.and(Modifier.shift), i32(Modifier.shift), 0));
  trapOf(Event.key, number).key = modifiers.shl(KeyShift.modifiers - KeyShift.scan).or(charAt(text, 1));
});

/** Whether a trap takes the key, which then does not reach the buffer. */
export const trapsKey = routine({ key: i32 }, i32, ({ key }) => {
  const pressed = key.shrUnsigned(KeyShift.scan);
  forRange(0, KEY_TRAPS, (index) => {
    const trap = trapAt(index);
    const isFixed = index.lt(FIXED_KEYS.length);
    const isItsKey = select(isFixed, load.u8(fixedKeys().add(index)).eq(pressed.and(255)), trap.key.eq(pressed));
    when(trap.isOn.and(isItsKey).and(pressed.ne(0)), () => {
      trap.hasHappened = i32(1);
      lookSoon();
      give(1);
    });
  });
});
