/** Instruction selection for operations on vectors, in wasm's 128-bit SIMD. */
import type binaryen from '#binaryen';
import type { Value } from '../ir/ir.js';
import { isInteger, isVector, laneOf, type Vector } from '../ir/types.js';

type Expression = binaryen.ExpressionRef;
type Module = binaryen.Module;
type Group = Record<string, (...operands: Expression[]) => Expression>;

const NAMES: Record<string, string> = { min: 'pmin', max: 'pmax' };
const INTEGER_NAMES: Record<string, string> = {
  lt: 'lt_s',
  le: 'le_s',
  below: 'lt_u',
  shr: 'shr_s',
};

/** Returns the wasm for a pure operation that takes or gives a vector. */
export function emitVectorOperation(m: Module, value: Value, operand: (index: number) => Expression): Expression {
  const { op, type, args, number } = value;
  const from = args[0].type;
  const operands = args.map((_, index) => operand(index));
  const [first, second, third] = operands;
  switch (op) {
    case 'convert':
      if (!isVector(from)) return m[type as Vector].splat(first);
      if (type === 'f32x4') return m.f32x4.convert_i32x4_s(first);
      return from === 'i32x4' ? m.f64x2.convert_low_i32x4_s(first) : m.f64x2.promote_low_f32x4(first);
    case 'reinterpret':
      return first;
    case 'demote':
      return m.f32x4.demote_f64x2_zero(first);
    case 'select':
      return m.v128.bitselect(second, third, first);
    case 'lane':
      return m[from as Vector].extract_lane(first, number);
    case 'withLane':
      return m[type as Vector].replace_lane(first, number, second);
    case 'shuffle':
      return m.i8x16.shuffle(
        first,
        second,
        bytesAt((at) => 4 * ((number >> (3 * (at >> 2))) & 7) + (at & 3)),
      );
    case 'any':
      return m.v128.any_true(first);
    case 'equalLanes':
      if (args.length === 2) return m.i16x8.bitmask(m.i16x8.eq(first, second));
      return m.i8x16.bitmask(m.i8x16.narrow_i16x8_s(m.i16x8.eq(first, second), m.i16x8.eq(third, operands[3])));
    case 'and':
    case 'or':
    case 'xor':
      return m.v128[op](first, second);
    default:
      return (m[from as Vector] as unknown as Group)[(isInteger(laneOf(from)) ? INTEGER_NAMES : NAMES)[op] ?? op](
        ...operands,
      );
  }
}

const bytesAt = (choose: (at: number) => number): number[] => Array.from({ length: 16 }, (_, at) => choose(at));

/** With `bytes`, loads four packed integers and sign-extends each to an i32 lane. */
export function emitVectorLoad(m: Module, { number: offset, bytes }: Value, address: Expression): Expression {
  if (!bytes) return m.v128.load(offset, 1, address);
  if (bytes === 2) return m.v128.load16x4_s(offset, 1, address);
  return m.i32x4.extend_low_i16x8_s(m.i16x8.extend_low_i8x16_s(m.v128.load32_zero(offset, 1, address)));
}

/** With `bytes`, packs the low bytes of the four lanes together and stores only those. */
export function emitVectorStore(
  m: Module,
  { number: offset, bytes }: Value,
  address: Expression,
  vector: () => Expression,
): Expression {
  if (!bytes) return m.v128.store(offset, 1, address, vector());
  const lowBytes = bytesAt((at) => (4 * Math.floor(at / bytes) + (at % bytes)) % 16);
  const packed = m.i8x16.shuffle(vector(), vector(), lowBytes);
  return m.v128[bytes === 2 ? 'store64_lane' : 'store32_lane'](offset, 1, 0, address, packed);
}
