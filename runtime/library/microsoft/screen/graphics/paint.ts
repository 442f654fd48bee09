/**
 * PAINT, a scan-line seed fill. It floods run by run, where a run is the pixels of a row between two of the border's
 * colour. As in the original, a run that already looks painted stops the flood.
 */
import { record } from '../../../../abi/record.js';
import {
  copyBytes,
  fillBytes,
  forRange,
  give,
  type I32,
  i32,
  i64,
  increment,
  load,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  statics,
  store,
  unless,
  view,
  when,
} from '../../../builder/index.js';
import { free } from '../../../core/blocks.js';
import { allocate, allocateZeroed } from '../../../core/heap.js';
import { charAt, length } from '../../../core/text/text.js';
import { demand } from '../../errors.js';
import { noteStroke } from '../host.js';
import { bitsInPlane, given, picture, pictureBytes, pixelAt, planeCount, video } from '../state.js';
import { attributeFor, isInViewport, pen, penOnScreen, viewport } from './coordinates.js';

/** A tile's row is kept as the attributes of eight pixels. Solid paint is a tile of one row. */
const TILE_WIDTH = 8;
const MAX_TILE_ROWS = 255;
const [tile, background] = [staticBytes(MAX_TILE_ROWS * TILE_WIDTH), staticBytes(MAX_TILE_ROWS * TILE_WIDTH)];

/**
 * `painted` is the address of a byte for each pixel of the screen. It is 0 for solid paint, which can be told by its
 * look.
 */
const flood = statics({ border: 'i32', tileRows: 'i32', hasBackground: 'i32', painted: 'i32' });

/** A run that waits to be painted. `heading` is 1 or -1 for the way that the flood came, or 0 for its start. */
const SEED = record({ left: 'i32', right: 'i32', y: 'i32', heading: 'i32' });
const seeds = statics({ block: 'i32', capacity: 'i32', used: 'i32' });

/** Pushes a run on the stack of seeds. */
const sow = routine({ left: i32, right: i32, y: i32, heading: i32 }, none, (seed) => {
  when(seeds.used.eq(seeds.capacity), () => {
    const capacity = seeds.capacity.shl(1).max(256 * SEED.size);
    const block = allocate({ bytes: capacity });
    copyBytes(block, seeds.block, seeds.used);
    free({ block: seeds.block });
    Object.assign(seeds, { block, capacity });
  });
  Object.assign(view(SEED, seeds.block.add(seeds.used)), seed);
  seeds.used = seeds.used.add(SEED.size);
});

/** A tile starts at the origin. */
const tileRowAt = (y: I32): I32 => y.sub(viewport.originY).remUnsigned(flood.tileRows).mul(TILE_WIDTH).add(tile);
const tilePixel = (row: I32 | number, x: I32): I32 =>
  load.u8(
    x
      .sub(viewport.originX)
      .and(TILE_WIDTH - 1)
      .add(row),
  );
const paintedAt = (x: I32, y: I32): I32 => flood.painted.add(y.mul(picture.width)).add(x);

const matches = routine({ row: i32, left: i32, end: i32, y: i32 }, i32, ({ row, left, end, y }) => {
  forRange(left, end, (x) => when(load.u8(pixelAt(x, y)).ne(tilePixel(row, x)), () => give(0)));
  give(1);
});

/**
 * Whether a run stops the flood. One that looks like the tile does, unless the tile's row is zeros or is like the
 * background that was named. That rule alone could go round an island for ever, so a run that this flood has painted
 * stops it too.
 */
const isDone = routine({ left: i32, end: i32, y: i32 }, i32, (run) => {
  const { left, end, y } = run;
  const row = tileRowAt(y);
  unless(flood.painted, () => give(matches({ row, ...run })));
  when(
    load
      .i64(row)
      .ne(0)
      .and(matches({ row, ...run })),
    () => {
      const fillsTile = end.sub(left).ge(i32(8).divUnsigned(bitsInPlane()));
      unless(flood.hasBackground.and(fillsTile).and(matches({ row: background, ...run })), () => give(1));
    },
  );
  forRange(left, end, (x) => unless(load.u8(paintedAt(x, y)), () => give(0)));
  give(1);
});

/** The first pixel from `x` on, by steps of `step`, that has the border's colour or is `end`. */
function borderFrom(x: I32, y: I32, end: I32, step: number): I32 {
  const [at, row, { border }] = [mutable(x), pixelAt(0, y), flood];
  loopWhile(
    () => at.ne(end),
    (leave) => {
      when(load.u8(row.add(at)).eq(border), leave);
      increment(at, step);
    },
  );
  return at;
}

const sowRuns = routine({ left: i32, right: i32, y: i32, heading: i32 }, none, ({ left, right, y, heading }) => {
  when(y.lt(viewport.top).or(y.gt(viewport.bottom)), give);
  const x = mutable(left);
  loopWhile(
    () => x.le(right),
    () => {
      const end = borderFrom(x, y, right.add(1), 1);
      when(end.gt(x), () => unless(isDone({ left: x, end, y }), () => sow({ left: x, right: end.sub(1), y, heading })));
      x.set(end.add(1));
    },
  );
});

const paintNextRun = routine({}, none, () => {
  seeds.used = seeds.used.sub(SEED.size);
  const { left: from, right: to, y, heading } = view(SEED, seeds.block.add(seeds.used));
  const left = borderFrom(from.sub(1), y, viewport.left.sub(1), -1).add(1);
  const right = borderFrom(to.add(1), y, viewport.right.add(1), 1).sub(1);
  const [onward, back] = [select(heading, heading, 1), select(heading, heading.neg(), -1)];
  sowRuns({ left, right, y: y.add(onward), heading: onward });
  // In the row behind, only what lies beyond the run that the flood came from is new.
  sowRuns({ left, right: select(heading, from.sub(1), right), y: y.add(back), heading: back });
  when(heading, () => sowRuns({ left: to.add(1), right, y: y.add(back), heading: back }));
  const [row, width] = [tileRowAt(y), right.sub(left).add(1)];
  const withTile = (): void => {
    forRange(left, right.add(1), (x) => store.u8(pixelAt(x, y), tilePixel(row, x)));
    fillBytes(paintedAt(left, y), 1, width);
  };
  when(flood.painted, withTile, () => fillBytes(pixelAt(left, y), load.u8(row), width));
});

const floodFromPen = routine({ attribute: i32, border: i32 }, none, ({ attribute, border }) => {
  const [x, y] = penOnScreen();
  unless(isInViewport(x, y), give);
  when(load.u8(pixelAt(x, y)).eq(border), give);
  flood.border = border;
  seeds.used = i32(0);
  sow({ left: x, right: x, y, heading: 0 });
  loopWhile(
    () => seeds.used,
    () => paintNextRun({}),
  );
  pen.attribute = attribute;
  noteStroke();
});

function forgetPainted(): void {
  free({ block: flood.painted });
  flood.painted = i32(0);
}

/** Floods from the pen with a solid colour. */
export const gwPaint = routine({ colour: i32, border: i32 }, none, ({ colour, border }) => {
  const attribute = attributeFor(colour);
  fillBytes(tile, attribute, TILE_WIDTH);
  flood.tileRows = i32(1);
  forgetPainted();
  floodFromPen({ attribute, border: attributeFor(given(border, colour)) });
});

/** Converts a tile from a string, in which a row has a byte for each plane. Returns the number of rows. */
const unpackTile = routine({ text: i64, target: i32 }, i32, ({ text, target }) => {
  const [planes, bits] = [planeCount(), bitsInPlane()];
  const rows = length(text).add(planes).sub(1).divUnsigned(planes);
  fillBytes(target, 0, rows.mul(TILE_WIDTH));
  forRange(0, length(text), (at) =>
    forRange(0, TILE_WIDTH, (x) => {
      const pixel = target.add(at.divUnsigned(planes).mul(TILE_WIDTH)).add(x);
      const value = charAt(text, at).shl(x.mul(bits).and(7)).and(255).shr(i32(8).sub(bits));
      store.u8(pixel, load.u8(pixel).or(value.shl(at.remUnsigned(planes))));
    }),
  );
  give(rows);
});

/** Refuses what the original could not flood across: three rows like the background, or a tile of nothing else. */
function demandUnlike(rows: I32): void {
  const alike = mutable(i32(0));
  forRange(0, rows, (row) => {
    alike.set(select(load.i64(row.mul(TILE_WIDTH), tile).eq(load.i64(background)), alike.add(1), 0));
    demand(alike.lt(rows.min(3)));
  });
}

export const gwPaintTiles = routine({ pattern: i64, border: i32, behind: i64 }, none, ({ pattern, border, behind }) => {
  demand(length(pattern));
  flood.tileRows = unpackTile({ text: pattern, target: tile });
  flood.hasBackground = unpackTile({ text: behind, target: background }).ne(0);
  when(flood.hasBackground, () => demandUnlike(flood.tileRows));
  forgetPainted();
  flood.painted = allocateZeroed({ bytes: pictureBytes() });
  floodFromPen({ attribute: video.attribute, border: attributeFor(border) });
});
