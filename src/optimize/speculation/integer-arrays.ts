import { I32_RANGE, wholeRange, within } from '../../analysis/intervals.js';
import { type Builder, rewriteBlock } from '../../ir/builder.js';
import { instructionsOf, reversePostorder } from '../../ir/graph.js';
import { type Func, heldBy, type NonEscapingArray, type Range, type Type, type Value, widthOf } from '../../ir/ir.js';
import { applyReplacements } from '../../ir/operands.js';

/** By region, all that the elements of closed arrays can be. */
export type Contents = ReadonlyMap<string, Range>;

/**
 * How an array of floats is kept as integers, in the same place, where zeros still mean zeros. One whose address is
 * constant is packed, so that more of it stays in the cache.
 */
interface Form {
  readonly array: NonEscapingArray;
  readonly type: Type;
  readonly bytes: Value['bytes'];
  /** The bytes from one float to the next, and from one integer to the next. */
  readonly strides: readonly [number, number];
}

function formsOf(func: Func, contents: Contents): Map<string | undefined, Form> {
  const forms = new Map<string | undefined, Form>();
  for (const access of instructionsOf(func)) {
    const aliasClass = access.aliasClass as string;
    const [range, array] = [contents.get(aliasClass), func.nonEscapingArrays.get(aliasClass)];
    if (!range || !array || !within(range, I32_RANGE)) continue;
    const isPacked = array.heap === undefined;
    const bytes = isPacked ? ([1, 2] as const).find((count) => within(range, signed(count))) : undefined;
    const strides = [widthOf(access), isPacked ? (bytes ?? 4) : widthOf(access)] as const;
    forms.set(aliasClass, { array, type: heldBy(access).type, bytes, strides });
  }
  return forms;
}

const signed = (bytes: number): Range => wholeRange(-(2 ** (8 * bytes - 1)), 2 ** (8 * bytes - 1) - 1);

/** Has the function store as integers the arrays whose contents fit, and tells its loads what they can give. */
export function keepAsIntegers(func: Func, contents: Contents): void {
  const forms = formsOf(func, contents);
  const blocks = reversePostorder(func);
  for (const block of blocks) {
    rewriteBlock(func, block, (value, builder, keep) => {
      const { op, args, aliasClass, number: offset } = value;
      const [form, bounds] = [forms.get(aliasClass), contents.get(aliasClass as string)];
      if (op === 'load' && bounds) value.bounds = bounds;
      if (!form) return keep();
      const { type, bytes, strides } = form;
      const address = rescaled(builder, args[0], Math.log2(strides[0] / strides[1]));
      if (op === 'store') builder.store(address, builder.convert(args[1], 'i32'), { offset, aliasClass, bytes });
      else
        value.replacement = builder.convert(builder.load('i32', address, { offset, aliasClass, bytes, bounds }), type);
    });
  }
  applyReplacements(blocks);
}

/** An element's distance from the first is a multiple of its size, and is never negative, so no bit is lost. */
function rescaled(builder: Builder, distance: Value, bits: number): Value {
  const { op, args } = distance;
  if (bits === 0) return distance;
  if (op !== 'shl' || args[1].op !== 'const' || args[1].number < bits) return builder.op('shr', distance, bits);
  return args[1].number === bits ? args[0] : builder.op('shl', args[0], args[1].number - bits);
}

/** Builds the code that undoes what `keepAsIntegers` will do to the arrays of `func`. */
export function restoreFloats(builder: Builder, func: Func, contents: Contents): void {
  for (const { array, type, bytes, strides } of formsOf(func, contents).values()) {
    const restore = (first: Value, count: Value): void =>
      // From the last, which no other has grown over.
      builder.count(1, count, (back) => {
        const [to, from] = strides.map((stride) =>
          builder.op('add', first, builder.op('mul', builder.op('sub', count, back), stride)),
        );
        const integer = builder.load('i32', from, { bytes });
        // A page that holds only zeros may never have been given memory, and is best left so.
        const isStale = builder.op('ne', builder.load(strides[0] === 8 ? 'i64' : 'i32', to), 0);
        builder.when(builder.op('or', integer, isStale), () => builder.store(to, builder.convert(integer, type)));
      });
    if (array.count > 0) restore(builder.i32(array.address), builder.i32(array.count));
    if (array.heap !== undefined) restore(builder.load('i32', array.heap), builder.load('i32', array.heap + 4));
  }
}
