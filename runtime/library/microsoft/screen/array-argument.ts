/**
 * An array as a run of bytes, for the statements that take it so. The original keeps elements from OPTION BASE up, with the
 * first subscript changing fastest, and programs rely on that to keep a picture in each column.
 */
import { record } from '../../../abi/record.js';
import {
  buffer,
  forRange,
  give,
  type I32,
  i32,
  mutable,
  none,
  routine,
  statics,
  view,
  when,
} from '../../builder/index.js';
import { keptAt, keptCount } from '../inherited.js';

const MAX_RANK = 255;

/** `count` includes any unused element 0, and `stride` is in bytes. */
const AXIS = record({ count: 'i32', stride: 'i32' });
const axes = buffer(MAX_RANK * AXIS.size);
const axisAt = (axis: I32) => view(AXIS, axis.mul(AXIS.size).add(axes));

/** The run starts at the element `first`, in the original's order, and has `bytes` from there on. */
export const lent = statics({
  data: 'i32',
  elementBytes: 'i32',
  base: 'i32',
  rank: 'i32',
  elements: 'i32',
  first: 'i32',
  bytes: 'i32',
});

/** `gwLendAxis` follows for each subscript. */
export const gwLendArray = routine({ data: i32, elementBytes: i32, base: i32 }, none, (array) => {
  Object.assign(lent, array, { rank: 0, elements: 1, first: 0 });
});

export const gwLendAxis = routine({ count: i32, subscript: i32 }, none, ({ count, subscript }) => {
  forRange(0, lent.rank, (axis) => (axisAt(axis).stride = axisAt(axis).stride.mul(count)));
  Object.assign(axisAt(lent.rank), { count, stride: lent.elementBytes });
  lent.rank = lent.rank.add(1);
  lent.first = lent.first.add(subscript.sub(lent.base).mul(lent.elements));
  lent.elements = lent.elements.mul(count.sub(lent.base));
  lent.bytes = lent.elements.sub(lent.first).mul(lent.elementBytes);
});

/** Lends the whole of an array that is still as CHAIN left it. */
export const gwLendKept = routine({ entry: i32, base: i32 }, none, ({ entry, base }) => {
  const { data, elementBytes, rank } = keptAt(entry);
  gwLendArray({ data, elementBytes, base });
  forRange(0, rank, (axis) => gwLendAxis({ count: keptCount(entry, axis), subscript: base }));
});

/** The address of a byte of the run. `offset` is below `lent.bytes`. */
export const lentByte = routine({ offset: i32 }, i32, ({ offset }) => {
  const { data, elementBytes, base, first } = lent;
  when(lent.rank.eq(1), () => give(data.add(first.add(base).mul(elementBytes)).add(offset)));
  const element = mutable(first.add(offset.divUnsigned(elementBytes)));
  const address = mutable(data.add(offset.remUnsigned(elementBytes)));
  forRange(0, lent.rank, (axis) => {
    const used = axisAt(axis).count.sub(base);
    address.set(address.add(element.remUnsigned(used).add(base).mul(axisAt(axis).stride)));
    element.set(element.divUnsigned(used));
  });
  give(address);
});
