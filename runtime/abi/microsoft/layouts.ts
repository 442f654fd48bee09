/** What GW-BASIC's compiled code and its part of the library agree on. */
import { record } from '../record.js';

export const MAX_GW_STRING = 255;
/** The original's largest number, which stands in for one that has overflowed. A single holds it exactly. */
export const GW_LARGEST = 2 ** 127 - 2 ** 103;

/** The types of number, each wider than the last. */
export const Rank = { integer: 0, single: 1, double: 2 } as const;

/** An item of `DATA`, apart from its number. `isText` is 0 if it is malformed even as a string. */
export const DATUM = record({ text: 'i64', line: 'i32', isText: 'i32', isNumber: 'i32' });

/**
 * An active loop, of those that the compiler cannot follow. `depth` counts the pending `GOSUB`s, from 1 so that an
 * entry of zeros ends the stack. `variable` stands for the counter's name, and is 0 for a `WHILE`.
 */
export const LOOP = record({ id: 'i32', depth: 'i32', variable: 'i32', limit: 'f64', step: 'f64' });
/** Stands for every counter, as a bare `NEXT` does. */
export const ANY_VARIABLE = -1;

/** A variable or an array on its way through `CHAIN`. An array's count along each axis follows, as i32s. */
export const INHERITED = record({
  next: 'i32',
  name: 'i32',
  value: 'f64',
  rank: 'i32',
  data: 'i32',
  elementBytes: 'i32',
  stringBytes: 'i32',
});

/** What surrounds the name in an `INHERITED`. The blanks let one name be found in a string of several. */
export const INHERITED_NAME = { start: ' ', end: ' ', endOfArray: '( ' } as const;

/** What a file is open for. */
export const Mode = { input: 1, output: 2, append: 3, random: 4 } as const;

/** Stands for an argument that was left out. */
export const OMITTED = -(2 ** 20);

/** What ON … GOSUB can wait for. An `absent` device never has an event: the light pen, a joystick or a serial port. */
export const Event = { key: 0, timer: 1, play: 2, absent: 3 } as const;
export const Switch = { OFF: 0, ON: 1, STOP: 2 } as const;

/**
 * A program counts its polls since it last made progress, and one for a key counts `forKey`. From `idle` on a poll may
 * sleep, and at `stuck` only a key can end the loop. A loop that watches the clock stays at `idle`. A poll for an event
 * counts only 1, so that a loop which works its way along a string, and so is not known to make progress, ends before
 * then.
 */
export const Polls = { forKey: 20, idle: 400, stuck: 2000 } as const;

/** What LINE draws, and how PUT mixes its pixels with the screen's. */
export const Shape = { line: 0, box: 1, filledBox: 2 } as const;
export const Mix = { PSET: 0, PRESET: 1, AND: 2, OR: 3, XOR: 4 } as const;

/**
 * All that a usual PSET or POINT needs, so that compiled code can do one inline. Points count from the viewport's
 * origin.
 */
export const PLOTTER = record({
  /** The last point that was drawn at, and its attribute. */
  x: 'i32',
  y: 'i32',
  attribute: 'i32',
  /** How many more strokes may be made before the library must see one, and whether a host shows them. */
  strokesLeft: 'i32',
  isWatched: 'i32',
  /** From a program's coordinates to pixels. */
  scaleX: 'f64',
  offsetX: 'f64',
  scaleY: 'f64',
  offsetY: 'f64',
  /** The viewport, which in text has no width. An edge is stored as the bits of its sum with `ROUNDER`. */
  left: 'i64',
  top: 'i64',
  width: 'i64',
  height: 'i64',
  /** The address of the viewport's first pixel, and the bytes from one row to the next. */
  corner: 'i32',
  stride: 'i32',
  /** How many attributes there are, and the one for a PSET that names none. */
  attributes: 'i32',
  foreground: 'i32',
});
