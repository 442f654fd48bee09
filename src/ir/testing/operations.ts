/** Every form of pure instruction, and the boundary values at which integers and floats behave differently. */
import { Builder } from '../builder.js';
import { Func } from '../ir.js';
import { VECTORS } from '../types.js';

const POWERS = [15, 24, 31, 32, 51, 52, 53];
const bothSigns = (numbers) => [...new Set(numbers.flatMap((number) => [number, -number]))];
const nearPowers = (powers) =>
  powers.flatMap((power) => [-2n, -1n, 0n, 1n, 2n].map((step) => 2n ** BigInt(power) + step));
const INTEGERS = bothSigns([0n, 1n, 2n, 3n, 7n, 31n, 32n, 63n, 64n, ...nearPowers([...POWERS, 63])]);
const HALVES = [0.5, 0.49999999999999994, 1.5, 2.5, ...POWERS.flatMap((power) => [2 ** power - 0.5, 2 ** power + 0.5])];
const EXTREMES = [0.1, 0.25, 2 ** -32, Number.MIN_VALUE, Number.MAX_VALUE, Infinity, NaN];

const DOUBLES = bothSigns([...INTEGERS.map(Number), ...HALVES, ...EXTREMES]);
const SINGLE_EXTREMES = [0.5 - 2 ** -25, 2 ** 23 - 0.5, 2 ** 23 + 1, 2 ** -149, 2 ** 127, 2 ** 128 - 2 ** 104];

export const BOUNDARIES = {
  i32: INTEGERS.filter((integer) => BigInt.asIntN(32, integer) === integer),
  i64: INTEGERS.filter((integer) => BigInt.asIntN(64, integer) === integer),
  f32: bothSigns([...DOUBLES.map(Math.fround), ...SINGLE_EXTREMES]),
  f64: DOUBLES,
};

/** The boundary values that an IR constant can hold, as JS numbers. */
export const CONSTANTS = {
  i32: BOUNDARIES.i32.map(Number),
  i64: BOUNDARIES.i64.map(Number).filter(Number.isSafeInteger),
  f32: BOUNDARIES.f32,
  f64: BOUNDARIES.f64,
};

export const DATA = { table: Float64Array.of(3, -0.5, 2 ** 32, NaN), number: 2 ** 17 };
const FITTED = [
  { low: -(2 ** 31), high: 2 ** 31, whole: true, nan: false },
  { low: 0, high: 2 ** 24, whole: true, nan: false },
  { low: 0, high: 2 ** 53 - 1, whole: true, nan: false },
  { low: 0, high: 2 ** 31 - 1, whole: true, nan: false },
  { low: -1, high: 2 ** 52, whole: false, nan: false },
];

const forms = (ops, types, formOf) =>
  ops.split(' ').flatMap((op) => types.split(' ').flatMap((type) => ({ op, type, ...formOf(type) })));
const unary = (type) => ({ operands: [type] });
const binary = (type) => ({ operands: [type, type] });
const comparison = (type) => ({ type: 'i32', operands: [type, type] });
const from = (source) => () => ({ operands: [source] });

/** The scalar instructions. Each has an `op`, a `type`, the types of its `operands`, and perhaps other `fields`. */
export const OPERATIONS = [
  ...forms('add sub mul div', 'i32 i64 f32 f64', binary),
  ...forms('modulo', 'i32 i64', binary),
  ...forms('quotient remainder', 'i32', binary),
  ...forms('join', 'i64', () => binary('i32')),
  ...forms('high', 'i32', from('i64')),
  ...forms('neg abs floor trunc sqrt roundAway', 'f32 f64', unary),
  ...forms('round', 'f64', unary),
  ...forms('min max', 'f32 f64', binary),
  ...forms('and or xor shl shr', 'i32 i64', binary),
  ...forms('popcount trailingZeros refine', 'i32 i64', unary),
  ...forms('refine', 'f64', unary),
  ...forms('not', 'i32', unary),
  ...forms('nonFinite', 'f32 f64', (type) => ({ type: 'i32', operands: [type] })),
  ...forms('eq ne lt le', 'i32 i64 f32 f64', comparison),
  ...forms('below', 'i32 i64', comparison),
  ...forms('select', 'i32 i64 f64', (type) => ({ operands: ['i32', type, type] })),
  ...forms('convert', 'i64 f32 f64', from('i32')),
  ...forms('convert', 'i32 f64', from('f32')),
  ...forms('demote', 'f32', from('f64')),
  ...forms('convert', 'i32 f64', from('i64')),
  ...forms('convert', 'i32 i64', from('f64')),
  ...FITTED.map((bounds) => ({ op: 'fits', type: 'i32', operands: ['f64'], fields: { bounds } })),
  ...FITTED.map((bounds) => ({ op: 'fits', type: 'i32', operands: ['i64'], fields: { bounds } })),
  { op: 'fits', type: 'i32', operands: ['f32'], fields: { bounds: FITTED[1] } },
  {
    op: 'fits',
    type: 'i32',
    operands: ['i32'],
    fields: { bounds: { ...FITTED[0], low: -(2 ** 15), high: 2 ** 15 - 1 } },
  },
  { op: 'datum', type: 'f64', operands: ['i32'], fields: DATA },
];

const onLanes = (type) => ({ type: 'i32x4', operands: [type, type] });
const shuffles = [0o5410, 0o3232, 0o6420, 0o1100].map((number) => ({
  op: 'shuffle',
  type: 'i32x4',
  ...binary('i32x4'),
  fields: { number },
}));

/** The instructions that take or give a vector, in the same form. */
export const VECTOR_OPERATIONS = [
  ...forms('add sub', 'i32x4 i64x2 f32x4 f64x2', binary),
  ...forms('mul', 'i32x4 f32x4 f64x2', binary),
  ...forms('div min max', 'f32x4 f64x2', binary),
  ...forms('neg abs floor trunc sqrt', 'f32x4 f64x2', unary),
  ...forms('and or xor', 'i32x4 i64x2', binary),
  ...forms('shl shr', 'i32x4 i64x2', (type) => ({ operands: [type, 'i32'] })),
  ...forms('eq ne', 'i32x4 i64x2 f32x4 f64x2', onLanes),
  ...forms('lt le', 'i32x4 f32x4 f64x2', onLanes),
  ...forms('below', 'i32x4', onLanes),
  ...forms('select', 'i32x4', (type) => ({ operands: [type, type, type] })),
  ...forms('convert', 'i32x4 i64x2 f32x4 f64x2', (type) => ({ operands: [type.slice(0, 3)] })),
  ...forms('convert', 'f32x4 f64x2', from('i32x4')),
  ...forms('convert', 'f64x2', from('f32x4')),
  ...forms('demote', 'f32x4', from('f64x2')),
  ...forms('reinterpret', 'f64x2', from('i64x2')),
  ...forms('lane', 'i32 i64 f32 f64', (type) => ({ operands: [VECTORS[type]], fields: { number: 1 } })),
  ...forms('withLane', 'i32x4 i64x2 f32x4 f64x2', (type) => ({
    operands: [type, type.slice(0, 3)],
    fields: { number: 1 },
  })),
  ...forms('any', 'i32', from('i32x4')),
  ...forms('equalLanes', 'i32', () => binary('i32x4')),
  ...forms('equalLanes', 'i32', () => ({ operands: Array(4).fill('i32x4') })),
  ...shuffles,
];

export const titleOf = ({ op, type, operands, fields }) =>
  `${op}(${operands}): ${type}${fields?.bounds ? ` from ${fields.bounds.low} to ${fields.bounds.high}` : ''}`;

export const append = (builder, { op, type, fields }, args) => builder.append(op, type, args, fields);

/** Builds a function that returns the value which `body` makes, given a builder and the parameters. */
export function functionOf(parameters, result, body) {
  const func = new Func('test', result);
  const builder = new Builder(func);
  const params = parameters.map((type) => func.addParam(func.entry, type));
  builder.enter(builder.newBlock());
  builder.return(body(builder, ...params));
  return func;
}

/** Every way to take one item from each list. */
export const combinations = ([first, ...others]) =>
  first ? combinations(others).flatMap((rest) => first.map((item) => [item, ...rest])) : [[]];
