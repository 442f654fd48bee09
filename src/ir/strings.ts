/**
 * Strings in the IR. A string value is an i64 view, with the address of its 16-bit characters in the low half and their
 * count in the high half.
 */
import { STRING } from '../../runtime/abi/layouts.js';
import { MAX_STRING_LENGTH } from '../../runtime/abi/limits.js';
import type { Builder, Operand } from './builder.js';
import { isConstant, type Range, type Value } from './ir.js';

/** The alias class of the characters of every string. */
export const CHARACTERS = 'characters$';
/** Whether an alias class holds characters or string variables. The names of all such classes have a `$`. */
export const isOfStrings = (aliasClass: string): boolean => aliasClass.includes('$');

/** The alias class of the headers of the heap blocks that the string variables in `aliasClass` own. */
export const blocksOf = (aliasClass: string | undefined): string => `${aliasClass}.block`;

export const textOf = (builder: Builder, address: Value, length: Operand): Value =>
  builder.append('join', 'i64', [address, builder.operand('i32', length)]);

export const lengthOf = (builder: Builder, text: Value): Value =>
  builder.op('and', builder.append('high', 'i32', [text]), 2 * MAX_STRING_LENGTH - 1);

export const addressAt = (builder: Builder, text: Value, index: Operand): Value =>
  builder.op('add', builder.convert(text, 'i32'), builder.op('shl', builder.operand('i32', index), 1));

/**
 * The address of a string's characters, as a base and an offset. A variable's base is its block, as it is where they
 * are stored, so that `simplify` can forward a store to a load.
 */
export function startOf(builder: Builder, text: Value): [base: Value, offset: number] {
  const address = text.op === 'join' ? text.args[0] : builder.convert(text, 'i32');
  const isOwn = address.op === 'add' && isConstant(address.args[1], STRING.size);
  return isOwn ? [address.args[0], STRING.size] : [address, 0];
}

const CODES: Range = { low: 0, high: 2 ** 15 - 1, whole: true, nan: false };

/** For an empty string the result is arbitrary, but the load is safe: memory goes on past every block. */
export function firstCharacter(builder: Builder, text: Value): Value {
  const [base, offset] = startOf(builder, text);
  return builder.load('i32', base, { offset, bytes: 2, aliasClass: CHARACTERS, bounds: CODES });
}

/** The lesser of two integers, in the form that `analysis/guesses/string-lengths.ts` knows. */
export const lesser = (builder: Builder, one: Value, other: Operand): Value =>
  builder.select(builder.op('lt', one, other), one, other);
