/** The state that the parts of the screen share. */
import { PLOTTER_ADDRESS } from '../../../abi/layouts.js';
import { OMITTED, PLOTTER } from '../../../abi/microsoft/layouts.js';
import { ATTENTION, ATTENTION_ADDRESS, PICTURE, SCREEN } from '../../../abi/microsoft/screen.js';
import { give, type I32, i32, routine, select, staticBytes, statics, view } from '../../builder/index.js';

export const screen = view(SCREEN, staticBytes(SCREEN.size));
export const attention = view(ATTENTION, ATTENTION_ADDRESS);
export const plotter = view(PLOTTER, PLOTTER_ADDRESS);

/** The visible page of a graphics mode. */
export const picture = view(PICTURE, staticBytes(PICTURE.size));

/** The state that a host does not see. Rows count from 0. */
export const video = statics({
  /** The number and the second argument of SCREEN. */
  mode: 'i32',
  colourSwitch: 'i32',
  bitsPerPixel: 'i32',
  glyphHeight: 'i32',
  /** The attribute that printed characters get. */
  attribute: 'i32',

  pageCount: 'i32',
  activePage: 'i32',
  visiblePage: 'i32',
  /** The blocks of all the pages, and the active page in each. */
  cellPages: 'i32',
  pixelPages: 'i32',
  cells: 'i32',
  pixels: 'i32',

  /** The rows that scroll, and whether VIEW PRINT has chosen them. */
  top: 'i32',
  bottom: 'i32',
  hasTextView: 'i32',
  /** Whether the last column has just been filled. The cursor stays there until another character comes. */
  isPastEnd: 'i32',
  showsKeyLine: 'i32',
});

export const screenAddress = routine({}, i32, () => give(screen.self));

/** An optional argument's value, or `otherwise` if it was left out. */
export const given = (argument: I32, otherwise: I32 | number): I32 => select(argument.ne(OMITTED), argument, otherwise);
export const lastRow = (): I32 => screen.rows.sub(1);
export const highestAttribute = (): I32 => i32(1).shl(video.bitsPerPixel).sub(1);
/** Where pixels are packed into bytes, the modes of 16 colours have a plane for each bit. */
export const planeCount = (): I32 => select(video.bitsPerPixel.eq(4), i32(4), 1);
export const bitsInPlane = (): I32 => video.bitsPerPixel.divUnsigned(planeCount());
export const maskOfPlane = (): I32 => i32(1).shl(bitsInPlane()).sub(1);
export const pictureBytes = (): I32 => picture.width.mul(picture.height);
export const pixelAt = (x: I32 | number, y: I32): I32 => video.pixels.add(y.mul(picture.width)).add(x);
export const cellAt = (row: I32, column: I32 | number): I32 =>
  video.cells.add(row.mul(screen.columns).add(column).shl(1));
