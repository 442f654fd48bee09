/** SCREEN, WIDTH and PCOPY: the modes and their pages. */
import { OMITTED } from '../../../abi/microsoft/layouts.js';
import { ATTRIBUTES, PICTURE } from '../../../abi/microsoft/screen.js';
import {
  copyBytes,
  fillBytes,
  forRange,
  give,
  type I32,
  i32,
  load,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  statics,
  unless,
  view,
  when,
} from '../../builder/index.js';
import { free } from '../../core/blocks.js';
import { allocate } from '../../core/heap.js';
import { deviceAt, gwScreen, NO_WIDTH } from '../devices.js';
import { demand } from '../errors.js';
import { noteClearing } from '../stream.js';
import { GLYPH_WIDTH } from './font.js';
import { aimPlotter, resetView } from './graphics/coordinates.js';
import { cga, COLOURS, resetPalette } from './graphics/palette.js';
import { clearRows, placeCursor } from './grid.js';
import { takeOver } from './host.js';
import { drawKeyLine } from './key-line.js';
import { given, highestAttribute, lastRow, picture, pictureBytes, screen, video } from './state.js';

/** A text page has this many bytes for each 40 columns, as at B800h, though the last few are unused. */
const TEXT = { rows: 25, bytesFor40: 2048, pagesFor40: 8 };
/** `wide` and `narrow` are the modes that WIDTH 80 and WIDTH 40 lead to. */
const MODES = [
  { mode: 1, width: 320, height: 200, glyphHeight: 8, bitsPerPixel: 2, pageCount: 8, wide: 2, narrow: 1 },
  { mode: 2, width: 640, height: 200, glyphHeight: 8, bitsPerPixel: 1, pageCount: 8, wide: 2, narrow: 1 },
  { mode: 7, width: 320, height: 200, glyphHeight: 8, bitsPerPixel: 4, pageCount: 8, wide: 8, narrow: 7 },
  { mode: 8, width: 640, height: 200, glyphHeight: 8, bitsPerPixel: 4, pageCount: 8, wide: 8, narrow: 7 },
  { mode: 9, width: 640, height: 350, glyphHeight: 14, bitsPerPixel: 4, pageCount: 8, wide: 9, narrow: 1 },
  { mode: 12, width: 640, height: 480, glyphHeight: 16, bitsPerPixel: 4, pageCount: 1, wide: 12, narrow: 1 },
];
const CELL_BYTES = 2 * TEXT.bytesFor40 * TEXT.pagesFor40;

/** A property of a mode, or 0 if there is no such mode. */
const property = (mode: I32, name: keyof (typeof MODES)[number]): I32 =>
  MODES.reduce((found, each) => select(mode.eq(each.mode), i32(each[name]), found), i32(0));

export const textPageBytes = (): I32 => screen.columns.divUnsigned(40).mul(TEXT.bytesFor40);
const cellsOfPage = (page: I32): I32 => video.cellPages.add(page.mul(textPageBytes()));
export const pixelsOfPage = (page: I32): I32 => video.pixelPages.add(page.mul(pictureBytes()));

const choosePages = routine({ active: i32, visible: i32 }, none, ({ active, visible }) => {
  Object.assign(video, { activePage: active, visiblePage: visible });
  Object.assign(video, { cells: cellsOfPage(active), pixels: pixelsOfPage(active) });
  screen.cells = cellsOfPage(visible);
  picture.pixels = pixelsOfPage(visible);
  aimPlotter({});
});

const saved = view(PICTURE, staticBytes(PICTURE.size));
const savedColours = staticBytes(4 * ATTRIBUTES);
const room = statics({ forSaved: 'i32', forPages: 'i32' });

/** A block of `bytes`: the `old` one, if its `capacity` is enough. */
function enlarged(old: I32, capacity: keyof typeof room & `for${string}`, bytes: I32): I32 {
  const block = mutable(old);
  when(bytes.gt(room[capacity]), () => {
    block.set(allocate({ bytes }));
    free({ block: old });
    room[capacity] = bytes;
  });
  return block;
}

/**
 * Saves the picture before it is wiped, unless it is blank. A program that ends in text leaves this as its last
 * picture.
 */
export const savePicture = routine({}, none, () => {
  unless(screen.isGraphic, give);
  const { width, height, pixels } = picture;
  const save = (): void => {
    Object.assign(saved, {
      pixels: enlarged(saved.pixels, 'forSaved', pictureBytes()),
      width,
      height,
      colours: savedColours,
    });
    copyBytes(saved.pixels, pixels, pictureBytes());
    copyBytes(savedColours, COLOURS, 4 * ATTRIBUTES);
    give();
  };
  forRange(pixels, pixels.add(pictureBytes()), (at) => when(load.i64(at).ne(0), save), 8);
});

const pagesOf = (mode: I32, columns: I32): I32 =>
  select(mode, property(mode, 'pageCount'), i32(40 * TEXT.pagesFor40).divUnsigned(columns));

/** Starts a mode afresh, with all its pages blank. `columns` count only in text. */
const enterMode = routine(
  { mode: i32, columns: i32, active: i32, visible: i32, keepsAttribute: i32 },
  none,
  ({ mode, columns, active, visible, keepsAttribute }) => {
    const [width, height, glyphHeight] = (['width', 'height', 'glyphHeight'] as const).map((name) =>
      property(mode, name),
    );
    const pageCount = pagesOf(mode, columns);
    const bytes = width.mul(height).mul(pageCount);
    video.pixelPages = enlarged(video.pixelPages, 'forPages', bytes);
    fillBytes(video.pixelPages, 0, bytes);
    Object.assign(video, { mode, glyphHeight, pageCount, bitsPerPixel: property(mode, 'bitsPerPixel') });
    Object.assign(picture, { width, height, colours: COLOURS });
    Object.assign(screen, {
      isGraphic: mode.ne(0),
      columns: select(mode, width.divUnsigned(GLYPH_WIDTH), columns),
      rows: select(mode, height.divUnsigned(glyphHeight.max(1)), TEXT.rows),
      colours: COLOURS,
      picture: select(mode, picture.self, select(saved.pixels, saved.self, 0)),
    });
    unless(keepsAttribute, () => (video.attribute = select(mode, highestAttribute(), 7)));
    forRange(0, pageCount, (page) => {
      choosePages({ active: page, visible: page });
      clearRows({ first: 0, last: lastRow(), attribute: video.attribute });
    });
    choosePages({ active, visible });
    Object.assign(video, { top: 0, bottom: lastRow().sub(1), hasTextView: 0 });
    deviceAt(gwScreen({})).width = screen.columns;
    cga.hasWarmColours = i32(0);
    resetPalette({});
    resetView({});
    drawKeyLine({});
    placeCursor(0, 0);
  },
);

/** Sets up the text screen. A program that another has chained to finds that done. */
export const gwOpenScreen = routine({}, none, () => {
  when(video.cellPages, give);
  Object.assign(video, { cellPages: allocate({ bytes: CELL_BYTES }), colourSwitch: 1 });
  enterMode({ mode: 0, columns: 80, active: 0, visible: 0, keepsAttribute: 0 });
});

const changeMode = routine(
  { mode: i32, columns: i32, colourSwitch: i32, active: i32, visible: i32 },
  none,
  ({ mode, columns, colourSwitch, active, visible }) => {
    const pageCount = pagesOf(mode, columns);
    // A mode that does not exist has no pages, and so fails here too.
    demand(active.below(pageCount).and(visible.below(pageCount)));
    const hasSameSwitch = colourSwitch.eq(video.colourSwitch);
    const turnPages = (): void => {
      resetPalette({});
      choosePages({ active, visible });
    };
    when(mode.eq(video.mode).and(columns.eq(screen.columns)).and(hasSameSwitch), turnPages, () => {
      const hasSamePages = active.eq(video.activePage).and(visible.eq(video.visiblePage));
      const keepsAttribute = mode.or(video.mode).not().and(hasSamePages).and(hasSameSwitch);
      savePicture({});
      enterMode({ mode, columns, active, visible, keepsAttribute });
      video.colourSwitch = colourSwitch;
      noteClearing();
    });
    takeOver({});
  },
);

export const gwSetMode = routine(
  { mode: i32, colourSwitch: i32, active: i32, visible: i32 },
  none,
  ({ mode, colourSwitch, active, visible }) => {
    const activePage = given(active, video.activePage);
    demand(given(colourSwitch, 0).below(256));
    changeMode({
      mode: given(mode, video.mode),
      columns: screen.columns,
      colourSwitch: given(colourSwitch, select(mode.eq(OMITTED), video.colourSwitch, 0)).ne(0),
      active: activePage,
      visible: given(visible, activePage),
    });
  },
);

/** WIDTH. 255 is accepted for programs written for terminals, where it meant that lines never wrap. */
export const gwScreenWidth = routine({ columns: i32, rows: i32 }, none, ({ columns: wanted, rows }) => {
  const device = deviceAt(gwScreen({}));
  const columns = given(wanted, device.width);
  demand(columns.eq(40).or(columns.eq(80)).or(columns.eq(NO_WIDTH)));
  demand(given(rows, screen.rows).eq(screen.rows));
  when(columns.ne(NO_WIDTH).and(columns.ne(screen.columns)), () => {
    const mode = select(columns.eq(80), property(video.mode, 'wide'), property(video.mode, 'narrow'));
    changeMode({ mode, columns, colourSwitch: 0, active: 0, visible: 0 });
  });
  device.width = columns;
});

export const gwCopyPage = routine({ source: i32, target: i32 }, none, ({ source, target }) => {
  demand(source.below(video.pageCount).and(target.below(video.pageCount)));
  copyBytes(cellsOfPage(target), cellsOfPage(source), screen.rows.mul(screen.columns).shl(1));
  copyBytes(pixelsOfPage(target), pixelsOfPage(source), pictureBytes());
  takeOver({});
});
