/**
 * Microsoft Binary Format, in which MKS$ and MKD$ store a number: 0.1fff… × 2^(e − 128), with e in the top byte and the
 * sign in the place of the leading 1. A single is the top half of a double. RND and RANDOMIZE read these bits too.
 */
import { Rank } from '../../abi/microsoft/layouts.js';
import {
  type F64,
  f64,
  forRange,
  give,
  i32,
  type I64,
  i64,
  mutable,
  routine,
  select,
  store,
  when,
  withEffects,
} from '../builder/index.js';
import { finite } from '../core/faults.js';
import { temporary } from '../core/heap.js';
import { charAt, length, textOf } from '../core/text/text.js';
import { demand } from './errors.js';

/** How much larger IEEE's biased exponent is than this format's. */
const EXPONENT_SHIFT = 1022 - 128;
const FRACTION_BITS = 55;
const SPARE_BITS = FRACTION_BITS - 52;

const toBinaryFormat = routine({ value: f64 }, i64, ({ value }) => {
  const number = finite(value);
  // The format's largest number is just under 2^127. It prints as 1.701412E+38, which reads back as just over.
  demand(number.abs().le(Math.fround(1.701412e38)), 'overflow');
  const bits = number
    .abs()
    .min(2 ** 127 - 2 ** 74)
    .bits();
  const exponent = bits.shr(52).sub(EXPONENT_SHIFT);
  when(exponent.le(0), () => give(0));
  const fraction = bits.and(2 ** 52 - 1).shl(SPARE_BITS);
  give(exponent.shl(1).or(number.lt(0).toI64()).shl(FRACTION_BITS).or(fraction));
});

function fromBinaryFormat(bits: I64): F64 {
  const exponent = bits.shrUnsigned(FRACTION_BITS + 1);
  const significand = bits
    .shl(64 - FRACTION_BITS)
    .shrUnsigned(64 - FRACTION_BITS)
    .or(2 ** FRACTION_BITS);
  const scale = exponent
    .add(EXPONENT_SHIFT - FRACTION_BITS)
    .shl(52)
    .asF64();
  const size = select(exponent.ne(0), significand.toF64().mul(scale), 0);
  return select(bits.shr(FRACTION_BITS).low().and(1), size.neg(), size);
}

/** MKI$, MKS$ and MKD$, of 2, 4 and 8 bytes. The value is one that the type can hold. */
export const gwPack = withEffects(
  'textual',
  routine({ value: f64, bytes: i32 }, i64, ({ value, bytes }) => {
    const bits = mutable(value.toI64());
    when(bytes.gt(2), () => bits.set(toBinaryFormat({ value }).shrUnsigned(i32(8).sub(bytes).shl(3).toI64())));
    const target = temporary({ bytes: bytes.shl(1) });
    forRange(0, bytes, (at) => store.u16(target.add(at.shl(1)), bits.shr(at.shl(3).toI64()).low().and(255)));
    give(textOf(target, bytes));
  }),
);

/** CVI, CVS and CVD. */
export const gwUnpack = withEffects(
  'textual',
  routine({ text: i64, bytes: i32 }, f64, ({ text, bytes }) => {
    demand(length(text).ge(bytes));
    const bits = mutable(i64(0));
    forRange(0, bytes, (at) => bits.set(bits.shrUnsigned(8).or(charAt(text, at).toI64().shl(56))));
    give(select(bytes.eq(2), bits.shr(48).toF64(), fromBinaryFormat(bits)));
  }),
);

/** RND's state after `RND(value)` with a negative single, before its step: the 24 bits of the significand. */
export const gwSeedOf = routine({ value: f64 }, i32, ({ value }) => {
  give(
    finite(value)
      .bits()
      .shr(52 - 23)
      .low()
      .and(2 ** 23 - 1)
      .or(2 ** 23),
  );
});

/** The 16 bits that `RANDOMIZE value` puts into RND's state. */
export const gwSeedWord = routine({ value: f64, rank: i32 }, i32, ({ value, rank }) => {
  when(rank.eq(Rank.integer), () => give(value.toI32().and(0xffff)));
  const top = toBinaryFormat({ value }).high();
  give(top.xor(top.shr(16)).and(0xffff));
});
