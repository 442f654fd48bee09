/** DRAW, whose string holds commands for a turtle, as in `DRAW "U10 R10 D10 L10"`. `../macros.ts` parses it. */
import {
  type F64,
  type I32,
  i32,
  i64,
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
import { accept, dispatch, gwBeginMacro, number, peek, REQUIRED, runCommands } from '../macros.js';
import { highestAttribute, picture } from '../state.js';
import { demandGraphics, keepPen, pen, penOnScreen, turtle, viewport } from './coordinates.js';
import { drawLine, SOLID } from './lines.js';
import { gwPaint } from './paint.js';

/** What B and N have asked of the next move. */
const prefixes = statics({ isBlind: 'i32', comesBack: 'i32' });

const moveTo = routine({ x: i32, y: i32 }, none, ({ x, y }) => {
  const [[x0, y0], x1, y1] = [penOnScreen(), x.add(viewport.originX), y.add(viewport.originY)];
  unless(prefixes.isBlind, () => drawLine({ x0, y0, x1, y1, attribute: pen.attribute, pattern: SOLID }));
  keepPen({});
  unless(prefixes.comesBack, () => Object.assign(pen, { x, y }));
  prefixes.isBlind = prefixes.comesBack = i32(0);
  noteStroke();
});

/** The floor of the exact quotient, where the rounded one may have reached a whole number. */
function floorOfQuotient(dividend: F64, divisor: F64): F64 {
  const [quotient, head] = [dividend.div(divisor).floor(), divisor.toSingle()];
  const excess = quotient
    .mul(head)
    .sub(dividend)
    .add(quotient.mul(divisor.sub(head)));
  return quotient.sub(excess.gt(0).toF64());
}

/** Scales and turns a step. Turning allows for the shape of a pixel, so that a square stays square. */
const moveBy = routine({ right: i32, down: i32 }, none, ({ right, down }) => {
  const { angle } = turtle;
  const [x, y] = [right, down].map((step) => step.mul(turtle.scale).toF64().div(4).trunc());
  const tallness = picture.width.mul(3).toF64().div(picture.height.mul(4).toF64());
  const [across, along] = [x, y].map(mutable);
  const turn = (newX: F64, newY: F64): void => {
    across.set(newX);
    along.set(newY);
  };
  const byQuarters = (): void => {
    when(angle.eq(90).or(angle.eq(270)), () => turn(y.mul(tallness).trunc(), floorOfQuotient(x, tallness).neg()));
    when(angle.eq(180).or(angle.eq(270)), () => turn(across.neg(), along.neg()));
  };
  when(angle.ge(0).and(angle.remUnsigned(90).not()), byQuarters, () => {
    const radians = angle.toF64().mul(Math.PI).div(180);
    const [sin, cos] = [sine({ x: radians }), cosine({ x: radians })];
    turn(cos.mul(x).add(sin.mul(y).mul(tallness)).nearest(), cos.mul(y).sub(sin.mul(x).div(tallness)).nearest());
  });
  moveTo({ x: pen.x.add(across.toI32()), y: pen.y.add(along.toI32()) });
});

const [LONGEST_STEP, FARTHEST] = [99_999, 9999];

/** Reads an argument that may be left out before a semicolon, and is then 0. */
const numberOrZero = (low: number, high: number): I32 => number(low, high, select(peek({}).is(';'), i32(0), REQUIRED));

const perform = routine({ letter: i32 }, none, ({ letter }) =>
  dispatch(letter, {
    B: () => (prefixes.isBlind = i32(1)),
    N: () => (prefixes.comesBack = i32(1)),
    C: () => (pen.attribute = numberOrZero(-LONGEST_STEP, LONGEST_STEP).max(0).min(highestAttribute())),
    S: () => (turtle.scale = number(1, 255)),
    A: () => (turtle.angle = numberOrZero(0, 3).mul(90)),
    T() {
      demand(accept('A'));
      turtle.angle = numberOrZero(-360, 360);
    },
    UDLREFGH() {
      const step = number(-LONGEST_STEP, LONGEST_STEP, 1);
      const towards = (more: string, less: string): I32 => letter.is(more).sub(letter.is(less)).mul(step);
      moveBy({ right: towards('REF', 'LGH'), down: towards('DFG', 'UEH') });
    },
    M() {
      const [isRelative, x] = [peek({}).is('+-'), number(-FARTHEST, FARTHEST)];
      demand(accept(','));
      const y = number(-FARTHEST, FARTHEST);
      when(
        isRelative,
        () => moveBy({ right: x, down: y }),
        () => moveTo({ x, y }),
      );
    },
    P() {
      const colour = number(0, FARTHEST).min(255);
      demand(accept(','));
      gwPaint({ colour, border: number(0, FARTHEST).min(255) });
    },
  }),
);

export const gwBeginDrawing = routine({ text: i64, types: i64 }, none, (macro) => {
  demandGraphics();
  prefixes.isBlind = prefixes.comesBack = i32(0);
  gwBeginMacro(macro);
});

export const gwDraw = routine({}, i32, () => runCommands(perform));
