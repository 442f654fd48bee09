import { stemOf } from './file-names.js';

const UNNAMED_PICTURE = 'bas.svg';

/** Where the picture that a program draws goes, unless its host names another file. */
export function pictureNameFor(file: string): string {
  const stem = stemOf(file);
  return stem ? `${stem}.svg` : UNNAMED_PICTURE;
}
