/**
 * The font of the graphics modes, which is made at build time from `glyphs.ts`. It is 8 by 8, and is stretched for the
 * taller cells.
 */
import { CODE_PAGE_437 } from '../../../abi/microsoft/code-page.js';
import { give, i32, load, routine, select, table, when } from '../../builder/index.js';
import { BANDS } from './glyphs.js';

export const GLYPH_WIDTH = 8;

/** A byte for each row, whose highest bit is at the left. */
type Glyph = number[];
const glyphOf = (rowAt: (y: number) => number): Glyph => Array.from({ length: 8 }, (_, y) => rowAt(y));

/** Turns a row of dots into bits. Each stroke is thickened to the right, unless that would close a gap. */
function thickened(dots: string): number {
  const bits = parseInt(dots.replaceAll('.', '0').replaceAll('#', '1'), 2) << 2;
  return bits | ((bits >> 1) & ~(bits << 1));
}

const DRAWN = new Map(
  BANDS.flatMap(([characters, pictures]) => {
    const rows = pictures.trim().split(/\n */);
    return [...characters].map((character, at) => [character, glyphOf((y) => thickened(rows[y].split(' ')[at]))]);
  }),
);

/** Grave, acute, circumflex, tilde, diaeresis and ring. */
const ACCENTS: Record<string, string | undefined> = {
  '\u0300': '.#...',
  '\u0301': '...#.',
  '\u0302': '.###.',
  '\u0303': '#####',
  '\u0308': '#...#',
  '\u030a': '..#..',
};

/** Draws an accented letter. A capital loses two rows to make room. The one accent that is not above is the cedilla. */
function accented([letter, diacritic]: string): Glyph {
  const [rows, accent] = [DRAWN.get(letter) as Glyph, ACCENTS[diacritic]];
  if (!accent) return rows.with(7, thickened('.##..'));
  return [thickened(accent), 0, ...(letter < 'a' ? [0, 2, 3, 4, 6, 7].map((y) => rows[y]) : rows.slice(2))];
}

/** The characters that have a line going up, down, left and right: a single one, and a double one. */
const ARMS = {
  up: ['│┤╡╛└┴├┼╞╧╘╪┘', '╢╣║╝╜╟╚╩╠╬╨╙╫'],
  down: ['│┤╡╕┐┬├┼╞╤╒╪┌', '╢╖╣║╗╟╔╦╠╬╥╓╫'],
  left: ['┤╢╖╜┐┴┬─┼╨╥╫┘', '╡╕╣╗╝╛╩╦═╬╧╤╪'],
  right: ['└┴┬├─┼╟╨╥╙╓╫┌', '╞╚╔╩╦╠═╬╧╤╘╒╪'],
};
const CENTRE = 3;

/** Draws a box-drawing character. A double line is the outline of a broad one. */
function boxPart(character: string): Glyph {
  const covers = (weight: number, reach: number, x: number, y: number): boolean => {
    const [right, down] = [x - CENTRE, y - CENTRE];
    const along = { up: -down, down, left: -right, right };
    return Object.entries(ARMS).some(([arm, weights]) => {
      const across = arm === 'up' || arm === 'down' ? right : down;
      return (
        weights[weight].includes(character) && along[arm as keyof typeof ARMS] >= -reach && Math.abs(across) <= reach
      );
    });
  };
  const isSet = (x: number, y: number): boolean => covers(0, 0, x, y) || (covers(1, 1, x, y) && !covers(1, 0, x, y));
  return glyphOf((y) => glyphOf((x) => Number(isSet(x, y)) << (7 - x)).reduce((a, b) => a | b));
}

const FILLS: Record<string, ((y: number) => number) | undefined> = {
  '░': (y) => (y % 2 ? 0x88 : 0x22),
  '▒': (y) => (y % 2 ? 0xaa : 0x55),
  '▓': (y) => (y % 2 ? 0x77 : 0xdd),
  '█': () => 0xff,
  '▄': (y) => (y < 4 ? 0 : 0xff),
  '▀': (y) => (y < 4 ? 0xff : 0),
  '▌': () => 0xf0,
  '▐': () => 0x0f,
};

function glyphFor(character: string): Glyph {
  const [fill, parts] = [FILLS[character], character.normalize('NFD')];
  return DRAWN.get(character) ?? (fill ? glyphOf(fill) : parts.length > 1 ? accented(parts) : boxPart(character));
}

const font = table(Uint8Array.from([...CODE_PAGE_437].flatMap(glyphFor)));

/** The row of the glyph for each row of the tallest cell. The rows that are doubled seldom have level strokes. */
const STRETCHED = [-1, -1, -1, 0, 1, 1, 2, 3, 4, 5, 5, 6, 7, 7, 8, 8];
const stretched = table(Uint8Array.from(STRETCHED, (row) => row + 1));

const [FIRST_SHADE, LAST_SHADE, LAST_BLOCK] = [...'░▓▀'].map((each) => CODE_PAGE_437.indexOf(each));

/** The bits of a character's row `y`, in a cell of this height. Lines and blocks reach the cell's edges. */
export const glyphRow = routine({ character: i32, y: i32, height: i32 }, i32, ({ character, y, height }) => {
  const inTallest = y.add(i32(STRETCHED.length).sub(height).shr(1));
  const isUnstretched = height.eq(8).or(character.between(FIRST_SHADE, LAST_SHADE));
  const row = select(isUnstretched, y.and(7), load.u8(stretched().add(inTallest)).sub(1));
  when(row.below(8).or(character.between(FIRST_SHADE, LAST_BLOCK)), () =>
    give(load.u8(font().add(character.shl(3)).add(row.max(0).min(7)))),
  );
});
