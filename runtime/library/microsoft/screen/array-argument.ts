/**
 * An array as a run of bytes, for graphics GET and PUT, PALETTE USING, BLOAD and BSAVE. Compiled code describes the
 * array here before it calls the statement's routine. The array thereby escapes.
 *
 * The original stores elements from OPTION BASE up, with the first subscript changing fastest, and programs rely on
 * that to keep a picture in each column. basjit's order differs, so `argumentByte` translates each offset.
 */
import { record } from '../../../abi/record.js';
import {
  forRange,
  give,
  type I32,
  i32,
  mutable,
  none,
  routine,
  staticBytes,
  statics,
  view,
  when,
} from '../../builder/index.js';
import { inheritedAt, inheritedCount } from '../inherited.js';

const MAX_RANK = 255;

/** `count` includes any unused element 0, and `stride` is in bytes. */
const AXIS = record({ count: 'i32', stride: 'i32' });
const axes = staticBytes(MAX_RANK * AXIS.size);
const axisAt = (axis: I32) => view(AXIS, axis.mul(AXIS.size).add(axes));

/** The array. The run starts at the element `first`, in the original's order, and has `bytes` from there on. */
export const arrayArgument = statics({
  data: 'i32',
  elementBytes: 'i32',
  base: 'i32',
  rank: 'i32',
  elements: 'i32',
  first: 'i32',
  bytes: 'i32',
});

/** Starts the description. A call of `gwAddArgumentAxis` follows for each subscript. */
export const gwSetArrayArgument = routine({ data: i32, elementBytes: i32, base: i32 }, none, (array) => {
  Object.assign(arrayArgument, array, { rank: 0, elements: 1, first: 0 });
});

export const gwAddArgumentAxis = routine({ count: i32, subscript: i32 }, none, ({ count, subscript }) => {
  forRange(0, arrayArgument.rank, (axis) => (axisAt(axis).stride = axisAt(axis).stride.mul(count)));
  Object.assign(axisAt(arrayArgument.rank), { count, stride: arrayArgument.elementBytes });
  arrayArgument.rank = arrayArgument.rank.add(1);
  arrayArgument.first = arrayArgument.first.add(subscript.sub(arrayArgument.base).mul(arrayArgument.elements));
  arrayArgument.elements = arrayArgument.elements.mul(count.sub(arrayArgument.base));
  arrayArgument.bytes = arrayArgument.elements.sub(arrayArgument.first).mul(arrayArgument.elementBytes);
});

/** Describes the whole of an array that is still in the list of those that CHAIN has passed on. */
export const gwSetInheritedArgument = routine({ entry: i32, base: i32 }, none, ({ entry, base }) => {
  const { data, elementBytes, rank } = inheritedAt(entry);
  gwSetArrayArgument({ data, elementBytes, base });
  forRange(0, rank, (axis) => gwAddArgumentAxis({ count: inheritedCount(entry, axis), subscript: base }));
});

/** Returns the address of a byte of the run. `offset` must be below `arrayArgument.bytes`. */
export const argumentByte = routine({ offset: i32 }, i32, ({ offset }) => {
  const { data, elementBytes, base, first } = arrayArgument;
  when(arrayArgument.rank.eq(1), () => give(data.add(first.add(base).mul(elementBytes)).add(offset)));
  const element = mutable(first.add(offset.divUnsigned(elementBytes)));
  const address = mutable(data.add(offset.remUnsigned(elementBytes)));
  forRange(0, arrayArgument.rank, (axis) => {
    const used = axisAt(axis).count.sub(base);
    address.set(address.add(element.remUnsigned(used).add(base).mul(axisAt(axis).stride)));
    element.set(element.divUnsigned(used));
  });
  give(address);
});
