/**
 * Graphics coordinates: the viewport of VIEW, the logical coordinates of WINDOW, and the pen, which is the last point
 * that was drawn at.
 */
import { OMITTED } from '../../../../abi/microsoft/layouts.js';
import { ROUNDER } from '../../../../abi/rounding.js';
import {
  type F64,
  f64,
  give,
  type I32,
  i32,
  mutable,
  none,
  routine,
  select,
  statics,
  store,
  unless,
  when,
} from '../../../builder/index.js';
import { demand } from '../../errors.js';
import { noteStroke } from '../host.js';
import { highestAttribute, picture, pixelAt, plotter, screen, video } from '../state.js';

/** The edges are in the screen's pixels, and inclusive. A program's own points count from the origin. */
export const viewport = statics({
  isSet: 'i32',
  left: 'i32',
  top: 'i32',
  right: 'i32',
  bottom: 'i32',
  originX: 'i32',
  originY: 'i32',
});

/** `near` is the coordinate at the viewport's first pixel, and `far` at its last. */
const axes = [0, 1].map(() => statics({ near: 'f64', far: 'f64' }));
const [SCALES, OFFSETS] = [
  ['scaleX', 'scaleY'],
  ['offsetX', 'offsetY'],
] as const;
const window = statics({ isSet: 'i32' });

export const pen: Pick<typeof plotter, 'x' | 'y' | 'attribute'> = plotter;
/** DRAW's `scale` is in quarters, and its `angle` in degrees. */
export const turtle = statics({ scale: 'i32', angle: 'i32' });

/** Under WINDOW, DRAW's moves are its own: other statements go on from this point, where the pen was before them. */
const beforeDrawing = statics({ isKept: 'i32', x: 'i32', y: 'i32' });

export const demandGraphics = (): void => demand(screen.isGraphic);

export const gwDemandGraphics = routine({}, none, demandGraphics);

export const isInViewport = (x: I32, y: I32): I32 =>
  x.ge(viewport.left).and(x.le(viewport.right)).and(y.ge(viewport.top)).and(y.le(viewport.bottom));

export const plot = (x: I32, y: I32, attribute: I32): void =>
  when(isInViewport(x, y), () => store.u8(pixelAt(x, y), attribute));

/** The pen, in the screen's pixels. */
export const penOnScreen = (): [I32, I32] => [pen.x.add(viewport.originX), pen.y.add(viewport.originY)];

/** The attribute for a colour that a statement names, or leaves out. */
export function attributeFor(colour: I32): I32 {
  demand(colour.below(256).or(colour.eq(OMITTED)));
  return select(colour.eq(OMITTED), video.attribute, colour.min(highestAttribute()));
}

/** Saves the pen, under WINDOW, before DRAW first moves it. */
export const keepPen = routine({}, none, () => {
  when(window.isSet.and(beforeDrawing.isKept.not()), () => {
    Object.assign(beforeDrawing, { isKept: 1, x: pen.x, y: pen.y });
    aimPlotter({});
  });
});

/** Puts the pen back where `keepPen` found it. */
export const restorePen = (): void =>
  when(beforeDrawing.isKept, () => {
    Object.assign(pen, { x: beforeDrawing.x, y: beforeDrawing.y });
    beforeDrawing.isKept = i32(0);
    aimPlotter({});
  });

function centrePen(): void {
  restorePen();
  const { left, top, right, bottom, originX, originY } = viewport;
  pen.x = left.add(right.sub(left).shr(1)).add(1).sub(originX);
  pen.y = top.add(bottom.sub(top).shr(1)).add(1).sub(originY);
}

export const resetPen = routine({}, none, () => {
  centrePen();
  pen.attribute = highestAttribute();
  Object.assign(turtle, { scale: 4, angle: 0 });
});

/**
 * Recomputes the `PLOTTER`. Call it after any change to the viewport, the window, the active page or the foreground.
 */
export const aimPlotter = routine({}, none, () => {
  const { left, top, right, bottom, originX, originY } = viewport;
  const sizes = [right.sub(left), bottom.sub(top)];
  axes.forEach(({ near, far }, at) => {
    const scale = (plotter[SCALES[at]] = select(window.isSet, sizes[at].toF64().div(far.sub(near)), 1));
    plotter[OFFSETS[at]] = select(window.isSet, near.mul(scale).neg(), 0);
  });
  Object.assign(plotter, {
    left: left.sub(originX).toF64().add(ROUNDER).bits(),
    top: top.sub(originY).toF64().add(ROUNDER).bits(),
    // With no width, compiled code leaves each point to `gwPlot`, which restores the pen.
    width: select(beforeDrawing.isKept, i32(0), sizes[0].add(1)).toI64(),
    height: sizes[1].add(1).toI64(),
    corner: pixelAt(left, top),
    stride: picture.width,
    attributes: highestAttribute().add(1),
    foreground: video.attribute,
  });
});

export const setViewport = routine(
  { isSet: i32, left: i32, top: i32, right: i32, bottom: i32, originX: i32, originY: i32 },
  none,
  (edges) => {
    Object.assign(viewport, edges);
    centrePen();
    aimPlotter({});
  },
);

export const unsetViewport = routine({}, none, () => {
  const [right, bottom] = [picture.width.sub(1), picture.height.sub(1)];
  setViewport({ isSet: 0, left: 0, top: 0, right, bottom, originX: 0, originY: 0 });
});

export const resetView = routine({}, none, () => {
  window.isSet = i32(0);
  unsetViewport({});
  resetPen({});
});

/** WINDOW. `y` grows upwards, unless `growsDown`. Without `isSet` the corners are not used. */
export const gwWindow = routine(
  { isSet: i32, growsDown: i32, x0: f64, y0: f64, x1: f64, y1: f64 },
  none,
  ({ isSet, growsDown, x0, y0, x1, y1 }) => {
    demandGraphics();
    demand(isSet.not().or(x1.sub(x0).mul(y1.sub(y0)).abs().gt(0)));
    restorePen();
    const [low, high] = [y0.min(y1), y0.max(y1)];
    Object.assign(axes[0], { near: x0.min(x1), far: x0.max(x1) });
    Object.assign(axes[1], { near: select(growsDown, low, high), far: select(growsDown, high, low) });
    window.isSet = isSet;
    aimPlotter({});
  },
);

/** Rounds to a 16-bit number of pixels, with a half going to the even one. */
export function toPixels(distance: F64): I32 {
  const bits = distance.add(ROUNDER).bits();
  demand(bits.sub(f64(ROUNDER - 2 ** 15).bits()).below(2 ** 16), 'overflow');
  return bits.low();
}

export const scaleOf = (axis: 0 | 1): F64 => plotter[SCALES[axis]];
const physical = (axis: 0 | 1, coordinate: F64): F64 =>
  plotter[OFFSETS[axis]].add(coordinate.mul(plotter[SCALES[axis]]));
const logical = (axis: 0 | 1, pixel: I32): F64 => pixel.toF64().sub(plotter[OFFSETS[axis]]).div(plotter[SCALES[axis]]);

/** The point that a statement names, counted from the origin. With `isStep` it is a distance from the pen. */
export function pointAt(isStep: I32, x: F64, y: F64): [I32, I32] {
  const along = (axis: 0 | 1, coordinate: F64, last: I32): I32 => {
    const place = mutable(physical(axis, coordinate));
    when(isStep, () => {
      const inWindow = physical(axis, logical(axis, last).add(coordinate));
      place.set(select(window.isSet, inWindow, coordinate.nearest().add(last.toF64())));
    });
    return toPixels(place);
  };
  demandGraphics();
  return [along(0, x, pen.x), along(1, y, pen.y)];
}

/** Each statement that names a point starts with this, and then finds the point under the pen. */
export const gwMovePen = routine({ isStep: i32, x: f64, y: f64 }, none, ({ isStep, x, y }) => {
  restorePen();
  [pen.x, pen.y] = pointAt(isStep, x, y);
});

/**
 * The slow path of PSET and PRESET. Compiled code takes the result for the address of a pixel that is left to set, so
 * it is 0.
 */
export const gwPlot = routine({ isStep: i32, x: f64, y: f64, colour: i32 }, i32, ({ isStep, x, y, colour }) => {
  const attribute = attributeFor(colour);
  restorePen();
  const [column, row] = pointAt(isStep, x, y);
  Object.assign(pen, { x: column, y: row, attribute });
  plot(column.add(viewport.originX), row.add(viewport.originY), attribute);
  noteStroke();
  give(0);
});

/**
 * Returns the address of the pixel that POINT(x, y) reads. That may be beyond the viewport. Beyond the screen, the
 * result is 0.
 */
export const gwFindPixel = routine({ x: f64, y: f64 }, i32, (point) => {
  const [column, row] = pointAt(i32(0), point.x, point.y);
  const [x, y] = [column.add(viewport.originX), row.add(viewport.originY)];
  give(select(column.or(row).ge(0).and(x.lt(picture.width)).and(y.lt(picture.height)), pixelAt(x, y), 0));
});

/** POINT(n). */
export const gwPenCoordinate = routine({ which: i32 }, f64, ({ which }) => {
  unless(screen.isGraphic, () => give(0));
  const coordinates = [pen.x.toF64(), pen.y.toF64(), logical(0, pen.x), logical(1, pen.y)];
  coordinates.forEach((coordinate, at) => when(which.eq(at), () => give(coordinate)));
});

/** PMAP. */
export const gwMapCoordinate = routine({ coordinate: f64, which: i32 }, f64, ({ coordinate, which }) => {
  unless(screen.isGraphic, () => give(0));
  const pixel = (): I32 => toPixels(coordinate.abs().add(0.5).floor().withSignOf(coordinate));
  for (const axis of [0, 1] as const) {
    when(which.eq(axis), () => give(toPixels(physical(axis, coordinate)).toF64()));
    when(which.eq(axis + 2), () => give(logical(axis, pixel())));
  }
});
