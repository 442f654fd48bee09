import binaryen from '#binaryen';
import type { PureOp, Range, Type, Value } from '../ir/ir.js';

export type Expression = binaryen.ExpressionRef;
type Module = binaryen.Module;

export const wasmType = (type: Type): binaryen.Type => binaryen[type];

export function emitConstant(m: Module, type: Type, number: number): Expression {
  if (type === 'i64') return m.i64.const(BigInt(number));
  return type === 'i32' ? m.i32.const(number) : m.f64.const(number);
}

/** Adding this to a small integer leaves it in the low bits, which is quicker than wasm's conversions. */
const INTEGER_ALIGNER = 1.5 * 2 ** 52;

/** The wasm for a pure operation. Each call of `operand` gives a fresh expression. */
export function emitPure(m: Module, value: Value, operand: (index: number) => Expression): Expression {
  const op = value.op as PureOp;
  const { type } = value.args[0];
  switch (op) {
    case 'select':
      return m.select(operand(0), operand(1), operand(2));
    case 'refine':
      return operand(0);
    case 'not':
      return m.i32.eqz(operand(0));
    case 'convert':
      return emitConversion(m, operand(0), type, value.type);
    case 'datum':
      return m.f64.load(value.number, 8, m.i32.shl(operand(0), m.i32.const(3)));
    case 'round':
      return m.f64.floor(m.f64.add(operand(0), m.f64.const(0.5)));
    // The scalar instructions are a dozen branches in V8, and these are one instruction.
    case 'min':
    case 'max':
      return m.f64x2.extract_lane(m.f64x2[`p${op}`](m.f64x2.splat(operand(0)), m.f64x2.splat(operand(1))), 0);
    case 'fits':
      return emitFits(m, value.bounds as Range, () => operand(0));
    default: {
      const [group, name] =
        type === 'v128'
          ? [m.f64x2, op]
          : type === 'f64'
            ? [m.f64, op]
            : [m[type as 'i32' | 'i64'], INTEGER_NAMES[op] ?? op];
      const emit = (group as unknown as Record<string, (...operands: Expression[]) => Expression>)[name];
      return emit(...value.args.map((_, index) => operand(index)));
    }
  }
}

const INTEGER_NAMES: Partial<Record<PureOp, string>> = {
  div: 'div_u',
  shr: 'shr_s',
  lt: 'lt_s',
  le: 'le_s',
  below: 'lt_u',
  popcount: 'popcnt',
};

export function emitConversion(m: Module, operand: Expression, from: Type, to: Type): Expression {
  if (to === 'v128') return m.f64x2.splat(operand);
  if (to === 'f64') return m.f64.convert_s[from as 'i32' | 'i64'](operand);
  if (from !== 'f64') return to === 'i64' ? m.i64.extend_s(operand) : m.i32.wrap(operand);
  if (to === 'i64') return m.i64.trunc_s_sat.f64(operand);
  return m.i32.wrap(m.i64.reinterpret(m.f64.add(operand, m.f64.const(INTEGER_ALIGNER))));
}

function emitFits(m: Module, { low, high, whole }: Range, operand: () => Expression): Expression {
  const isInside =
    low === -high
      ? m.f64.le(m.f64.abs(operand()), m.f64.const(high))
      : m.i32.and(m.f64.ge(operand(), m.f64.const(low)), m.f64.le(operand(), m.f64.const(high)));
  return whole ? m.i32.and(isInside, m.f64.eq(m.f64.floor(operand()), operand())) : isInside;
}

/** A whole double as an i64 that is small only if the double is small and not negative. NaN comes out large. */
export function emitUnsignedIndex(m: Module, whole: Expression): Expression {
  return m.i64.sub(m.i64.reinterpret(m.f64.add(whole, m.f64.const(2 ** 52))), m.i64.const(0x4330n << 48n));
}
