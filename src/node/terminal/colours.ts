/** Chooses the escape codes for the nearest colours that the terminal can show. */
import { rgbOf, STANDARD_COLOURS } from '../../../runtime/abi/microsoft/screen.js';

/** The bits of a colour, as Node's `getColorDepth` reports them. A depth of 1 means no colour. */
export type Depth = 1 | 4 | 8 | 24;

const channelsOf = (rgb: number): number[] => [rgb >> 16, (rgb >> 8) & 255, rgb & 255];
const STANDARD = STANDARD_COLOURS.map(rgbOf);
const CUBE_LEVELS = [0, 95, 135, 175, 215, 255];

function nearest<T>(candidates: T[], distanceTo: (candidate: T) => number): number {
  const distances = candidates.map(distanceTo);
  return distances.indexOf(Math.min(...distances));
}

/** The parameters of the escape code that sets the text's colour, or with `isPaper` the background's. */
export function colourCode(rgb: number, isPaper: boolean, depth: Depth): string {
  const [channels, first] = [channelsOf(rgb), isPaper ? 40 : 30];
  if (depth === 24) return `${first + 8};2;${channels.join(';')}`;
  if (depth === 8) {
    const levels = channels.map((channel) => nearest(CUBE_LEVELS, (level) => Math.abs(level - channel)));
    return `${first + 8};5;${levels.reduce((index, level) => 6 * index + level) + 16}`;
  }
  const colour = nearest(STANDARD, (other) => Math.hypot(...channelsOf(other).map((each, at) => each - channels[at])));
  // From the lowest bit up, the PC has blue, green and red, and a terminal has red, green and blue.
  return `${first + (colour & 8 ? 60 : 0) + ((colour & 1) << 2) + (colour & 2) + ((colour & 4) >> 2)}`;
}

/** Text in one of the PC's sixteen standard colours uses the terminal's own sixteen, whatever its depth. */
export const depthForText = (rgb: number, depth: Depth): Depth => (STANDARD.includes(rgb) ? 4 : depth);
