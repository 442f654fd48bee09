/** Linear memory as routines see it: loads and stores, records, and the library's static variables and tables. */
import binaryen from 'binaryen';
import { LIBRARY_ADDRESS } from '../../abi/layouts.js';
import { alignUp, type Fields, record, type RecordLayout } from '../../abi/record.js';
import { bytesOf } from '../../abi/text.js';
import { append, context } from './context.js';
import { type F64, f64, type I32, i32, type I64, i64, type Pair, pair } from './values.js';

type Address = I32 | number;
type Load<T> = (address: Address, offset?: number) => T;
type Store<T> = (address: Address, value: T | number, offset?: number) => void;

const read = (address: Address): number => i32(address).read();

/** Binaryen flags a whole-word load as signed, and then wrongly folds an unsigned extension into it. */
function unsigned(wordLoad: number): number {
  (binaryen as unknown as { Load: { setSigned(load: number, isSigned: boolean): void } }).Load.setSigned(
    wordLoad,
    false,
  );
  return wordLoad;
}

/**
 * `offset` is a constant that the instruction adds to the address. `f32` widens what it loads, and `half` pairs a
 * double with a zero.
 */
export const load: {
  u8: Load<I32>;
  u16: Load<I32>;
  i32: Load<I32>;
  i64: Load<I64>;
  f32: Load<F64>;
  f64: Load<F64>;
  pair: Load<Pair>;
  splat: Load<Pair>;
  half: Load<Pair>;
} = {
  u8: (address, offset = 0) => i32.compute((m) => m.i32.load8_u(offset, 1, read(address))),
  u16: (address, offset = 0) => i32.compute((m) => m.i32.load16_u(offset, 1, read(address))),
  i32: (address, offset = 0) => i32.compute((m) => unsigned(m.i32.load(offset, 1, read(address)))),
  i64: (address, offset = 0) => i64.compute((m) => m.i64.load(offset, 1, read(address))),
  f32: (address, offset = 0) => f64.compute((m) => m.f64.promote(m.f32.load(offset, 1, read(address)))),
  f64: (address, offset = 0) => f64.compute((m) => m.f64.load(offset, 1, read(address))),
  pair: (address, offset = 0) => pair.compute((m) => m.v128.load(offset, 1, read(address))),
  splat: (address, offset = 0) => pair.compute((m) => m.v128.load64_splat(offset, 1, read(address))),
  half: (address, offset = 0) => pair.compute((m) => m.v128.load64_zero(offset, 1, read(address))),
};

export const store: {
  u8: Store<I32>;
  u16: Store<I32>;
  i32: Store<I32>;
  i64: Store<I64>;
  f64: Store<F64>;
  pair: Store<Pair>;
} = {
  u8: (address, value, offset = 0) => append((m) => m.i32.store8(offset, 1, read(address), read(value))),
  u16: (address, value, offset = 0) => append((m) => m.i32.store16(offset, 1, read(address), read(value))),
  i32: (address, value, offset = 0) => append((m) => m.i32.store(offset, 1, read(address), read(value))),
  i64: (address, value, offset = 0) => append((m) => m.i64.store(offset, 1, read(address), i64(value).read())),
  f64: (address, value, offset = 0) => append((m) => m.f64.store(offset, 1, read(address), f64(value).read())),
  pair: (address, value, offset = 0) => append((m) => m.v128.store(offset, 1, read(address), pair(value).read())),
};

/** The pair of the doubles at two addresses. */
export function gather(first: Address, second: Address): Pair {
  const low = load.half(first);
  return pair.compute((m) => m.v128.load64_lane(0, 1, 1, read(second), low.read()));
}

/** Compares the eight 16-bit numbers at `address` with `wanted`. Bit n of the result is set if the nth is equal. */
export const matchesAmongEight = (address: Address, wanted: I32): I32 =>
  i32.compute((m) => m.i16x8.bitmask(m.i16x8.eq(m.v128.load(0, 1, read(address)), m.i16x8.splat(wanted.read()))));

/** The eight bytes at `address`, as 16-bit numbers. */
export const widenEight = (address: Address): Pair => pair.compute((m) => m.v128.load8x8_u(0, 1, read(address)));

/** The eight 16-bit numbers at `address`, as bytes. One that is too large becomes 255, or from 2^15 on 0. */
export function narrowEight(address: Address): I64 {
  const numbers = load.pair(address);
  return i64.compute((m) => m.i64x2.extract_lane(m.i8x16.narrow_i16x8_u(numbers.read(), numbers.read()), 0));
}

/** How many of the eight 16-bit numbers at two addresses are equal before the first pair that differs. */
export function commonAmongEight(one: Address, other: Address): I32 {
  const [left, right] = [load.pair(one), load.pair(other)];
  const equal = i32.compute((m) => m.i16x8.bitmask(m.i16x8.eq(left.read(), right.read())));
  return equal.add(1).trailingZeros();
}

/** Eight copies of a 16-bit number. */
export const eightOf = (number: I32): Pair => pair.compute((m) => m.i16x8.splat(number.read()));

/** Copies correctly even if the two ranges overlap. */
export function copyBytes(target: Address, source: Address, count: I32 | number): void {
  append((m) => m.memory.copy(read(target), read(source), read(count)));
}

export function fillBytes(target: Address, byte: I32 | number, count: I32 | number): void {
  append((m) => m.memory.fill(read(target), read(byte), read(count)));
}

export const memoryPages = (): I32 => i32.compute((m) => m.memory.size());
/** Returns -1 if the memory cannot grow. */
export const growMemory = (pages: I32): I32 => i32.compute((m) => m.memory.grow(pages.read()));

interface FieldValues {
  i32: I32;
  i64: I64;
  f64: F64;
}
/** A record in memory. Reading a field emits a load, assigning to one emits a store, and `self` is the address. */
export type View<F extends Fields> = { -readonly [Name in keyof F]: FieldValues[F[Name]] } & { readonly self: I32 };

export function view<F extends Fields>(layout: RecordLayout<F>, address: Address): View<F> {
  const fields = Object.defineProperty({}, 'self', { get: () => i32(address) });
  for (const [name, type] of Object.entries(layout.fields)) {
    const offset = layout.offsets[name];
    Object.defineProperty(fields, name, {
      get: () => load[type](address, offset),
      set: (value: never) => store[type](address, value, offset),
    });
  }
  return fields as View<F>;
}

/**
 * The allocator of static addresses. They are handed out as the library's files are loaded, so they shift when an
 * import changes. Nothing outside one build may rely on them: what a host needs is at a fixed address from `abi/`, or
 * is found by calling a routine.
 */
export const staticMemory = { top: LIBRARY_ADDRESS, tables: new Map<number, Uint8Array>() };

/** Reserves `size` bytes that start as zeros, and returns their address. */
export function staticBytes(size: number): number {
  const address = staticMemory.top;
  staticMemory.top = alignUp(address + size, 16);
  return address;
}

/** Reserves a record of variables that keep their values between calls, and start as zeros. */
export function statics<const F extends Fields>(fields: F): View<F> {
  const layout = record(fields);
  return view(layout, staticBytes(layout.size));
}

/**
 * Reserves constant data, and returns a function that emits its address. Calling that function in a routine records the
 * need, so that a program is linked with only the tables that it can reach.
 */
export function table(contents: ArrayBufferView): () => I32 {
  const address = staticBytes(contents.byteLength);
  staticMemory.tables.set(address, bytesOf(contents));
  return () => {
    context().needs.tables.add(address);
    return i32(address);
  };
}
