import { loadHeapTop } from '../../ir/addressing.js';
import type { Builder } from '../../ir/builder.js';
import type { Value } from '../../ir/ir.js';
import type { Loop } from '../../ir/loops.js';

/**
 * Does before a loop what `load` would do on its first pass, when its address is `address`. If the loop may never come
 * to it, or may fail a check first, the address may be any. It is then brought inside the memory, and what is read by
 * mistake is never used.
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
