import { lstatSync, readFileSync } from 'node:fs';
import { MAX_PICTURE_NUMBER, PICTURE_DETOUR, pictureNameFor } from '../../runtime/abi/picture.js';
import type { Machine } from '../../runtime/host/machine.js';
import { spareSource, writeOutput } from './files.js';
import { complain, UsageError } from './report.js';
import type { RunChoices } from './system.js';

/** More than the largest screen takes without compression. */
const MAX_OWN_BYTES = 2 ** 20;

/** Writes what was last drawn on the screen, if anything was. */
export async function savePicture({ screen }: Machine, { file, display }: RunChoices): Promise<void> {
  const picture = screen?.lastPicture();
  if (!picture) return;
  const { isOwnPng, pngOf } = await import('./png.js');
  if (display !== undefined) {
    spareSource(file, '--display', display);
    return writeOutput(display, pngOf(picture));
  }
  const usual = pictureNameFor(file, 'png');
  const numbered = Array.from({ length: MAX_PICTURE_NUMBER }, (_, at) => usual.replace(/\.png$/, `-${at + 1}$&`));
  const name = [usual, ...numbered].find((each) => isFree(each, isOwnPng));
  if (!name) throw new UsageError(`"${usual}" was not drawn by basjit: name a file for the picture with --display`);
  writeOutput(name, pngOf(picture));
  if (name !== usual) complain(`"${usual}${PICTURE_DETOUR}${name}"`);
}

/** Whether a picture may take this name: no file has it, or an earlier picture does. A link is never replaced. */
function isFree(name: string, isOwn: (bytes: Buffer) => boolean): boolean {
  try {
    const found = lstatSync(name, { throwIfNoEntry: false });
    return !found || (found.isFile() && found.size < MAX_OWN_BYTES && isOwn(readFileSync(name)));
  } catch {
    return false;
  }
}
