/**
 * CIRCLE. One part of the curve is traced, and mirrored: an eighth of a true circle, or a quarter of an ellipse. Each
 * point has a place along the whole curve, counted anticlockwise from the right, by which an arc is cut out.
 */
import { OMITTED } from '../../../../abi/microsoft/layouts.js';
import {
  type F64,
  f64,
  forRange,
  type I32,
  i32,
  increment,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  statics,
  unless,
  when,
} from '../../../builder/index.js';
import { cosine, sine } from '../../../core/math/trigonometric.js';
import { demand } from '../../errors.js';
import { noteStroke } from '../host.js';
import { picture } from '../state.js';
import { attributeFor, pen, penOnScreen, plot, scaleOf, toPixels } from './coordinates.js';
import { drawLine, SOLID } from './lines.js';

/** How wide a pixel is for its height, on a screen of 4 by 3. */
const pixelAspect = (): F64 => picture.height.mul(4).toF64().div(picture.width.mul(3).toF64());

const arc = statics({ isRound: 'i32', start: 'f64', end: 'f64', attribute: 'i32' });
/** For the start and the end: the `part` that it is in, and its point as that was traced. */
const ends = [0, 1].map(() => statics({ part: 'i32', x: 'i32', y: 'i32' }));

const PLACES_IN_PART = 2 ** 33;

/** Tracing goes up, and then to the left. Every other part is traced backwards. */
function placeOf(part: I32, x: I32, y: I32): F64 {
  const traced = y
    .toF64()
    .mul(2 ** 16)
    .add(select(arc.isRound, i32(0), i32(2 ** 15).sub(x)).toF64());
  return part
    .toF64()
    .mul(PLACES_IN_PART)
    .add(select(part.and(1), f64(PLACES_IN_PART - 1).sub(traced), traced));
}

function mirrored(part: I32, x: I32, y: I32): [I32, I32] {
  const quarter = part.shr(arc.isRound);
  const isSwapped = arc.isRound.and(part.add(1).shr(1));
  const [across, up] = [select(isSwapped, y, x), select(isSwapped, x, y)];
  const [centreX, centreY] = penOnScreen();
  return [
    centreX.add(select(quarter.add(1).and(2), across.neg(), across)),
    centreY.add(select(quarter.and(2), up, up.neg())),
  ];
}

const plotMirrored = routine({ x: i32, y: i32 }, none, ({ x, y }) => {
  const { start, end } = arc;
  forRange(0, i32(4).shl(arc.isRound), (part) => {
    const place = placeOf(part, x, y);
    const [hasStarted, isUnfinished] = [place.ge(start), place.le(end)];
    when(select(start.le(end), hasStarted.and(isUnfinished), hasStarted.or(isUnfinished)), () =>
      plot(...mirrored(part, x, y), arc.attribute),
    );
  });
});

const traceCircle = routine({ radius: i32 }, none, ({ radius }) => {
  const [x, y, error] = [radius, i32(0), i32(1).sub(radius)].map(mutable);
  loopWhile(
    () => x.ge(y),
    () => {
      plotMirrored({ x, y });
      for (const end of ends) when(end.y.eq(y), () => (end.x = x));
      const goesIn = error.ge(0);
      increment(y);
      increment(x, goesIn.neg());
      increment(error, select(goesIn, y.sub(x).add(1).shl(1), y.shl(1).add(1)));
    },
  );
});

/** Traces a quarter of an ellipse by Zingl's method. */
const traceEllipse = routine({ width: i32, height: i32 }, none, ({ width, height }) => {
  const [wide, high] = [width, height].map((radius) => radius.mul(radius).toI64());
  const [x, y] = [width, i32(0)].map(mutable);
  const [inwards, upwards] = [i32(1).sub(width.shl(1)).toI64().mul(high), wide].map(mutable);
  const error = mutable(inwards.add(upwards));
  loopWhile(
    () => x.ge(0),
    () => {
      plotMirrored({ x, y });
      const twice = error.shl(1);
      when(twice.le(upwards), () => {
        increment(y);
        upwards.set(upwards.add(wide.shl(1)));
        error.set(error.add(upwards));
      });
      when(twice.ge(inwards).or(twice.gt(upwards)), () => {
        increment(x, -1);
        inwards.set(inwards.add(high.shl(1)));
        error.set(error.add(inwards));
      });
    },
  );
  // A narrow ellipse reaches its axis before its tips.
  const [centreX, centreY] = penOnScreen();
  forRange(y, height, (tip) => [tip, tip.neg()].forEach((down) => plot(centreX, centreY.add(down), arc.attribute)));
});

/** A little over 2π, which is what programs make of their own value of π. */
const FULL_TURN = 6.2832;

/** Notes in `end` where an angle falls on the curve, and yields its place along the curve. */
function locate(end: (typeof ends)[number], signed: F64, width: I32, height: I32): F64 {
  const angle = signed.abs();
  demand(angle.le(FULL_TURN));
  const eighth = angle
    .div(Math.PI / 4)
    .neg()
    .floor()
    .neg()
    .toI32()
    .sub(1)
    .max(0)
    .min(7);
  const [across, up] = [width.toF64().mul(cosine({ x: angle })), height.toF64().mul(sine({ x: angle }))].map((each) =>
    toPixels(each.abs()),
  );
  const isSwapped = arc.isRound.and(eighth.add(1).shr(1));
  const [part, x, y] = [eighth.shr(arc.isRound.not()), select(isSwapped, up, across), select(isSwapped, across, up)];
  Object.assign(end, { part, x, y });
  return placeOf(part, x, y);
}

/**
 * Draws round the pen. A negative angle also draws the radius to that end. For an ellipse, `radius` is the longer one.
 */
export const gwCircle = routine(
  { radius: f64, colour: i32, start: f64, end: f64, aspect: f64 },
  none,
  ({ radius, colour, start, end, aspect: given }) => {
    demand(radius.ge(0));
    const attribute = attributeFor(colour);
    const aspect = select(given.eq(OMITTED), pixelAspect(), given.abs());
    const isTall = aspect.gt(1);
    const long = radius.mul(select(isTall, scaleOf(1), scaleOf(0)).abs());
    const width = toPixels(select(isTall, long.div(aspect), long));
    const height = toPixels(select(isTall, long, long.mul(aspect)));
    Object.assign(arc, { isRound: aspect.eq(1), attribute, start: 0, end: Infinity });
    unless(start.eq(OMITTED), () => (arc.start = locate(ends[0], start, width, height)));
    unless(end.eq(OMITTED), () => (arc.end = locate(ends[1], end, width, height)));
    when(
      arc.isRound,
      () => traceCircle({ radius: width }),
      () => traceEllipse({ width, height }),
    );
    [start, end].forEach((angle, at) =>
      when(angle.lt(0).and(angle.ne(OMITTED)), () => {
        const [[x0, y0], [x1, y1]] = [penOnScreen(), mirrored(ends[at].part, ends[at].x, ends[at].y)];
        drawLine({ x0, y0, x1, y1, attribute, pattern: SOLID });
      }),
    );
    pen.attribute = attribute;
    noteStroke();
  },
);
