const UNNAMED_PICTURE = 'bas.svg';

/** Where the picture that a program draws goes, unless its host names another file. */
export function pictureNameFor(file: string): string {
  const stem = file.replace(/^.*[/\\]/s, '').replace(/\.[^.]*$/, '');
  return stem ? `${stem}.svg` : UNNAMED_PICTURE;
}
