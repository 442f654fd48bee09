import { stemOf } from './file-names.js';

/** Where the picture that a program draws goes, unless its host names another file. The name is not a hidden one. */
export const pictureNameFor = (file: string, extension: 'svg' | 'png' = 'svg'): string =>
  `${stemOf(file).replace(/^\.+/, '') || 'bas'}.${extension}`;

/** What is at that name is replaced only if basjit drew it. Otherwise `-1`, `-2` and so on go before the extension. */
export const MAX_PICTURE_NUMBER = 99;

/** Stands between the name that was passed over and the one that was used. */
export const PICTURE_DETOUR = '" was not drawn by basjit, so the picture is in "';
