import { encode } from 'fast-png';
import { type Picture, rgbaOf } from '../../runtime/host/screen.js';

/** It has the screen's own pixels, which are not square. */
export const pngOf = (picture: Picture): Uint8Array =>
  encode({ width: picture.width, height: picture.height, channels: 3, data: rgbaOf(picture, 3) });
