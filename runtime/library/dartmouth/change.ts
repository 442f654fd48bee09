/** Multics's `change`, which converts between a string and a vector of numbers. Element 0 holds the count. */
import { ARRAY } from '../../abi/layouts.js';
import {
  type F64,
  f64,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  load,
  mutable,
  none,
  routine,
  select,
  store,
  unless,
  view,
  when,
} from '../builder/index.js';
import { fail, finite } from '../core/faults.js';
import { temporary } from '../core/heap.js';
import { control } from '../core/state.js';
import { charAt, length, textOf } from '../core/text/text.js';

/** Multics characters have nine bits, and `change … bit` regroups them. */
const CHARACTER_BITS = 9;

function checkedWidth(bits: F64): I32 {
  const width = finite(bits).toI32();
  unless(width.ge(1).and(width.le(select(control.extended, i32(63), 27))), () => fail('badChange'));
  return width;
}

/** Reads `count` groups of `from` bits and writes them as `total` groups of `to` bits, padded with zeros. */
function regroup(
  from: { bits: I32; count: I32; read(at: I32): I64 },
  to: { bits: I32; count: I32; write(at: I32, group: I64): void },
): void {
  const next = mutable(i32(0));
  const source = mutable(i64(0));
  const unread = mutable(i32(0));
  forRange(0, to.count, (at) => {
    const group = mutable(i64(0));
    const missing = mutable(to.bits);
    forRange(0, to.bits, (_, leave) => {
      unless(unread, () => {
        source.set(0);
        when(next.lt(from.count), () => source.set(from.read(next)));
        next.set(next.add(1));
        unread.set(from.bits);
      });
      const taken = missing.min(unread).toI64();
      unread.set(unread.sub(taken.low()));
      missing.set(missing.sub(taken.low()));
      group.set(group.shl(taken).or(source.shrUnsigned(unread.toI64()).and(i64(1).shl(taken).sub(1))));
      unless(missing, leave);
    });
    to.write(at, group);
  });
}

export const changeToVector = routine({ text: i64, vector: i32, bits: f64 }, none, ({ text, vector, bits }) => {
  const { data, rows } = view(ARRAY, vector);
  const width = checkedWidth(bits);
  const count = length(text).mul(CHARACTER_BITS).divUnsigned(width);
  when(count.gt(rows), () => fail('badChange'));
  store.f64(data, count.toF64());
  regroup(
    { bits: i32(CHARACTER_BITS), count: length(text), read: (at) => charAt(text, at).toI64() },
    { bits: width, count, write: (at, group) => store.f64(data.add(at.shl(3)), group.toF64(), 8) },
  );
});

export const changeToString = routine({ vector: i32, bits: f64 }, i64, ({ vector, bits }) => {
  const { data, rows } = view(ARRAY, vector);
  const width = checkedWidth(bits);
  const count = load.f64(data).toI32();
  unless(count.below(rows.add(1)), () => fail('badChange'));
  const characters = count
    .toF64()
    .mul(width.toF64())
    .add(CHARACTER_BITS - 1)
    .div(CHARACTER_BITS)
    .toI32();
  when(characters.gt(control.maxString), () => fail('stringTooLong'));
  const target = temporary({ bytes: characters.shl(1) });
  const limit = i64(1).shl(width.toI64()).toF64().abs();
  const read = (at: I32): I64 => {
    const value = load.f64(data.add(at.shl(3)), 8).trunc();
    unless(value.ge(0).and(value.lt(limit)), () => fail('badChange'));
    return value.toI64();
  };
  regroup(
    { bits: width, count, read },
    {
      bits: i32(CHARACTER_BITS),
      count: characters,
      write: (at, group) => store.u16(target.add(at.shl(1)), group.low()),
    },
  );
  give(textOf(target, characters));
});
