/** The default name of the picture that a program draws. */
export const pictureNameFor = (file: string): string =>
  `${file.replace(/^.*[/\\]/s, '').replace(/\.[^.]*$/, '') || 'bas'}.svg`;
