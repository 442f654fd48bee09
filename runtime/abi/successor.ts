/** How a program asks its host to go on with another, as GW-BASIC's CHAIN does. */
import { record } from './record.js';

/**
 * A module that `run` has made may return from its start function to have its host go on with another program. It then
 * exports a routine of this name, which returns the address of a `SUCCESSOR`.
 */
export const SUCCESSOR_ROUTINE = 'successor';

/**
 * `file` is empty unless one is wanted. `terms` is a text that only the dialect understands, and `line` is -1 for none.
 */
export const SUCCESSOR = record({ file: 'i64', terms: 'i64', line: 'i32' });

/** The heap of such a module starts no lower than this, so that its successor's static data fits below it. */
export const SUCCESSION_HEAP_START = 2 ** 23;
