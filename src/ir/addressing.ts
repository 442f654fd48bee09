/** The facts about memory that let a pass move a load or a store without making it trap. */
import { CONTROL, CONTROL_ADDRESS } from '../../runtime/abi/layouts.js';
import type { Builder } from './builder.js';
import type { Value } from './ir.js';

/** No array lies below this, since the library's own memory comes first. */
export const LOWEST_ARRAY_ADDRESS = 65_536;

/**
 * The largest offset that an access may be given. Wasm adds the offset without wrapping, so the access traps at any
 * address below it. A pass that reads or writes an element whose subscript is not yet checked must stay at or above it.
 */
export const maxOffsetOf = (access: Value): number => Math.max(access.number, LOWEST_ARRAY_ADDRESS);

/** All memory below this address can be read. */
export const loadHeapTop = (builder: Builder): Value => builder.load('i32', CONTROL_ADDRESS + CONTROL.offsets.heapTop);
