/** Naming the file for a program's picture, which the library and the hosts must do alike. */
import { stemOf } from './file-names.js';

/** The name of the picture that a program draws, unless its host names another file. It is never a hidden name. */
export const pictureNameFor = (file: string, extension: 'svg' | 'png' = 'svg'): string =>
  `${stemOf(file).replace(/^\.+/, '') || 'bas'}.${extension}`;

/** A file of that name is replaced only if basjit drew it. Otherwise `-1`, `-2` and so on go before the extension. */
export const MAX_PICTURE_NUMBER = 99;

/** The middle of the message that says so, between the name that was passed over and the one that was used. */
export const PICTURE_DETOUR = '" was not drawn by basjit, so the picture is in "';
