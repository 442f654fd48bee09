import { decode, encode } from 'fast-png';
import { type Picture, rgbaOf } from '../../runtime/host/screen.js';

/** The image has the screen's own pixels, which are not square. */
export const pngOf = (picture: Picture): Uint8Array =>
  encode({ width: picture.width, height: picture.height, channels: 3, data: rgbaOf(picture, 3) });

const SCREEN_SIZES = ['320x200', '640x200', '640x350', '640x480'];
const HEADER = { width: 16, height: 20 };

/**
 * Whether `pngOf` would make exactly these bytes. A tag in the file would not do, since an image editor may keep it.
 */
export function isOwnPng(bytes: Buffer): boolean {
  try {
    if (!SCREEN_SIZES.includes(`${bytes.readUInt32BE(HEADER.width)}x${bytes.readUInt32BE(HEADER.height)}`))
      return false;
    const { width, height, data } = decode(bytes);
    return bytes.equals(encode({ width, height, channels: 3, data }));
  } catch {
    return false;
  }
}
