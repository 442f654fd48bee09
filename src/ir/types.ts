/** The types of the IR's values, which are wasm's. */

/**
 * An operation on vectors works lane by lane. A comparison gives a mask: an i32x4 whose bits are all set in each lane
 * for which it holds. `select` takes such a mask, and a shift takes one i32 count for all the lanes.
 */
export type Vector = 'i32x4' | 'i64x2' | 'f32x4' | 'f64x2';
export type Type = 'i32' | 'i64' | 'f32' | 'f64' | Vector | 'none';

export const VECTORS: Partial<Record<Type, Vector>> = { i32: 'i32x4', i64: 'i64x2', f32: 'f32x4', f64: 'f64x2' };

export const isVector = (type: Type): type is Vector => type[3] === 'x';

export const laneOf = (type: Type): Type => type.slice(0, 3) as Type;

export const isInteger = (type: Type): boolean => type === 'i32' || type === 'i64';

export const isFloat = (type: Type): boolean => type === 'f32' || type === 'f64';

/** The largest finite number of a floating type. */
export const largestOf = (type: Type): number => (type === 'f32' ? 2 ** 128 - 2 ** 104 : Number.MAX_VALUE);
