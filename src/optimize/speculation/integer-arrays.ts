/**
 * Storing arrays of floats as integers. If every element of a non-escaping array fits in an i32, the array's loads and
 * stores are changed to move integers. `narrow.ts` then removes the conversions.
 *
 *     x = load.f64 a + 8·i       →      x = f64(load.i16 a + 2·i)
 *     store.f64 a + 8·i, y              store.i16 a + 2·i, i32(y)
 *
 * This is exact because the array does not escape: the program's own accesses are the only ones, and all are changed.
 * The integers lie in the memory that the floats had, whose zeros mean 0 in either layout.
 *
 * The range of the elements is either proved, or only expected. In that case the array has a bit in a word of flags,
 * and the rule is that *while the bit is clear, every element is in the range*. Speculated code guards that the bit is
 * clear, and that what it stores is in the range (`commit.ts`). All other code tests the bit at each access, and sets
 * it if need be (`generic-accesses.ts`).
 */
import type { ArrayInSight } from '../../analysis/escape.js';
import { I32_RANGE, wholeRange, within } from '../../analysis/ranges/intervals.js';
import { type Builder, rewriteBlock } from '../../ir/builder.js';
import { reversePostorder } from '../../ir/graph.js';
import { type Func, heldBy, type Range, type Value } from '../../ir/ir.js';
import { applyReplacements } from '../../ir/operands.js';
import { isVector } from '../../ir/types.js';

/**
 * An array whose elements are integers. It is packed into 1, 2 or 4 bytes an element, so that more of it stays in the
 * cache. One whose start may be in several places, as in frames, keeps each element at its address instead.
 */
export interface IntegerArray extends ArrayInSight {
  readonly range: Range;
  /** False if the range is too wide for an i32. The elements then stay floats, of which only the range is known. */
  readonly isConverted: boolean;
  readonly bytes: Value['bytes'];
  /** The bytes from one float to the next, and from one integer to the next. */
  readonly spacings: readonly [number, number];
}

/** An array whose range is only expected. */
export interface GuardedArray extends IntegerArray {
  /** The address of the word of flags, and the array's bit in it. */
  readonly flags: number;
  readonly bit: number;
}

export function integerArray(array: ArrayInSight, range: Range, isProved: boolean): IntegerArray {
  // The arrays in frames could not all be found, to turn them back into floats.
  const isConverted = within(range, I32_RANGE) && (isProved || !array.isInFrame);
  const width = array.type === 'f32' ? 4 : 8;
  const isPacked = isConverted && !array.isInFrame && (array.heap === undefined || array.count === 0);
  const bytes = isPacked ? ([1, 2] as const).find((count) => within(range, signed(count))) : undefined;
  return { ...array, range, isConverted, bytes, spacings: [width, isPacked ? (bytes ?? 4) : width] };
}

const signed = (bytes: number): Range => wholeRange(-(2 ** (8 * bytes - 1)), 2 ** (8 * bytes - 1) - 1);

/** Changes a function's accesses to the arrays, which are given by alias class. Its loads get their `bounds`. */
export function keepAsIntegers(func: Func, arrays: ReadonlyMap<string | undefined, IntegerArray>): void {
  const blocks = reversePostorder(func);
  for (const block of blocks) {
    if (!block.instructions.some(({ aliasClass }) => arrays.has(aliasClass))) continue;
    rewriteBlock(func, block, (value, builder, keep) => {
      const { op, args, aliasClass, number: offset } = value;
      const array = arrays.get(aliasClass);
      if (op === 'load' && array) value.bounds = array.range;
      // The only vectors so far are the zeros that clear a frame.
      if (!array?.isConverted || isVector(heldBy(value).type)) return keep();
      const { type, bytes, range: bounds } = array;
      const address = rescaledOnHeap(builder, args[0], array) ?? integerAddress(builder, args[0], array);
      if (op === 'store') builder.store(address, builder.convert(args[1], 'i32'), { offset, aliasClass, bytes });
      else
        value.replacement = builder.convert(builder.load('i32', address, { offset, aliasClass, bytes, bounds }), type);
    });
  }
  applyReplacements(blocks);
}

/** Takes the address operand of an access to a float to that of its integer. The access's offset stays the same. */
export function integerAddress(builder: Builder, address: Value, array: IntegerArray): Value {
  if (array.heap === undefined || array.spacings[0] === array.spacings[1]) return rescaled(builder, address, array);
  const start = builder.load('i32', array.heap);
  return builder.op('add', start, rescaled(builder, builder.op('sub', address, start), array));
}

/**
 * The same without a load, for an array on the heap. Lowering makes the address as the sum of the array's start and a
 * distance, and the start is never a shift or a constant. That holds only until the loop passes regroup sums.
 */
function rescaledOnHeap(builder: Builder, { op, args }: Value, array: IntegerArray): Value | undefined {
  const at = args.findIndex((arg) => arg.op === 'shl' || arg.op === 'const');
  if (array.heap === undefined || array.count > 0 || op !== 'add' || at < 0) return undefined;
  return builder.op('add', args[1 - at], rescaled(builder, args[at], array));
}

/**
 * Takes the distance of a float from the start of its array to that of its integer. The distance is a multiple of the
 * float's size, so no bit is lost.
 */
function rescaled(builder: Builder, distance: Value, { spacings }: IntegerArray): Value {
  const { op, args } = distance;
  const bits = Math.log2(spacings[0] / spacings[1]);
  if (bits === 0) return distance;
  if (op === 'const') return builder.i32(distance.number >> bits);
  if (op !== 'shl' || args[1].op !== 'const' || args[1].number < bits) return builder.op('shr', distance, bits);
  return args[1].number === bits ? args[0] : builder.op('shl', args[0], args[1].number - bits);
}

/** Builds the code that turns an array of integers back into floats, in place. */
export function restoreFloats(builder: Builder, { address, count, heap, type, bytes, spacings }: IntegerArray): void {
  const restore = (first: Value, length: Value): void =>
    // Go from the last element to the first, so that a wider float overwrites only integers that have been read.
    builder.count(1, length, (back) => {
      const [to, from] = spacings.map((spacing) =>
        builder.op('add', first, builder.op('mul', builder.op('sub', length, back), spacing)),
      );
      const integer = builder.load('i32', from, { bytes });
      // Skip a zero that would be written over zeros: the system may not yet have given that page any memory.
      const isStale = builder.op('ne', builder.load(spacings[0] === 8 ? 'i64' : 'i32', to), 0);
      builder.when(builder.op('or', integer, isStale), () => builder.store(to, builder.convert(integer, type)));
    });
  if (count > 0) restore(builder.i32(address), builder.i32(count));
  if (heap !== undefined) restore(builder.load('i32', heap), builder.load('i32', heap + 4));
}
