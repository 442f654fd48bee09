/** Facts about the layout of memory that let a pass move a load or a store without making it trap. */
import { CONTROL, CONTROL_ADDRESS } from '../../runtime/abi/layouts.js';
import type { Builder } from './builder.js';
import type { Value } from './ir.js';

/** No array lies below this address, since the library's own memory comes first. */
export const LOWEST_ARRAY_ADDRESS = 65_536;

/**
 * The largest constant offset that an access may be given. Wasm adds the offset without wrapping, so an address below
 * the offset cannot be reached: the base would be negative, and the access would trap. A pass that reads or writes an
 * element whose subscript is not yet checked must stay at or above this.
 */
export const maxOffsetOf = (access: Value): number => Math.max(access.number, LOWEST_ARRAY_ADDRESS);

/** Loads the top of the heap. All memory below that address can be read. */
export const loadHeapTop = (builder: Builder): Value => builder.load('i32', CONTROL_ADDRESS + CONTROL.offsets.heapTop);
