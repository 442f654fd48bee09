/**
 * Storing arrays of floats as integers. If range analysis proves, given the guards, that every element of an array fits
 * in an i32, the array's loads and stores are changed to move integers. `narrow.ts` then removes the conversions.
 *
 *     x = load.f64 a + 8·i       →      x = f64(load.i16 a + 2·i)
 *     store.f64 a + 8·i, y              store.i16 a + 2·i, i32(y)
 *
 * This is exact because the array does not escape: the function's own accesses are the only ones, and all are changed.
 * The integers lie in the memory that the floats had, whose initial zeros mean 0 in either layout. On deoptimization,
 * `restoreFloats` converts the array back in place.
 */
import { I32_RANGE, wholeRange, within } from '../../analysis/intervals.js';
import { type Builder, rewriteBlock } from '../../ir/builder.js';
import { instructionsOf, reversePostorder } from '../../ir/graph.js';
import { type Func, heldBy, type NonEscapingArray, type Range, type Value, widthOf } from '../../ir/ir.js';
import type { Type } from '../../ir/types.js';
import { applyReplacements } from '../../ir/operands.js';

/** The range of the elements of each non-escaping array, by alias class. */
export type Contents = ReadonlyMap<string, Range>;

/**
 * How one array is stored as integers. An array at a constant address is packed into 1, 2 or 4 bytes an element, so
 * that more of it stays in the cache. One that may be on the heap keeps each element at its address.
 */
interface Layout {
  readonly array: NonEscapingArray;
  /** The type of the floats. */
  readonly type: Type;
  readonly bytes: Value['bytes'];
  /** The bytes from one float to the next, and from one integer to the next. */
  readonly spacings: readonly [number, number];
}

function layoutsOf(func: Func, contents: Contents): Map<string | undefined, Layout> {
  const layouts = new Map<string | undefined, Layout>();
  for (const access of instructionsOf(func)) {
    const aliasClass = access.aliasClass as string;
    const [range, array] = [contents.get(aliasClass), func.nonEscapingArrays.get(aliasClass)];
    if (!range || !array || !within(range, I32_RANGE)) continue;
    const isPacked = array.heap === undefined;
    const bytes = isPacked ? ([1, 2] as const).find((count) => within(range, signed(count))) : undefined;
    const spacings = [widthOf(access), isPacked ? (bytes ?? 4) : widthOf(access)] as const;
    layouts.set(aliasClass, { array, type: heldBy(access).type, bytes, spacings });
  }
  return layouts;
}

const signed = (bytes: number): Range => wholeRange(-(2 ** (8 * bytes - 1)), 2 ** (8 * bytes - 1) - 1);

/** Changes the accesses to each array whose contents fit in an i32. Loads from all the arrays get their `bounds`. */
export function keepAsIntegers(func: Func, contents: Contents): void {
  const layouts = layoutsOf(func, contents);
  const blocks = reversePostorder(func);
  for (const block of blocks) {
    rewriteBlock(func, block, (value, builder, keep) => {
      const { op, args, aliasClass, number: offset } = value;
      const [layout, bounds] = [layouts.get(aliasClass), contents.get(aliasClass as string)];
      if (op === 'load' && bounds) value.bounds = bounds;
      if (!layout) return keep();
      const { type, bytes, spacings } = layout;
      const address = rescaled(builder, args[0], Math.log2(spacings[0] / spacings[1]));
      if (op === 'store') builder.store(address, builder.convert(args[1], 'i32'), { offset, aliasClass, bytes });
      else
        value.replacement = builder.convert(builder.load('i32', address, { offset, aliasClass, bytes, bounds }), type);
    });
  }
  applyReplacements(blocks);
}

/**
 * Divides an element's distance from the start of its array by 2^`bits`. The distance is a multiple of the element's
 * size, and is never negative, so no bit is lost.
 */
function rescaled(builder: Builder, distance: Value, bits: number): Value {
  const { op, args } = distance;
  if (bits === 0) return distance;
  if (op !== 'shl' || args[1].op !== 'const' || args[1].number < bits) return builder.op('shr', distance, bits);
  return args[1].number === bits ? args[0] : builder.op('shl', args[0], args[1].number - bits);
}

/**
 * Builds the prologue of a deoptimization target, which turns the integer arrays back into floats. It must be called
 * before `keepAsIntegers`, since it finds the types of the floats from the accesses in `func`.
 */
export function restoreFloats(builder: Builder, func: Func, contents: Contents): void {
  for (const { array, type, bytes, spacings } of layoutsOf(func, contents).values()) {
    const restore = (first: Value, count: Value): void =>
      // Go from the last element to the first, so that a wider float overwrites only integers that have been read.
      builder.count(1, count, (back) => {
        const [to, from] = spacings.map((spacing) =>
          builder.op('add', first, builder.op('mul', builder.op('sub', count, back), spacing)),
        );
        const integer = builder.load('i32', from, { bytes });
        // Skip a zero that would be written over zeros: the system may not yet have given that page any memory.
        const isStale = builder.op('ne', builder.load(spacings[0] === 8 ? 'i64' : 'i32', to), 0);
        builder.when(builder.op('or', integer, isStale), () => builder.store(to, builder.convert(integer, type)));
      });
    if (array.count > 0) restore(builder.i32(array.address), builder.i32(array.count));
    if (array.heap !== undefined) restore(builder.load('i32', array.heap), builder.load('i32', array.heap + 4));
  }
}
