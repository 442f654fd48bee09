/** LOCATE, CLS and VIEW PRINT, and the functions that read the grid. */
import { OMITTED } from '../../../abi/microsoft/layouts.js';
import { give, type I32, i32, load, none, routine, select, unless, when } from '../../builder/index.js';
import { demand } from '../errors.js';
import { movingCursor, noteClearing } from '../stream.js';
import { resetPen, viewport } from './graphics/coordinates.js';
import { fillBox } from './graphics/lines.js';
import { characterAt, clearedAttribute, clearRows, clearTextView, nextColumn, placeCursor } from './grid.js';
import { takeOver } from './host.js';
import { drawKeyLine } from './key-line.js';
import { savePicture } from './modes.js';
import { cellAt, given, lastRow, screen, video } from './state.js';

const isInTextView = (row: I32): I32 =>
  select(video.hasTextView, row.ge(video.top).and(row.le(video.bottom)), row.below(screen.rows));

/** CSRLIN. */
export const gwRow = routine({}, i32, () =>
  give(screen.row.add(video.isPastEnd.and(screen.row.lt(video.bottom))).add(1)),
);

/** LOCATE. A coordinate that is left out stays as CSRLIN and POS have it. */
export const gwLocate = routine({ row: i32, column: i32, cursor: i32 }, none, ({ row: y, column: x, cursor }) => {
  const [row, column] = [given(y, gwRow({})).sub(1), given(x, nextColumn().add(1)).sub(1)];
  demand(isInTextView(row).and(column.below(screen.columns)).and(row.eq(lastRow()).and(video.showsKeyLine).not()));
  // If both are left out the cursor is not placed, so that a row which is full stays so.
  unless(y.eq(OMITTED).and(x.eq(OMITTED)), () => movingCursor(() => placeCursor(row, column)));
  demand(given(cursor, 0).below(2));
  screen.showsCursor = given(cursor, screen.showsCursor);
  takeOver({});
});

const Area = { all: 0, viewport: 1, textView: 2 } as const;

/** CLS. Without an argument it clears the viewport or the text view, if one has been set. */
export const gwClearScreen = routine({ area: i32 }, none, ({ area: wanted }) => {
  const usual = select(viewport.isSet, i32(Area.viewport), select(video.hasTextView, i32(Area.textView), Area.all));
  const area = given(wanted, usual);
  demand(area.below(3));
  savePicture({});
  const clearText = (): void => {
    when(
      area.eq(Area.textView),
      () => clearTextView({}),
      () => {
        clearRows({ first: 0, last: lastRow(), attribute: clearedAttribute() });
        drawKeyLine({});
        placeCursor(video.top, 0);
      },
    );
    noteClearing();
  };
  const { left, top, right, bottom } = viewport;
  when(
    area.eq(Area.viewport).and(viewport.isSet),
    () => fillBox({ left, top, right, bottom, attribute: 0 }),
    () => when(area.ne(Area.viewport).or(screen.isGraphic), clearText),
  );
  when(wanted.ne(Area.textView), () => resetPen({}));
  takeOver({});
});

export const gwViewPrint = routine({ top: i32, bottom: i32 }, none, ({ top, bottom }) => {
  const [first, last] = [given(top, 1).sub(1), given(bottom, lastRow()).sub(1)];
  demand(first.ge(0).and(first.le(last)).and(last.lt(lastRow())));
  Object.assign(video, { top: first, bottom: last, hasTextView: top.ne(OMITTED) });
  when(video.hasTextView, () => movingCursor(() => placeCursor(first, 0)));
  takeOver({});
});

/** SCREEN(). Either the row or the column may be 0, which stands for 1. */
export const gwReadCell = routine({ row: i32, column: i32, wantsAttribute: i32 }, i32, (place) => {
  const [row, column] = [place.row, place.column].map((each) => each.sub(each.gt(0)));
  demand(isInTextView(row).and(column.below(screen.columns)).and(place.row.or(place.column).ne(0)));
  when(place.wantsAttribute, () => give(select(screen.isGraphic, i32(0), load.u8(cellAt(row, column), 1))));
  give(characterAt({ row, column }));
});
