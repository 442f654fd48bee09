/** GW-BASIC's screen, which lives in the module, as a host sees it. Built modules depend on all of this. */
import { record } from '../record.js';

/** A module that has a screen exports a routine of this name, which returns the address of its `SCREEN`. */
export const SCREEN_ROUTINE = 'screenAddress';

/**
 * The module reaches its host through this descriptor, so that it imports nothing but WASI. It uses it only once the
 * host has made an `Offer`. A write carries out `SCREEN.request`. A read returns keys, after waiting up to
 * `SCREEN.patience` for one.
 */
export const SCREEN_DESCRIPTOR = 2 ** 20;

/** The bits of what a host can do. With a display, sound takes its time. */
export const Offer = { display: 1, keys: 2 } as const;

/** A host may put off a `glance` if it has just shown the screen. A `tone` follows those that are still sounding. */
export const Request = { show: 0, glance: 1, tone: 2, silence: 3 } as const;

export const SCREEN = record({
  offers: 'i32',
  /** Whether the screen is shown in the place of the output. Either side may set it, and only direct mode clears it. */
  isTakenOver: 'i32',
  columns: 'i32',
  rows: 'i32',
  /** The visible page, by rows: a character of code page 437 and its attribute for each cell. */
  cells: 'i32',
  /** The cursor, from 0. */
  row: 'i32',
  column: 'i32',
  showsCursor: 'i32',
  /** Counts the rows that have scrolled off the top of the visible page. */
  scrolls: 'i32',
  /** The colour of each of the 16 attributes, as an i32 of the form 0xRRGGBB. */
  colours: 'i32',
  /** Whether `picture` is what the screen shows. An attribute is then a cell's colour alone. */
  isGraphic: 'i32',
  /** The address of the last `PICTURE`, or 0. */
  picture: 'i32',
  request: 'i32',
  /** In hertz and seconds. A frequency of 0 is a rest. A tone of `Infinity` seconds lasts until the next. */
  frequency: 'f64',
  duration: 'f64',
  /** How long a read may wait for a key, in milliseconds. */
  patience: 'i32',
});

/** The image of a graphics mode. Each pixel is one byte, which is its attribute. */
export const PICTURE = record({ width: 'i32', height: 'i32', pixels: 'i32', colours: 'i32' });

/** What compiled code tests before it calls the library. It lies between `CONTROL` and the terminal's channel. */
export const ATTENTION_ADDRESS = 240;
export const ATTENTION = record({
  /** Whether the host has yet to show a change. The host clears it. */
  hasChanged: 'i32',
  /** The depth of the newest GOSUB that an event has made, or 0. */
  trapDepth: 'i32',
});

export const ATTRIBUTES = 16;

/** Of the EGA's 64 colours, those that are the CGA's 16. */
export const STANDARD_COLOURS = [0, 1, 2, 3, 4, 5, 20, 7, 56, 57, 58, 59, 60, 61, 62, 63];

/** Bits 0 to 2 of an EGA colour are two thirds of blue, green and red, and bits 3 to 5 one third of each. */
export const rgbOf = (colour: number): number =>
  [0, 1, 2].reduce(
    (rgb, at) => rgb | ((0xaa * ((colour >> at) & 1) + 0x55 * ((colour >> (at + 3)) & 1)) << (8 * at)),
    0,
  );
