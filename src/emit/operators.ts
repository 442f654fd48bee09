/**
 * Instruction selection for pure scalar operations. Most are one wasm instruction. The rest, and those that V8 compiles
 * slowly, are short sequences. `operators.test.ts` holds each against the reference interpreter.
 */
import binaryen from '#binaryen';
import { ROUNDER } from '../../runtime/abi/rounding.js';
import type { Range, Value } from '../ir/ir.js';
import type { PureOp } from '../ir/ops.js';
import { isFloat, isVector, laneOf, type Type } from '../ir/types.js';
import { emitVectorOperation } from './vectors.js';

export type Expression = binaryen.ExpressionRef;
type Module = binaryen.Module;
type Float = 'f32' | 'f64';

export const wasmType = (type: Type): binaryen.Type => binaryen[isVector(type) ? 'v128' : type];

export function emitConstant(m: Module, type: Type, number: number): Expression {
  if (isVector(type)) return m[type].splat(emitConstant(m, laneOf(type), number));
  if (type === 'i64') return m.i64.const(BigInt(number));
  return m[type as 'i32' | Float].const(number);
}

/**
 * The largest number below a half. `roundAway` adds this, since adding a half to this very number would round up to 1.
 */
const ALMOST_HALF = { f32: 0.5 - 2 ** -25, f64: 0.5 - 2 ** -54 };

/** Returns the wasm for a pure operation. Each call of `operand` gives a fresh expression. */
export function emitPure(m: Module, value: Value, operand: (index: number) => Expression): Expression {
  const op = value.op as PureOp;
  const { type } = value.args[0];
  if (isVector(type) || isVector(value.type)) return emitVectorOperation(m, value, operand);
  switch (op) {
    case 'select':
      return m.select(operand(0), operand(1), operand(2));
    case 'refine':
      return operand(0);
    case 'not':
      return m.i32.eqz(operand(0));
    case 'convert':
      return emitConversion(m, operand(0), type, value.type);
    case 'join':
      return m.i64.or(m.i64.extend_u(operand(0)), m.i64.shl(m.i64.extend_u(operand(1)), m.i64.const(32n)));
    case 'high':
      return m.i32.wrap(m.i64.shr_u(operand(0), m.i64.const(32n)));
    case 'demote':
      return m.f32.demote(operand(0));
    case 'roundAway': {
      const float = m[type as Float];
      return float.trunc(float.add(operand(0), float.copysign(float.const(ALMOST_HALF[type as Float]), operand(0))));
    }
    // x - x is 0 if x is finite, and otherwise NaN. This test needs no constant in a register.
    case 'nonFinite': {
      const float = m[type as Float];
      return m.i32.eqz(float.le(float.sub(operand(0), operand(0)), float.const(0)));
    }
    case 'reinterpret':
      return m[value.type as 'i64' | 'f64'].reinterpret(operand(0));
    case 'lookup':
      return m.f64.load(value.number, 8, operand(0));
    case 'datum':
      return m.f64.load(value.number, 8, m.i32.shl(operand(0), m.i32.const(3)));
    case 'round':
      return m.f64.floor(m.f64.add(operand(0), m.f64.const(0.5)));
    // The scalar instructions are a dozen branches in V8, whereas the vector `pmin` and `pmax` are one instruction.
    case 'min':
    case 'max': {
      const lanes = type === 'f32' ? m.f32x4 : m.f64x2;
      return lanes.extract_lane(lanes[`p${op}`](lanes.splat(operand(0)), lanes.splat(operand(1))), 0);
    }
    case 'fits':
      return emitFits(m, type, value.bounds as Range, () => operand(0));
    default: {
      const [group, name] = isFloat(type)
        ? [m[type as Float], op]
        : [m[type as 'i32' | 'i64'], INTEGER_NAMES[op] ?? op];
      const emit = (group as unknown as Record<string, (...operands: Expression[]) => Expression>)[name];
      return emit(...value.args.map((_, index) => operand(index)));
    }
  }
}

const INTEGER_NAMES: Partial<Record<PureOp, string>> = {
  div: 'div_u',
  modulo: 'rem_u',
  quotient: 'div_s',
  remainder: 'rem_s',
  shr: 'shr_s',
  lt: 'lt_s',
  le: 'le_s',
  below: 'lt_u',
  popcount: 'popcnt',
  trailingZeros: 'ctz',
};

export function emitConversion(m: Module, operand: Expression, from: Type, to: Type): Expression {
  if (from === to) return operand;
  if (from === 'f32') return emitConversion(m, m.f64.promote(operand), 'f64', to);
  if (from === 'f64' && to === 'f32') return m.f32.demote(operand);
  if (isFloat(to)) return m[to as Float].convert_s[from as 'i32' | 'i64'](operand);
  if (from !== 'f64') return to === 'i64' ? m.i64.extend_s(operand) : m.i32.wrap(operand);
  if (to === 'i64') return m.i64.trunc_s_sat.f64(operand);
  // Adding `ROUNDER` leaves the integer in the low bits of the double, which is quicker than wasm's own conversions.
  return m.i32.wrap(m.i64.reinterpret(m.f64.add(operand, m.f64.const(ROUNDER))));
}

/** On an integer, one unsigned comparison of x - low tests both ends of the range. */
function emitFits(m: Module, type: Type, { low, high, whole }: Range, operand: () => Expression): Expression {
  if (type === 'i32') return m.i32.le_u(m.i32.sub(operand(), m.i32.const(low)), m.i32.const((high - low) | 0));
  if (type === 'i64') {
    const [from, to] = [BigInt(low), BigInt(high)];
    // A shift needs no 64-bit constant, which V8 would keep in a register.
    if (from === 0n && (to & (to + 1n)) === 0n && to > 0n)
      return m.i64.eqz(m.i64.shr_u(operand(), m.i64.const(BigInt(to.toString(2).length))));
    return m.i64.le_u(m.i64.sub(operand(), m.i64.const(from)), m.i64.const(to - from));
  }
  const float = m[type as Float];
  const isInside =
    low === -high
      ? float.le(float.abs(operand()), float.const(high))
      : m.i32.and(float.ge(operand(), float.const(low)), float.le(operand(), float.const(high)));
  return whole ? m.i32.and(isInside, float.eq(float.floor(operand()), operand())) : isInside;
}

/**
 * Converts a whole double to an i64 for an unsigned bounds check. Adding 2^52 leaves a small number that is not
 * negative in the low bits, and the bits of 2^52 are then subtracted. Any other double, or NaN, comes out huge.
 */
export function emitUnsignedIndex(m: Module, whole: Expression): Expression {
  return m.i64.sub(m.i64.reinterpret(m.f64.add(whole, m.f64.const(2 ** 52))), m.i64.const(0x4330n << 48n));
}
