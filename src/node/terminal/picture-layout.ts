/**
 * Draws a picture with characters: half blocks for filled areas, and Braille dots for thin lines. Text that the program
 * has printed over the picture stays readable text.
 */
import { CODE_PAGE_437 } from '../../../runtime/abi/microsoft/code-page.js';
import { ATTRIBUTES } from '../../../runtime/abi/microsoft/screen.js';
import type { Frame, Picture } from '../../../runtime/host/screen.js';
import { colourCode, type Depth } from './colours.js';
import type { Layout, Size } from './layout.js';

interface Cell {
  readonly character: string;
  readonly ink: number;
  readonly paper: number;
}

type Box = Record<'left' | 'top' | 'right' | 'bottom', number>;

/** Keeps the shape of a 4:3 screen, in cells that are a little more than twice as tall as they are wide. */
const COLUMNS_PER_ROW = 80 / 25;
/** The bit of each dot of a Braille cell, by rows. */
const DOTS = [
  [1, 8],
  [2, 16],
  [4, 32],
  [64, 128],
];
/** A cell is drawn as a line in dots if at most this share of its pixels differs from its commonest colour. */
const THIN = 0.36;

/** How many pixels of a box have each attribute. */
function histogram({ pixels, width }: Picture, { left, top, right, bottom }: Box): number[] {
  const counts = new Array<number>(ATTRIBUTES).fill(0);
  for (let y = top; y < bottom; y++) for (let x = left; x < right; x++) counts[pixels[y * width + x]]++;
  return counts;
}

function countOf({ pixels, width }: Picture, { left, top, right, bottom }: Box, attribute: number): number {
  let count = 0;
  for (let y = top; y < bottom; y++)
    for (let x = left; x < right; x++) if (pixels[y * width + x] === attribute) count++;
  return count;
}

const commonest = (counts: number[]): number =>
  counts.reduce((best, count, at) => (count > counts[best] ? at : best), 0);
const total = (counts: number[]): number => counts.reduce((a, b) => a + b);

/** Cuts a box into a grid of `columns` by `rows`, and returns one part, which has at least one pixel. */
function partOf({ left, top, right, bottom }: Box, column: number, row: number, { columns, rows }: Size): Box {
  const [width, height] = [(right - left) / columns, (bottom - top) / rows];
  const [x, nextX] = [left + Math.floor(column * width), left + Math.floor((column + 1) * width)];
  const [y, nextY] = [top + Math.floor(row * height), top + Math.floor((row + 1) * height)];
  return { left: x, top: y, right: Math.max(nextX, x + 1), bottom: Math.max(nextY, y + 1) };
}

function cellFor(picture: Picture, box: Box): Cell {
  const first = picture.pixels[box.top * picture.width + box.left];
  if (countOf(picture, box, first) === (box.right - box.left) * (box.bottom - box.top))
    return { character: ' ', ink: first, paper: first };
  const counts = histogram(picture, box);
  const paper = commonest(counts);
  const others = counts.with(paper, 0);
  if (total(others) > THIN * total(counts)) {
    const [upper, lower] = [0, 1].map((row) =>
      commonest(histogram(picture, partOf(box, 0, row, { columns: 1, rows: 2 }))),
    );
    if (upper !== lower) return { character: '▀', ink: upper, paper: lower };
  }
  const ink = commonest(others);
  const dots = DOTS.flatMap((bits, row) =>
    bits.filter((_, column) => countOf(picture, partOf(box, column, row, { columns: 2, rows: 4 }), ink) > 0),
  );
  return { character: String.fromCharCode(0x2800 + total([0, ...dots])), ink, paper };
}

/** The characters of a text row, with a blank for each one that the picture has since covered. */
function textIn(frame: Frame, picture: Picture, whole: Box, row: number): Cell[] {
  return Array.from({ length: frame.columns }, (_, column) => {
    const at = 2 * (row * frame.columns + column);
    const [character, ink] = [CODE_PAGE_437[frame.cells[at]], frame.cells[at + 1] % ATTRIBUTES];
    const counts = character.trim() ? histogram(picture, partOf(whole, column, row, frame)) : [0];
    const isSeen = counts[ink] > 0 && counts[ink] < total(counts);
    return { character: isSeen ? character : ' ', ink, paper: isSeen ? commonest(counts.with(ink, 0)) : 0 };
  });
}

export function layOutPicture(frame: Frame, picture: Picture, terminal: Size, depth: Depth): Layout {
  const rows = Math.min(terminal.rows, Math.ceil((terminal.columns * frame.rows) / (25 * COLUMNS_PER_ROW)));
  const size = { rows, columns: Math.min(terminal.columns, Math.max(80, Math.round(rows * COLUMNS_PER_ROW))) };
  const whole = { left: 0, top: 0, right: picture.width, bottom: picture.height };
  const grid = Array.from({ length: rows }, (_, row) =>
    Array.from({ length: size.columns }, (_, column) => cellFor(picture, partOf(whole, column, row, size))),
  );
  const rowFor = (row: number): number => Math.floor(((row + 0.5) * rows) / frame.rows);
  const columnFor = (column: number): number => Math.floor((column * size.columns) / frame.columns);
  const cursor = { row: rowFor(frame.cursor.row), column: columnFor(frame.cursor.column) };

  for (let row = 0; row < frame.rows; row++) {
    const cells = textIn(frame, picture, whole, row);
    const covered = grid.slice(Math.floor((row * rows) / frame.rows), Math.ceil(((row + 1) * rows) / frame.rows));
    // Words stay together, however wide the screen's own cells are.
    for (const { 0: words, index } of cells
      .map(({ character }) => character)
      .join('')
      .matchAll(/\S+(?: \S+)*/g)) {
      const [first, end] = [index, index + words.length].map(columnFor);
      for (const line of covered) line.fill({ ...cells[index], character: ' ' }, first, end);
      grid[rowFor(row)].splice(first, words.length, ...cells.slice(index, index + words.length));
      if (row === frame.cursor.row && frame.cursor.column >= index && frame.cursor.column <= index + words.length + 1)
        cursor.column = first + frame.cursor.column - index;
    }
  }

  const [inks, papers] = [false, true].map((isPaper) =>
    Array.from(picture.colours, (rgb) => colourCode(rgb, isPaper, depth)),
  );
  const lineOf = (cells: Cell[]): string =>
    cells.slice(0, size.columns).reduce((line, { character, ink, paper }, at) => {
      const isLikeLast = cells[at - 1]?.ink === ink && cells[at - 1].paper === paper;
      return line + (isLikeLast ? '' : `\x1b[${inks[ink]};${papers[paper]}m`) + character;
    }, '');
  return { rows: grid.map(lineOf).map((key) => ({ key, isBlank: false, render: () => key })), cursor };
}
