/** Functions whose results are wanted only to a single's 24 bits. They take and give doubles. */
import { type F64, f64, give, routine, unless, when } from '../builder/index.js';
import { constant, nearestInteger, polynomial } from './arithmetic.js';
import * as precise from './precise.js';
import { cosine, sine, taylor } from './trigonometric.js';

/** The first part is short enough to be multiplied exactly by any count of quarter turns below 2^20. */
const [HALF_PI_HIGH, HALF_PI_LOW] = precise.cutAt(precise.HALF_PI, 32);
const ORDINARY_ANGLE = 2 ** 20;

/** sin(x + quarterTurns · π/2), to about 36 bits. No single is near enough to an axis for two parts of π/2 not to do. */
const shiftedSine = (quarterTurns: number, exactly: typeof sine) =>
  routine({ x: f64 }, f64, ({ x }) => {
    unless(x.abs().lt(constant(ORDINARY_ANGLE)), () => give(exactly({ x })));
    const turns = nearestInteger(x.mul(constant(2 / Math.PI)));
    const angle = x.sub(turns.real.mul(constant(HALF_PI_HIGH))).sub(turns.real.mul(constant(HALF_PI_LOW)));
    const [square, quadrant] = [angle.mul(angle), turns.whole.add(quarterTurns)];
    const signed = (value: F64): F64 => value.bits().xor(quadrant.and(2).toI64().shl(62)).asF64();
    when(quadrant.and(1), () => give(signed(polynomial(square, taylor(0, 7)))));
    give(signed(angle.add(angle.mul(square).mul(polynomial(square, taylor(3, 5))))));
  });

export const singleSine = shiftedSine(0, sine);
export const singleCosine = shiftedSine(1, cosine);
