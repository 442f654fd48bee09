/** For the passes that move a load from a loop to its preheader, where it runs even if the loop would skip it. */
import { loadHeapTop } from '../../ir/addressing.js';
import type { Builder } from '../../ir/builder.js';
import type { Value } from '../../ir/ir.js';
import type { Loop } from '../../ir/loops.js';

/**
 * Builds before a loop what `load` would read in the first iteration, given its `address` then, offset included. If the
 * loop may skip the load, or fail before it, the address may be invalid. One that lies outside the memory is then
 * replaced by 0, so that the load cannot trap. What is read by mistake is never used, since the loop does not get as
 * far as its use.
 */
export function loadEarly(builder: Builder, { header }: Loop, load: Value, address: Value): Value {
  const { type, aliasClass, bytes, block } = load;
  const earlier = header.instructions.slice(0, header.instructions.indexOf(load));
  const isSure =
    block === header &&
    earlier.every(({ op }) => op !== 'check' && op !== 'index' && op !== 'slowPath' && op !== 'call');
  const safe = isSure ? address : builder.select(builder.op('below', address, loadHeapTop(builder)), address, 0);
  return builder.load(type, safe, { aliasClass, bytes });
}
