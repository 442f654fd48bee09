import { pictureNameFor } from '../../runtime/abi/picture.js';
import type { Machine } from '../../runtime/host/machine.js';
import { spareSource, writeOutput } from './files.js';
import type { RunChoices } from './surroundings.js';

/** Writes what was last drawn on the screen, if anything was. */
export async function savePicture(
  { screen }: Machine,
  { file, display = pictureNameFor(file, 'png') }: RunChoices,
): Promise<void> {
  const picture = screen?.lastPicture();
  if (!picture) return;
  spareSource(file, '--display', display);
  writeOutput(display, (await import('./png.js')).pngOf(picture));
}
