/** The grid of characters and its cursor. Nothing here can fail, since messages are shown through it too. */
import {
  code,
  copyBytes,
  fillBytes,
  forRange,
  give,
  type I32,
  i32,
  i64,
  load,
  none,
  routine,
  type Screen,
  select,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { charAt, length } from '../../core/text/text.js';
import { GLYPH_WIDTH, glyphRow } from './font.js';
import { attention, cellAt, lastRow, picture, pixelAt, screen, video } from './state.js';

/** Calls `visit` with the address of each pixel of a cell, and the attribute that the cell's character has there. */
function forEachPixel(row: I32, column: I32, visit: (pixel: I32, attribute: I32) => void): void {
  const [character, attribute] = [0, 1].map((offset) => load.u8(cellAt(row, column), offset));
  const height = video.glyphHeight;
  forRange(0, height, (y) => {
    const [first, bits] = [
      pixelAt(column.mul(GLYPH_WIDTH), row.mul(height).add(y)),
      glyphRow({ character, y, height }),
    ];
    forRange(0, GLYPH_WIDTH, (x) => visit(first.add(x), select(bits.shl(x).and(128), attribute, 0)));
  });
}

const drawCell = routine({ row: i32, column: i32 }, none, ({ row, column }) => forEachPixel(row, column, store.u8));

export function putCell({
  row,
  column,
  character,
  attribute,
}: Record<'row' | 'column' | 'character' | 'attribute', I32>): void {
  store.u16(cellAt(row, column), attribute.shl(8).or(character.and(0xff)));
  when(screen.isGraphic, () => drawCell({ row, column }));
}

/** Returns the character in a cell, or a blank if it has been drawn over. */
export const characterAt = routine({ row: i32, column: i32 }, i32, ({ row, column }) => {
  when(screen.isGraphic, () =>
    forEachPixel(row, column, (pixel, attribute) => when(load.u8(pixel).ne(attribute), () => give(code(' ')))),
  );
  give(load.u8(cellAt(row, column)));
});

const pixelRowsAt = (row: I32): I32 => pixelAt(0, row.mul(video.glyphHeight));
const pixelsIn = (rows: I32): I32 => rows.mul(video.glyphHeight).mul(picture.width);

export const clearRows = routine({ first: i32, last: i32, attribute: i32 }, none, ({ first, last, attribute }) => {
  const blanks = attribute.shl(8).or(code(' ')).mul(0x10001);
  forRange(cellAt(first, 0), cellAt(last.add(1), 0), (cell) => store.i32(cell, blanks), 4);
  when(screen.isGraphic, () => fillBytes(pixelRowsAt(first), 0, pixelsIn(last.sub(first).add(1))));
});

const scroll = routine({}, none, () => {
  const { top, bottom, attribute } = video;
  const rows = bottom.sub(top);
  copyBytes(cellAt(top, 0), cellAt(top.add(1), 0), rows.mul(screen.columns).shl(1));
  when(screen.isGraphic, () => copyBytes(pixelRowsAt(top), pixelRowsAt(top.add(1)), pixelsIn(rows)));
  clearRows({ first: bottom, last: bottom, attribute });
  screen.scrolls = screen.scrolls.add(top.not().and(video.activePage.eq(video.visiblePage)));
});

export function placeCursor(row: I32 | number, column: I32 | number): void {
  Object.assign(screen, { row, column });
  video.isPastEnd = i32(0);
}

export const feedLine = routine({}, none, () => {
  when(screen.row.ge(video.bottom), () => scroll({}));
  placeCursor(screen.row.add(1).min(video.bottom), 0);
});

/** Writes a character at the cursor, and advances it. The last row, which only LOCATE reaches, does not wrap. */
export const placeCharacter = routine({ character: i32 }, none, ({ character }) => {
  when(video.isPastEnd.and(screen.row.lt(lastRow())), () => feedLine({}));
  const { row, column } = screen;
  const fillsRow = column.add(1).eq(screen.columns);
  video.isPastEnd = fillsRow;
  screen.column = column.add(fillsRow.not());
  putCell({ row, column, character, attribute: video.attribute });
});

/** Writes text at the cursor in one go, if in a text mode and it stops short of `width`. Returns whether it did. */
export const placeWithinRow = routine({ text: i64, width: i32 }, i32, ({ text, width }) => {
  const end = screen.column.add(length(text));
  when(screen.isGraphic.or(video.isPastEnd).or(end.ge(width.min(screen.columns))), () => give(0));
  const [first, attribute] = [cellAt(screen.row, screen.column), video.attribute.shl(8)];
  forRange(0, length(text), (at) => store.u16(first.add(at.shl(1)), attribute.or(charAt(text, at))));
  screen.column = end;
  give(1);
});

/** Moves the cursor by a cell. It wraps round the sides, but neither leaves the scrolling rows nor scrolls them. */
export const stepCursor = routine({ down: i32, right: i32 }, none, ({ down, right }) => {
  const { top, bottom } = video;
  const [row, column] = [screen.row.add(down), screen.column.add(right)];
  const turn = column
    .ge(screen.columns)
    .and(row.lt(bottom))
    .sub(column.lt(0).and(row.gt(top)));
  const isOnLastRow = row.eq(lastRow()).and(down.not());
  const wrap = select(isOnLastRow, i32(0), turn);
  screen.row = select(isOnLastRow, row, row.add(wrap).max(top).min(bottom));
  screen.column = column.sub(wrap.mul(screen.columns)).max(0).min(screen.columns.sub(1));
  unless(down, () => (video.isPastEnd = i32(0)));
});

/** The column that the next character goes to. */
export const nextColumn = (): I32 => select(video.isPastEnd, i32(0), screen.column);

/** The attribute that clearing leaves: grey on the present background. */
export const clearedAttribute = (): I32 => video.attribute.and(0x70).or(7);

export const clearTextView = routine({}, none, () => {
  clearRows({ first: video.top, last: video.bottom, attribute: clearedAttribute() });
  placeCursor(video.top, 0);
});

/** The original shows a message at the cursor if the program goes on after it, as after "Overflow". */
function showMessage(address: I32, count: I32): void {
  forRange(0, count, (at) => {
    const character = load.u8(address.add(at));
    when(
      character.is('\n'),
      () => feedLine({}),
      () => placeCharacter({ character }),
    );
  });
  attention.hasChanged = screen.isTakenOver;
}

/** What `core/` sees of the screen. */
export const screenForCore: Screen = { isTakenOver: () => screen.isTakenOver, showMessage };
