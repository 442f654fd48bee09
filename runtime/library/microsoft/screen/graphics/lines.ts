/** LINE, and VIEW with its box. Apart from the statements themselves, these routines take the screen's pixels. */
import { OMITTED, Shape } from '../../../../abi/microsoft/layouts.js';
import {
  f64,
  fillBytes,
  forRange,
  give,
  type I32,
  i32,
  increment,
  mutable,
  none,
  routine,
  select,
  unless,
  when,
} from '../../../builder/index.js';
import { demand } from '../../errors.js';
import { noteStroke } from '../host.js';
import { picture, pixelAt } from '../state.js';
import {
  attributeFor,
  demandGraphics,
  gwMovePen,
  pen,
  penOnScreen,
  plot,
  restorePen,
  setViewport,
  unsetViewport,
  viewport,
} from './coordinates.js';

export const SOLID = 0xffff;
const ENDS = { x0: i32, y0: i32, x1: i32, y1: i32, attribute: i32, pattern: i32 };

/** As in the original, an end that is off the screen is brought to just outside it, though that turns the line. */
const nearX = (x: I32): I32 => x.max(-1).min(picture.width);
const nearY = (y: I32): I32 => y.max(-1).min(picture.height);

const direction = (from: I32, to: I32): I32 => select(to.gt(from), i32(1), -1);

/**
 * Draws Bresenham's line from its first end. Returns the 16 bits of the pattern, rotated to where another stroke would
 * go on.
 */
const stroke = routine(ENDS, i32, ({ x0, y0, x1, y1, attribute, pattern }) => {
  const [width, height] = [x1.sub(x0).abs(), y1.sub(y0).abs()];
  const [isSteep, long, short] = [height.gt(width), width.max(height), width.min(height)];
  const [x, y, error, bits] = [x0, y0, long.shr(1), pattern].map(mutable);
  forRange(0, long.add(1), () => {
    when(bits.and(0x8000), () => plot(x, y, attribute));
    bits.set(bits.shl(1).or(bits.shr(15)).and(SOLID));
    const goesAside = error.lt(short);
    increment(error, goesAside.mul(long).sub(short));
    increment(x, direction(x0, x1).mul(isSteep.not().or(goesAside)));
    increment(y, direction(y0, y1).mul(isSteep.or(goesAside)));
  });
  give(bits);
});

/**
 * A line is drawn downwards, or from its second end if it is level. The direction shows in its pattern and its steps.
 */
export const drawLine = routine(ENDS, none, ({ attribute, pattern, ...ends }) => {
  const [x0, y0, x1, y1] = [nearX(ends.x0), nearY(ends.y0), nearX(ends.x1), nearY(ends.y1)];
  when(
    y0.lt(y1),
    () => stroke({ x0, y0, x1, y1, attribute, pattern }),
    () => stroke({ x0: x1, y0: y1, x1: x0, y1: y0, attribute, pattern }),
  );
});

const drawBox = routine(ENDS, none, ({ attribute, pattern, ...ends }) => {
  const [first, second, one, other] = [nearX(ends.x0), nearX(ends.x1), nearY(ends.y0), nearY(ends.y1)];
  const [top, bottom] = [one.min(other), one.max(other)];
  const sides = [
    [second, other, first, other],
    [second, one, first, one],
    [second, top, second, bottom],
    [first, top, first, bottom],
  ];
  sides.reduce((bits, [x0, y0, x1, y1]) => stroke({ x0, y0, x1, y1, attribute, pattern: bits }), pattern);
});

export const fillBox = routine({ left: i32, top: i32, right: i32, bottom: i32, attribute: i32 }, none, (box) => {
  const left = box.left.max(viewport.left);
  const width = box.right.min(viewport.right).sub(left).add(1);
  when(width.le(0), give);
  const end = box.bottom.min(viewport.bottom).add(1);
  forRange(box.top.max(viewport.top), end, (y) => fillBytes(pixelAt(left, y), box.attribute, width));
});

export const boxOf = (x0: I32, y0: I32, x1: I32, y1: I32): Record<'left' | 'top' | 'right' | 'bottom', I32> => ({
  left: x0.min(x1),
  top: y0.min(y1),
  right: x0.max(x1),
  bottom: y0.max(y1),
});

/** LINE, from the pen. */
export const gwLine = routine(
  { isStep: i32, x: f64, y: f64, colour: i32, shape: i32, pattern: i32 },
  none,
  ({ colour, shape, pattern, ...point }) => {
    restorePen();
    const [attribute, [x0, y0]] = [attributeFor(colour), penOnScreen()];
    gwMovePen(point);
    const [x1, y1] = penOnScreen();
    const ends = { x0, y0, x1, y1, attribute, pattern: select(pattern.eq(OMITTED), i32(SOLID), pattern.and(SOLID)) };
    when(shape.eq(Shape.line), () => drawLine(ends));
    when(shape.eq(Shape.box), () => drawBox(ends));
    when(shape.eq(Shape.filledBox), () => fillBox({ ...boxOf(x0, y0, x1, y1), attribute }));
    pen.attribute = attribute;
    noteStroke();
  },
);

/** VIEW. Points count from the viewport's corner, unless it `keepsOrigin`. Without corners it is the whole screen. */
export const gwView = routine(
  { keepsOrigin: i32, x0: i32, y0: i32, x1: i32, y1: i32, fill: i32, border: i32 },
  none,
  ({ keepsOrigin, x0, y0, x1, y1, fill, border }) => {
    demandGraphics();
    when(x0.eq(OMITTED), () => {
      unsetViewport({});
      give();
    });
    const box = boxOf(x0, y0, x1, y1);
    const { left, top, right, bottom } = box;
    demand(left.or(top).ge(0).and(right.lt(picture.width)).and(bottom.lt(picture.height)));
    demand(left.lt(right).and(top.lt(bottom)));
    const [inside, around] = [fill, border].map(attributeFor);
    unsetViewport({});
    unless(fill.eq(OMITTED), () => fillBox({ ...box, attribute: (pen.attribute = inside) }));
    unless(border.eq(OMITTED), () => {
      const frame = { x0: left.sub(1), y0: top.sub(1), x1: right.add(1), y1: bottom.add(1) };
      drawBox({ ...frame, attribute: (pen.attribute = around), pattern: SOLID });
    });
    const [originX, originY] = [left, top].map((edge) => select(keepsOrigin, i32(0), edge));
    setViewport({ isSet: 1, ...box, originX, originY });
    noteStroke();
  },
);
