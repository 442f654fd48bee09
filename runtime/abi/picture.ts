import { stemOf } from './file-names.js';

/** Where the picture that a program draws goes, unless its host names another file. */
export const pictureNameFor = (file: string, extension: 'svg' | 'png' = 'svg'): string =>
  `${stemOf(file) || 'bas'}.${extension}`;
